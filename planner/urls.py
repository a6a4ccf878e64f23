"""Each area of the application owns its addresses."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from django.contrib import admin
from django.urls import include, path

from planner.views.health import health

admin_site = import_module("planner.admin").admin_site if find_spec("planner.admin") else admin.site

_AREAS = ["accounts", "dashboard", "exports", "fieldwork", "importing", "replanning", "sitedata"]
_MODULES = [*(f"views.{area}" for area in _AREAS), "api"]

urlpatterns = [
    *(
        path("", include(f"planner.{module}.urls"))
        for module in _MODULES
        if Path(__file__).parent.joinpath(*module.split("."), "urls.py").exists()
    ),
    path("health", health, name="health"),
    path("admin/", admin_site.urls),
]
