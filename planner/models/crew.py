"""Readers, the devices that they carry, and the days on which something is not available."""

from __future__ import annotations

from datetime import date

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from planner.calendars import daytext
from planner.formats.dates import in_figures
from planner.models.fields import NAME_LENGTH, between, dates_in_order, in_range, unique_in_site
from planner.models.site import Gallery, SiteRecord
from routing import problem

MAX_KG = 100_000
MAX_COUNT = 10_000


class Device(SiteRecord):
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    count = models.PositiveIntegerField(
        _("count"),
        null=True,
        blank=True,
        validators=between(0, MAX_COUNT),
        help_text=_("How many can be out on one day. Leave empty if there are always enough."),
    )
    weight_kg = models.FloatField(_("weight (kg)"), default=0.0, validators=between(0, MAX_KG))

    class Meta:
        verbose_name = _("device")
        verbose_name_plural = _("devices")
        ordering = ("name",)
        constraints = (unique_in_site("device"), in_range("device", "weight_kg", 0, MAX_KG))

    def __str__(self) -> str:
        return self.name

    @property
    def for_routing(self) -> problem.Device:
        return problem.Device(id=self.name, count=self.count, weight=self.weight_kg)


class Reader(SiteRecord):
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    speed_m_s = models.FloatField(_("walking speed (m/s)"), default=1.35, validators=between(0.01, 50))
    shift_hours = models.FloatField(_("shift (hours)"), default=7.0, validators=between(0.01, 24))
    carry_kg = models.FloatField(
        _("carries (kg)"),
        null=True,
        blank=True,
        validators=between(0, MAX_KG),
        help_text=_("The most that the devices of one round may weigh. Leave empty for no limit."),
    )
    work_days = models.CharField(_("work days"), max_length=200, default="Mon-Fri")
    all_devices = models.BooleanField(_("may use every device"), default=True)
    devices = models.ManyToManyField(
        Device,
        blank=True,
        related_name="readers",
        verbose_name=_("devices"),
        help_text=_("The devices of a reader who may not use every one."),
    )
    sample_capacity_kg = models.FloatField(
        _("sample capacity (kg)"),
        null=True,
        blank=True,
        validators=between(0, MAX_KG),
        help_text=_("The most that the samples of one round may weigh. Leave empty for no limit."),
    )
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="readers",
        verbose_name=_("login"),
        help_text=_("The account with which this reader opens their own rounds."),
    )

    class Meta:
        verbose_name = _("reader")
        verbose_name_plural = _("readers")
        ordering = ("name",)
        constraints = (
            unique_in_site("reader"),
            unique_in_site("reader", "user"),
            in_range("reader", "speed_m_s", 0.01, 50),
            in_range("reader", "shift_hours", 0.01, 24),
            in_range("reader", "carry_kg", 0, MAX_KG),
            in_range("reader", "sample_capacity_kg", 0, MAX_KG),
        )

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        super().clean()
        try:
            self.work_days = daytext.format_days(self.weekdays)
        except daytext.DayTextError as error:
            raise ValidationError({"work_days": str(error)}) from None

    @property
    def weekdays(self) -> tuple[int, ...]:
        """The days worked; Monday is 1."""
        return daytext.parse_days(self.work_days)

    @property
    def for_routing(self) -> problem.Reader:
        """In a week with no absence. For many readers, prefetch `devices`."""
        return problem.Reader(
            id=self.name,
            speed=self.speed_m_s,
            shift_seconds=self.shift_hours * 3600,
            carry=self.carry_kg,
            devices=None if self.all_devices else tuple(device.name for device in self.devices.all()),
            days=self.weekdays,
            capacity=self.sample_capacity_kg,
        )


class Absence(SiteRecord):
    """Days without a reader, a device or a gallery. With none of them named, a holiday for all."""

    FURTHER_NOTICE = date(2099, 12, 31)  # as its last day: it lasts until someone ends it

    start = models.DateField(_("from"))
    end = models.DateField(_("to"), null=True, blank=True, help_text=_("The last day. Leave empty for a single day."))
    reader = models.ForeignKey(
        Reader, models.CASCADE, null=True, blank=True, related_name="absences", verbose_name=_("reader")
    )
    device = models.ForeignKey(
        Device,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="absences",
        verbose_name=_("device"),
        help_text=_("One of them is away; add an absence for each. A device with no count is away altogether."),
    )
    gallery = models.ForeignKey(
        Gallery, models.CASCADE, null=True, blank=True, related_name="absences", verbose_name=_("gallery")
    )

    class Meta:
        verbose_name = _("absence")
        verbose_name_plural = _("absences")
        ordering = ("start", "pk")
        constraints = (
            dates_in_order("absence"),
            models.CheckConstraint(
                condition=models.Q(reader=None, device=None)
                | models.Q(reader=None, gallery=None)
                | models.Q(device=None, gallery=None),
                name="absence_one_subject",
                violation_error_message=_("Name only one of reader, device and gallery."),
            ),
        )

    def __str__(self) -> str:
        days = " \u2013 ".join(map(in_figures, dict.fromkeys([self.start, self.last_day])))
        if self.is_open:
            days = _("from %(day)s until further notice") % {"day": in_figures(self.start)}
        subject = self.subject or _("Holiday")
        return f"{subject}, {days}"

    def clean(self) -> None:
        super().clean()
        if isinstance(self.start, date) and isinstance(self.end, date) and self.end < self.start:
            raise ValidationError({"end": _("The last day is before the first.")})
        named = [field for field in ("reader", "device", "gallery") if getattr(self, field)]
        if len(named) > 1:
            raise ValidationError({named[1]: _("Name only one of reader, device and gallery.")})

    @property
    def subject(self) -> Reader | Device | Gallery | None:
        return self.reader or self.device or self.gallery

    @property
    def is_open(self) -> bool:
        return self.end == self.FURTHER_NOTICE

    @property
    def last_day(self) -> date:
        return self.end or self.start
