from django.urls import path

from planner.views.sitedata import map_editor, pages

urlpatterns = [
    path("sites/new/", pages.new_site, name="site-new"),
    path("sites/<int:site_id>/data/", pages.overview, name="site-data"),
    path("sites/<int:site_id>/data/changes/", pages.changes, name="site-changes"),
    path("sites/<int:site_id>/check/", pages.site_check, name="site-check"),
    path("sites/<int:site_id>/map/", map_editor.editor, name="map-editor"),
    path("sites/<int:site_id>/map/<slug:table>/", map_editor.record, name="map-add"),
    path("sites/<int:site_id>/map/<slug:table>/<int:record_id>/", map_editor.record, name="map-record"),
]
