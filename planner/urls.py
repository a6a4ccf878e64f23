"""Each area of the application owns its addresses."""

from django.urls import include, path

from planner.admin import admin_site
from planner.views.health import health

urlpatterns = [
    path("", include("planner.views.accounts.urls")),
    path("", include("planner.views.dashboard.urls")),
    path("", include("planner.views.exports.urls")),
    path("", include("planner.views.fieldwork.urls")),
    path("", include("planner.views.importing.urls")),
    path("", include("planner.views.phone.urls")),
    path("", include("planner.views.replanning.urls")),
    path("", include("planner.views.sitedata.urls")),
    path("", include("planner.views.studies.urls")),
    path("", include("planner.api.urls")),
    path("admin/", admin_site.urls),
    path("health", health, name="health"),
]
