from django.urls import path

from planner.views.fieldwork import findings, log, reports, rounds, typing_in, values

urlpatterns = [
    path("sites/<int:site_id>/round/", rounds.day, name="my-round"),
    path("sites/<int:site_id>/round/mark/", rounds.mark, name="mark"),
    path("sites/<int:site_id>/round/type/", typing_in.typing_page, name="typing-in"),
    path("sites/<int:site_id>/attention/", reports.attention_page, name="attention"),
    path("sites/<int:site_id>/log/", log.log_page, name="log"),
    path("sites/<int:site_id>/log/csv/", log.log_download, name="log-download"),
    path("sites/<int:site_id>/log/unusual/", values.unusual_page, name="unusual"),
    path("sites/<int:site_id>/log/unusual/note/", values.note, name="unusual-note"),
    path("sites/<int:site_id>/log/times/", values.times_page, name="reading-times"),
    path("sites/<int:site_id>/log/times/accept/", values.accept_time, name="reading-time-accept"),
    path("sites/<int:site_id>/log/findings/", findings.findings_page, name="findings"),
    path("sites/<int:site_id>/log/findings/<int:finding_id>/close/", findings.close_or_reopen, name="finding-close"),
    path("sites/<int:site_id>/log/findings/<int:finding_id>/photo/", findings.photo, name="finding-photo"),
    path("sites/<int:site_id>/log/<int:entry_id>/", log.entry_page, name="log-entry"),
    path("sites/<int:site_id>/report/instruments/<int:instrument_id>/", reports.instrument_page, name="instrument"),
    path("sites/<int:site_id>/report/", reports.report_page, name="report"),
    path("sites/<int:site_id>/report/<slug:format>/", reports.report_download, name="report-download"),
]
