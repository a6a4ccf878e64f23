"""Instruments, and the calendars that say when each is read."""

from __future__ import annotations

from datetime import date

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from planner import daytext
from planner.models.crew import MAX_KG, Device
from planner.models.fields import NAME_LENGTH, between, dates_in_order, in_range, unique_in_site
from planner.models.site import MAX_LENGTH_M, Gallery, Junction, Site, SiteRecord
from routing.problem import Spacing

MAX_WEEKS = 53
MAX_GAP_DAYS = 3_660
MAX_READING_SECONDS = 86_400


class Calendar(SiteRecord):
    """The columns that are filled in decide the kind. `clean` rewrites day text in its standard spelling."""

    class Kind(models.TextChoices):
        COMBINATIONS = "combinations", _("one of these sets of days")
        SPACING = "spacing", _("so many readings, spaced out")
        MINIMUMS = "minimums", _("at least so many on these days")
        INTERVAL = "interval", _("at most so many days after the last reading")

    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    cycle_weeks = models.PositiveSmallIntegerField(
        _("cycle (weeks)"), null=True, blank=True, validators=between(1, MAX_WEEKS)
    )
    combinations = models.TextField(_("combinations"), blank=True, help_text=_("For example: Mon Wed | Tue Thu"))
    readings = models.PositiveSmallIntegerField(
        _("readings in a cycle"), null=True, blank=True, validators=between(1, 7 * MAX_WEEKS)
    )
    min_gap_days = models.PositiveSmallIntegerField(
        _("least gap (days)"), null=True, blank=True, validators=between(0, MAX_GAP_DAYS)
    )
    max_gap_days = models.PositiveSmallIntegerField(
        _("longest gap (days)"), null=True, blank=True, validators=between(1, MAX_GAP_DAYS)
    )
    at_least = models.TextField(_("at least"), blank=True, help_text=_("For example: Mon-Fri: 2 | Sat Sun: 1"))

    class Meta:
        verbose_name = _("calendar")
        verbose_name_plural = _("calendars")
        ordering = ("name",)
        constraints = (
            unique_in_site("calendar"),
            in_range("calendar", "cycle_weeks", 1, MAX_WEEKS),
            in_range("calendar", "readings", 1, 7 * MAX_WEEKS),
            in_range("calendar", "max_gap_days", 1, MAX_GAP_DAYS),
            models.CheckConstraint(
                condition=(models.Q(at_least="", readings=None) & ~models.Q(combinations=""))
                | (models.Q(combinations="", readings=None) & ~models.Q(at_least=""))
                | models.Q(combinations="", at_least="", readings__isnull=False)
                | models.Q(combinations="", at_least="", cycle_weeks=None, max_gap_days__isnull=False),
                name="calendar_one_kind",
                violation_error_message=_("A calendar needs one of: combinations, readings, minimums, an interval."),
            ),
        )

    def __str__(self) -> str:
        return self.name

    @property
    def kind(self) -> Calendar.Kind:
        if self.combinations:
            return self.Kind.COMBINATIONS
        if self.at_least:
            return self.Kind.MINIMUMS
        return self.Kind.INTERVAL if self.readings is None else self.Kind.SPACING

    @property
    def weeks(self) -> int:
        """The cycle's length. An interval has no cycle, and counts as one week."""
        return self.cycle_weeks or 1

    @property
    def day_sets(self) -> tuple[tuple[int, ...], ...]:
        return daytext.parse_combinations(self.combinations, self.weeks) if self.combinations else ()

    @property
    def minimums(self) -> tuple[daytext.Minimum, ...]:
        return daytext.parse_minimums(self.at_least, self.weeks) if self.at_least else ()

    @property
    def spacing(self) -> Spacing:
        """The spacing rule over one cycle, for `routing.calendars.day_sets`."""
        return Spacing(visits=self.readings or 0, min_gap=self.min_gap_days or 1, max_gap=self.max_gap_days)

    def clean(self) -> None:
        super().clean()
        numbers = (self.cycle_weeks, self.readings, self.min_gap_days, self.max_gap_days)
        if any(not isinstance(n, int) or n < 0 for n in numbers if n is not None) or self.weeks > MAX_WEEKS:
            return  # the field's own error says it
        self.combinations, self.at_least = self.combinations.strip(), self.at_least.strip()
        if self.kind == self.Kind.SPACING:
            self._clean_spacing()
        elif self.kind == self.Kind.INTERVAL:
            self._clean_interval()
        else:
            self._clean_day_text("combinations" if self.combinations else "at_least")

    def _clean_day_text(self, field: str) -> None:
        for other in ("at_least", "readings", "min_gap_days", "max_gap_days"):
            if other != field and getattr(self, other) not in (None, ""):
                message = _("Leave this empty: a calendar is of one kind, and this one has “%(field)s”.")
                raise ValidationError({other: message % {"field": field}})
        try:
            self.combinations = daytext.format_combinations(self.day_sets, self.weeks)
            self.at_least = daytext.format_minimums(self.minimums, self.weeks)
        except daytext.DayTextError as error:
            raise ValidationError({field: str(error)}) from None
        self.cycle_weeks = self.weeks

    def _clean_spacing(self) -> None:
        if self.cycle_weeks is None:
            raise ValidationError({"cycle_weeks": _("Say in how many weeks these readings are made.")})
        rule, days = self.spacing, 7 * self.weeks
        facts = {"readings": rule.visits, "days": days, "least": rule.min_gap, "most": rule.max_gap}
        if rule.max_gap and rule.min_gap > rule.max_gap:
            raise ValidationError({"min_gap_days": _("The least gap is longer than the longest.")})
        if rule.visits * rule.min_gap > days:
            message = _("%(readings)d readings at least %(least)d days apart do not fit in %(days)d days.")
            raise ValidationError({"min_gap_days" if rule.min_gap > 1 else "readings": message % facts})
        if rule.max_gap and 0 < rule.visits * rule.max_gap < days:
            message = _(
                "%(readings)d readings at most %(most)d days apart cannot span %(days)d days. "
                "The gap from one cycle's last reading to the next cycle's first counts too."
            )
            raise ValidationError({"max_gap_days": message % facts})

    def _clean_interval(self) -> None:
        if self.max_gap_days is None:
            raise ValidationError(_("Give combinations, a number of readings, minimums, or a longest gap alone."))
        if self.cycle_weeks is not None:
            message = _("Give the number of readings in the cycle, or leave the cycle empty for an interval.")
            raise ValidationError({"readings": message})
        if (self.min_gap_days or 0) > self.max_gap_days:
            raise ValidationError({"min_gap_days": _("The least gap is longer than the longest.")})


class InstrumentType(SiteRecord):
    site = models.ForeignKey(Site, models.CASCADE, related_name="instrument_types", verbose_name=_("site"))
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    device = models.ForeignKey(
        Device, models.RESTRICT, null=True, blank=True, related_name="instrument_types", verbose_name=_("device")
    )
    reading_seconds = models.FloatField(_("reading time (s)"), validators=between(0, MAX_READING_SECONDS))
    calendar = models.ForeignKey(Calendar, models.RESTRICT, related_name="instrument_types", verbose_name=_("calendar"))
    sample_kg = models.FloatField(
        _("sample (kg)"), default=0.0, validators=between(0, MAX_KG), help_text=_("Carried back from each reading.")
    )

    class Meta:
        verbose_name = _("instrument type")
        verbose_name_plural = _("instrument types")
        ordering = ("name",)
        constraints = (
            unique_in_site("instrumenttype"),
            in_range("instrumenttype", "reading_seconds", 0, MAX_READING_SECONDS),
            in_range("instrumenttype", "sample_kg", 0, MAX_KG),
        )

    def __str__(self) -> str:
        return self.name


class Instrument(SiteRecord):
    class Status(models.TextChoices):
        ACTIVE = "active", _("active")
        INACTIVE = "inactive", _("inactive")
        FAULTY = "faulty", _("faulty")
        AUTOMATED = "automated", _("automated")
        RETIRED = "retired", _("retired")

    tag = models.CharField(_("tag"), max_length=NAME_LENGTH)
    type = models.ForeignKey(InstrumentType, models.RESTRICT, related_name="instruments", verbose_name=_("type"))
    gallery = models.ForeignKey(
        Gallery, models.RESTRICT, null=True, blank=True, related_name="instruments", verbose_name=_("gallery")
    )
    junction = models.ForeignKey(
        Junction, models.RESTRICT, null=True, blank=True, related_name="instruments", verbose_name=_("junction")
    )
    chainage_m = models.FloatField(
        _("chainage (m)"),
        null=True,
        blank=True,
        validators=between(0, MAX_LENGTH_M),
        help_text=_("Metres from the start of the gallery."),
    )
    calendar = models.ForeignKey(
        Calendar,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="instruments",
        verbose_name=_("calendar"),
        help_text=_("Leave empty to follow the type's calendar."),
    )
    last_read = models.DateField(_("last read"), null=True, blank=True)
    priority = models.PositiveSmallIntegerField(
        _("priority"), default=3, validators=between(1, 5), help_text=_("From 1 to 5; 5 matters most.")
    )
    status = models.CharField(
        _("status"),
        max_length=20,
        choices=Status,
        default=Status.ACTIVE,
        help_text=_("Only active instruments are planned."),
    )

    class Meta:
        verbose_name = _("instrument")
        verbose_name_plural = _("instruments")
        ordering = ("tag",)
        constraints = (
            unique_in_site("instrument", "tag"),
            in_range("instrument", "priority", 1, 5),
            in_range("instrument", "chainage_m", 0, MAX_LENGTH_M),
            models.CheckConstraint(
                condition=models.Q(gallery=None, junction__isnull=False)
                | models.Q(junction=None, gallery__isnull=False),
                name="instrument_one_place",
                violation_error_message=_("Give either a gallery or a junction."),
            ),
        )

    def __str__(self) -> str:
        return self.tag

    def clean(self) -> None:
        super().clean()
        if (self.gallery is None) == (self.junction is None):
            raise ValidationError({"gallery": _("Give either a gallery or a junction.")})

    @property
    def effective_calendar(self) -> Calendar:
        return self.calendar or self.type.calendar


class AlertLevel(SiteRecord):
    """Between two dates, instruments of the chosen types follow a denser calendar."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="alert_levels", verbose_name=_("site"))
    name = models.CharField(_("name"), max_length=NAME_LENGTH, help_text=_("For example: high reservoir"))
    start = models.DateField(_("from"))
    end = models.DateField(_("to"))
    calendar = models.ForeignKey(Calendar, models.RESTRICT, related_name="alert_levels", verbose_name=_("calendar"))
    types = models.ManyToManyField(InstrumentType, related_name="alert_levels", verbose_name=_("instrument types"))

    class Meta:
        verbose_name = _("alert level")
        verbose_name_plural = _("alert levels")
        ordering = ("start", "pk")
        constraints = (dates_in_order("alertlevel"),)

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        super().clean()
        if isinstance(self.start, date) and isinstance(self.end, date) and self.end < self.start:
            raise ValidationError({"end": _("The last day is before the first.")})
