import gc
from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from planner.formats.languages import for_routing
from routing import language


class PlannerConfig(AppConfig):
    name = "planner"
    verbose_name = _("Sites and plans")

    def ready(self) -> None:
        language.take_from(for_routing)
        import_module("planner.models.lookups")
        # The admin's own discovery would import leaflet.admin, which needs GDAL.
        import_module("planner.admin")
        # A plan is a few hundred thousand objects, which the default has the collector search again and again.
        gc.set_threshold(50_000)
