from django.urls import path

from planner.views.sitedata import background, map_editor, pages, set_up

urlpatterns = [
    path("sites/new/", pages.new_site, name="site-new"),
    path("sites/<int:site_id>/data/", pages.overview, name="site-data"),
    path("sites/<int:site_id>/data/changes/", pages.changes, name="site-changes"),
    path("sites/<int:site_id>/set-up/", set_up.set_up, name="set-up"),
    path("sites/<int:site_id>/data/background/", background.page, name="background"),
    path("sites/<int:site_id>/data/background/placing/", background.placing, name="background-placing"),
    path("sites/<int:site_id>/data/background/picture/", background.picture, name="background-picture"),
    path("sites/<int:site_id>/check/", pages.site_check, name="site-check"),
    path("sites/<int:site_id>/map/", map_editor.editor, name="map-editor"),
    path("sites/<int:site_id>/map/<slug:table>/", map_editor.record, name="map-add"),
    path("sites/<int:site_id>/map/<slug:table>/<int:record_id>/", map_editor.record, name="map-record"),
]
