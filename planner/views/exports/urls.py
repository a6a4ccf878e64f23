from django.urls import path

from planner.views.exports.download import download

urlpatterns = [path("sites/<int:site_id>/plans/<int:plan_id>/export/<slug:format>/", download, name="export")]
