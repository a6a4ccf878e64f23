"""What readers notice on their way, such as a leak. It stays open until a planner closes it."""

from __future__ import annotations

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from planner.models.fields import NAME_LENGTH
from planner.models.instruments import Instrument
from planner.models.site import Gallery, Junction, Site

NOTE_LENGTH = 2_000


class FieldFinding(models.Model):
    """`place` says where in words, and stays true when the records that it points to are gone."""

    class Kind(models.TextChoices):
        LEAK = "leak", _("Leak")
        CRACK = "crack", _("Crack")
        DAMAGE = "damage", _("Damaged instrument")
        OTHER = "other", _("Something else")
        ENTRY = "entry", _("Entry that the log could not take")

    site = models.ForeignKey(Site, models.CASCADE, related_name="findings", verbose_name=_("site"))
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.OTHER)
    note = models.TextField(_("note"), max_length=NOTE_LENGTH, blank=True)
    instrument = models.ForeignKey(Instrument, models.SET_NULL, null=True, blank=True, related_name="+")
    gallery = models.ForeignKey(Gallery, models.SET_NULL, null=True, blank=True, related_name="+")
    junction = models.ForeignKey(Junction, models.SET_NULL, null=True, blank=True, related_name="+")
    place = models.CharField(_("place"), max_length=2 * NAME_LENGTH + 10, blank=True)
    date = models.DateField(_("date"))
    time = models.TimeField(_("time"), null=True, blank=True)
    reader_name = models.CharField(_("reader's name"), max_length=NAME_LENGTH, blank=True)
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    has_photo = models.BooleanField(default=False, editable=False)
    closed_on = models.DateField(_("closed"), null=True, blank=True)
    closed_by = models.CharField(_("closed by"), max_length=150, blank=True)
    closing_note = models.TextField(_("what was done"), max_length=NOTE_LENGTH, blank=True)

    class Meta:
        verbose_name = _("finding")
        verbose_name_plural = _("findings")
        ordering = ("-date", "-pk")

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.place}" if self.place else self.get_kind_display()


class Photo(models.Model):
    """A JPEG of our own making. It is in the database, so that every web server and every backup has it."""

    finding = models.OneToOneField(FieldFinding, models.CASCADE, primary_key=True, related_name="photo")
    content = models.BinaryField()

    def __str__(self) -> str:
        return str(self.finding)
