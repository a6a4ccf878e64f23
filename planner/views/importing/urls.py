from django.urls import path

from planner.views.importing import pages

urlpatterns = [
    path("sites/<int:site_id>/import/", pages.upload, name="import"),
    path("sites/<int:site_id>/import/workbook/", pages.workbook, name="import-template"),
]
