from typing import Any

from django.urls import include, path
from rest_framework.routers import SimpleRouter

from planner.api import docs, duties, field, jobs, log, plans, rounds, sitedata, tables

_sites = SimpleRouter(use_regex_path=False)
_sites.register("sites", tables.SiteViewSet, basename="api-site")

_records = SimpleRouter(use_regex_path=False)
_others: dict[str, Any] = {
    "readings": log.ReadingViewSet,
    "dated-changes": log.DatedChangeViewSet,
    "findings": field.FindingViewSet,
    "jobs": jobs.JobViewSet,
    "plans": plans.PlanViewSet,
}
for _prefix, _viewset in (tables.TABLES | _others).items():
    _records.register(_prefix, _viewset, basename=f"api-{_viewset.queryset.model._meta.model_name}")

_one_site = [
    path("import/", sitedata.ImportView.as_view(), name="api-import"),
    path("check/", sitedata.CheckView.as_view(), name="api-check"),
    *_records.urls,
    path("entries/", field.EntriesView.as_view(), name="api-entries"),
    path("reading-times/", field.TimingsView.as_view(), name="api-timings"),
    path("due/", duties.DueView.as_view(), name="api-due"),
    path("report/", duties.ReportView.as_view(), name="api-report"),
    path("report/<slug:kind>/", duties.ReportFileView.as_view(), name="api-report-download"),
    path("rounds/", rounds.RoundsView.as_view(), name="api-rounds"),
    path("exports/<slug:kind>/", rounds.ExportView.as_view(), name="api-export"),
]

urlpatterns = [
    path("api/docs/", docs.reference, name="api-docs"),
    path("api/schema/", docs.schema, name="api-schema"),
    path("api/v1/", include(_sites.urls)),
    path("api/v1/sites/<int:site_id>/", include(_one_site)),
    path("api/v1/<path:rest>", docs.unknown, name="api-unknown"),
]
