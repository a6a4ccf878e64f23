"""The log: what happened in the galleries."""

from __future__ import annotations

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planner.formats.value_text import VALUE_LENGTH, shown
from planner.models.fields import NAME_LENGTH
from planner.models.instruments import Instrument
from planner.models.site import Site

REASON_LENGTH = 300


class Mark(models.Model):
    """An entry of the log, on its true date. It refers to no plan, so planning again cannot lose it."""

    class State(models.TextChoices):
        DONE = "done", _("done")
        SKIPPED = "skipped", _("skipped")

    class Unusual(models.TextChoices):
        RANGE = "range", _("outside the expected range")
        JUMP = "jump", _("far from the recent values")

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
    value = models.CharField(_("value"), max_length=VALUE_LENGTH, blank=True, default="")
    first_value = models.CharField(
        _("value before the second reading"), max_length=VALUE_LENGTH, blank=True, default=""
    )
    unusual = models.CharField(_("unusual"), max_length=10, choices=Unusual, blank=True, default="")
    noted = models.BooleanField(_("noted"), default=False, help_text=_("A planner has seen that it is unusual."))
    seconds = models.FloatField(_("time taken (s)"), null=True, blank=True, editable=False)
    serial = models.BigIntegerField(default=0, editable=False)  # rises with each change to the site's log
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
        indexes = (
            models.Index(fields=["site", "state", "date"], name="mark_by_site_and_date"),
            models.Index(fields=["site", "serial", "id"], name="mark_by_change"),
            models.Index(fields=["instrument", "date"], condition=models.Q(value__gt=""), name="mark_with_value"),
            models.Index(fields=["site"], condition=models.Q(unusual__gt="", noted=False), name="mark_unusual"),
        )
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
    def shown_value(self) -> str:
        return shown(self.value, self.instrument.type.quantities) if self.value else ""

    @property
    def shown_first_value(self) -> str:
        return shown(self.first_value, self.instrument.type.quantities) if self.first_value else ""

    @property
    def remark(self) -> str:
        """The reason for a skip, or the note on a reading."""
        return self.reason or self.note


class Removal(models.Model):
    """An entry that has left the log, for programs that fetched it."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="removals")
    serial = models.BigIntegerField()
    entry_id = models.BigIntegerField()
    tag = models.CharField(max_length=NAME_LENGTH)
    date = models.DateField()

    class Meta:
        indexes = (models.Index(fields=["site", "serial", "entry_id"], name="removal_by_change"),)

    def __str__(self) -> str:
        return f"{self.tag}, {self.date}"


class Receipt(models.Model):
    """Something that a phone has sent, so that sending it again adds nothing. It outlives what it made."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="receipts")
    uid = models.UUIDField()
    entry_id = models.BigIntegerField(null=True, blank=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["site", "uid"], name="receipt_once"),)

    def __str__(self) -> str:
        return str(self.uid)
