"""What lies under a site's maps. With no row, nothing does."""

from __future__ import annotations

from django.db import models
from django.utils.translation import gettext_lazy as _

from planner.models.site import Site


class Background(models.Model):
    class Kind(models.TextChoices):
        NONE = "", _("Nothing")
        TILES = "tiles", _("The administrator's map")
        PICTURE = "picture", _("A plan of the dam")

    site = models.OneToOneField(Site, models.CASCADE, primary_key=True, related_name="background")
    kind = models.CharField(_("background"), max_length=10, choices=Kind, blank=True)
    picture = models.BinaryField(default=b"")  # a JPEG of our own making
    size = models.JSONField(default=list, blank=True)  # its width and height
    anchors = models.JSONField(default=list, blank=True)  # two of [across, down, x, y]: per cent of it, and metres

    def __str__(self) -> str:
        return self.get_kind_display()
