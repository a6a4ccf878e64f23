from django.urls import path

from planner.views.studies import pages

urlpatterns = [
    path("sites/<int:site_id>/plans/readers/", pages.crew, name="crew"),
    path("sites/<int:site_id>/plans/savings/", pages.savings, name="savings"),
]
