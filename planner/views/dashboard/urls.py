from django.urls import path

from planner.views.dashboard import home, jobs, planning, week

urlpatterns = [
    path("", home.home, name="home"),
    path("sites/", home.sites, name="sites"),
    path("sites/<int:site_id>/", week.week, name="week"),
    path("sites/<int:site_id>/week/instruments/", week.instruments, name="week-instruments"),
    path("sites/<int:site_id>/week/devices/", week.devices, name="week-devices"),
    path("sites/<int:site_id>/week/map/", week.map_data, name="week-map"),
    path("sites/<int:site_id>/week/round/", week.round_panel, name="week-round"),
    path("sites/<int:site_id>/plan/", planning.new_plan, name="plan-new"),
    path("sites/<int:site_id>/jobs/<int:job_id>/", jobs.job, name="job"),
    path("sites/<int:site_id>/jobs/<int:job_id>/status/", jobs.status, name="job-status"),
    path("sites/<int:site_id>/jobs/<int:job_id>/stop/", jobs.stop, name="job-stop"),
    path("sites/<int:site_id>/jobs/<int:job_id>/again/", jobs.again, name="job-again"),
]
