from django.urls import path

from planner.views.fieldwork import reports, rounds

urlpatterns = [
    path("sites/<int:site_id>/round/", rounds.day, name="my-round"),
    path("sites/<int:site_id>/round/mark/", rounds.mark, name="mark"),
    path("sites/<int:site_id>/attention/", reports.attention_page, name="attention"),
    path("sites/<int:site_id>/report/", reports.report_page, name="report"),
    path("sites/<int:site_id>/report/<slug:format>/", reports.report_download, name="report-download"),
]
