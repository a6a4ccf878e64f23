from django.urls import path

from planner.views.replanning import changes, dates, versions

_PLAN = "sites/<int:site_id>/plans/<int:plan_id>/"

urlpatterns = [
    path("sites/<int:site_id>/plans/", versions.plan_list, name="plan-list"),
    path("sites/<int:site_id>/plans/dates/", dates.dates, name="plan-dates"),
    path("sites/<int:site_id>/alerts/<int:alert_id>/start/", dates.alert_start, name="alert-start"),
    path("sites/<int:site_id>/alerts/<int:alert_id>/end/", dates.alert_end, name="alert-end"),
    path(_PLAN + "compare/", versions.plan_compare, name="plan-compare"),
    path(_PLAN + "publish/", versions.plan_publish, name="plan-publish"),
    path(_PLAN + "replan/", changes.replan, name="plan-replan"),
    path(_PLAN + "what-if/", changes.what_if, name="plan-what-if"),
    path(_PLAN + "move/", changes.move, name="plan-move"),
    path(_PLAN + "lock/", changes.lock, name="round-lock"),
]
