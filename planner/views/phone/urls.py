from django.urls import path

from planner.views.phone import labels, shell, sync

urlpatterns = [
    path("sites/<int:site_id>/field/", shell.page, name="field"),
    path("sites/<int:site_id>/field/worker.js", shell.worker, name="field-worker"),
    path("sites/<int:site_id>/field/manifest.json", shell.manifest, name="field-manifest"),
    path("sites/<int:site_id>/field/pack/", sync.download, name="field-pack"),
    path("sites/<int:site_id>/field/sync/", sync.exchange, name="field-sync"),
    path("sites/<int:site_id>/labels/", labels.labels_page, name="labels"),
]
