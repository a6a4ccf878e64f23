"""Files that wait in an import's preview. They are in the database so that any web server can finish the import."""

from __future__ import annotations

from django.conf import settings
from django.db import models

from planner.models.site import Site


class PendingFile(models.Model):
    site = models.ForeignKey(Site, models.CASCADE, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    uploaded_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["site", "user", "name"], name="pendingfile_name_unique"),)

    def __str__(self) -> str:
        return self.name
