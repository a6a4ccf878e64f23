from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PlannerConfig(AppConfig):
    name = "planner"
    verbose_name = _("Sites and plans")

    def ready(self) -> None:
        # The admin's own discovery would import leaflet.admin, which needs GDAL.
        import_module("planner.admin")
