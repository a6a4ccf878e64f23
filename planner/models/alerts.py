"""Alert levels: times in which some types owe a further calendar."""

from __future__ import annotations

from contextlib import suppress
from datetime import date

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from planner.calendars.alerts import AlertDates
from planner.models.calendars import Calendar
from planner.models.fields import NAME_LENGTH, between, dates_in_order
from planner.models.instruments import InstrumentType
from planner.models.site import Site, SiteRecord


class AlertLevelQuerySet(models.QuerySet["AlertLevel"]):
    def not_over(self, day: date) -> AlertLevelQuerySet:
        """Those kept ready, and those that may be in force on this day or later."""
        returns = models.Q(last_year=None) | models.Q(last_year__gte=day.year - 1)
        return self.filter(models.Q(end=None) | models.Q(end__gte=day) | (models.Q(yearly=True) & returns))


class AlertLevel(SiteRecord):
    """Between two dates, instruments of the chosen types owe a denser calendar as well as their own."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="alert_levels", verbose_name=_("site"))
    name = models.CharField(_("name"), max_length=NAME_LENGTH, help_text=_("For example: high reservoir"))
    start = models.DateField(
        _("from"), null=True, blank=True, help_text=_("Leave both dates empty to keep the level ready.")
    )
    end = models.DateField(_("to"), null=True, blank=True, help_text=_("Empty: until further notice."))
    yearly = models.BooleanField(
        _("returns each year"), default=False, help_text=_("A season, which may span New Year.")
    )
    last_year = models.PositiveSmallIntegerField(
        _("last year"),
        null=True,
        blank=True,
        validators=between(1950, 2200),
        help_text=_("The year in which the season starts for the last time. Empty: it goes on."),
    )
    calendar = models.ForeignKey(Calendar, models.RESTRICT, related_name="alert_levels", verbose_name=_("calendar"))
    types = models.ManyToManyField(InstrumentType, related_name="alert_levels", verbose_name=_("instrument types"))

    objects = AlertLevelQuerySet.as_manager()

    class Meta:
        verbose_name = _("alert level")
        verbose_name_plural = _("alert levels")
        ordering = ("start", "pk")
        constraints = (dates_in_order("alertlevel"),)

    def __str__(self) -> str:
        return self.name

    @property
    def dates(self) -> AlertDates:
        return AlertDates(self.start, self.end, self.yearly, self.last_year)

    def clean(self) -> None:
        super().clean()
        if self.start is None and (self.end or self.yearly):
            raise ValidationError({"start": _("Give the first day. A level that is kept ready has no dates.")})
        if self.yearly and self.end is None:
            raise ValidationError({"end": _("Give the last day of the season.")})
        if self.last_year and not self.yearly:
            raise ValidationError({"last_year": _("Only a season that returns each year has a last year.")})
        if not (isinstance(self.start, date) and isinstance(self.end, date)):
            return
        if self.yearly and self.end < self.start and self.end.year == self.start.year:  # November to March
            with suppress(ValueError):
                self.end = self.end.replace(year=self.end.year + 1, day=min(self.end.day, _february(self.end)))
        if self.end < self.start:
            raise ValidationError({"end": _("The last day is before the first.")})
        if self.yearly and (self.end.year - 1, self.end.month, self.end.day) >= self.start.timetuple()[:3]:
            raise ValidationError({"end": _("A season lasts a year at most. Give the last day of its first time.")})
        if isinstance(self.last_year, int) and self.last_year < self.start.year:
            raise ValidationError({"last_year": _("That is before the season's first year.")})


def _february(day: date) -> int:
    return 28 if day.month == 2 else day.day
