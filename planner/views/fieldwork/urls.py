from django.urls import path

from planner.views.fieldwork import log, reports, rounds

urlpatterns = [
    path("sites/<int:site_id>/round/", rounds.day, name="my-round"),
    path("sites/<int:site_id>/round/mark/", rounds.mark, name="mark"),
    path("sites/<int:site_id>/attention/", reports.attention_page, name="attention"),
    path("sites/<int:site_id>/log/", log.log_page, name="log"),
    path("sites/<int:site_id>/log/csv/", log.log_download, name="log-download"),
    path("sites/<int:site_id>/log/<int:entry_id>/", log.entry_page, name="log-entry"),
    path("sites/<int:site_id>/report/instruments/<int:instrument_id>/", reports.instrument_page, name="instrument"),
    path("sites/<int:site_id>/report/", reports.report_page, name="report"),
    path("sites/<int:site_id>/report/<slug:format>/", reports.report_download, name="report-download"),
]
