"""The log: what happened in the galleries. Measured values belong to the dam's monitoring system, and are not kept."""

from __future__ import annotations

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planner.models.fields import NAME_LENGTH
from planner.models.instruments import Instrument
from planner.models.site import Site

REASON_LENGTH = 300


class Mark(models.Model):
    """An entry of the log, on its true date. It refers to no plan, so planning again cannot lose it."""

    class State(models.TextChoices):
        DONE = "done", _("done")
        SKIPPED = "skipped", _("skipped")

    site = models.ForeignKey(Site, models.CASCADE, related_name="marks", verbose_name=_("site"))
    instrument = models.ForeignKey(Instrument, models.RESTRICT, related_name="marks", verbose_name=_("instrument"))
    date = models.DateField(_("date"))
    time = models.TimeField(_("time"), null=True, blank=True)
    planned_for = models.DateField(
        _("planned for"), null=True, blank=True, help_text=_("The date of its round, where that is another day.")
    )
    state = models.CharField(_("state"), max_length=10, choices=State)
    reason = models.CharField(_("reason"), max_length=REASON_LENGTH, blank=True)
    note = models.CharField(_("note"), max_length=REASON_LENGTH, blank=True)
    reader_name = models.CharField(_("reader's name"), max_length=NAME_LENGTH, blank=True)
    read_before = models.DateField(
        _("last read before"), null=True, blank=True, help_text=_("The last reading that the log does not hold.")
    )
    marked_at = models.DateTimeField(_("marked"), default=timezone.now)
    marked_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+", verbose_name=_("marked by")
    )

    class Meta:
        verbose_name = _("marked reading")
        verbose_name_plural = _("marked readings")
        ordering = ("date", "pk")
        indexes = (models.Index(fields=["site", "state", "date"], name="mark_by_site_and_date"),)
        constraints = (
            models.UniqueConstraint(fields=["instrument", "date", "state", "time"], name="mark_once"),
            models.UniqueConstraint(
                fields=["instrument", "date", "state"], condition=models.Q(time=None), name="mark_once_without_time"
            ),
            models.CheckConstraint(
                condition=models.Q(state="done", reason="") | (models.Q(state="skipped") & ~models.Q(reason="")),
                name="mark_skipped_has_reason",
            ),
        )

    def __str__(self) -> str:
        return f"{self.instrument}, {self.date}: {self.get_state_display()}"

    @property
    def remark(self) -> str:
        """The reason for a skip, or the note on a reading."""
        return self.reason or self.note
