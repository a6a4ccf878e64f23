"""Calendars, which say when an instrument is read. `planner.calendars` says what they mean."""

from __future__ import annotations

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.signals import pre_delete
from django.utils.translation import gettext_lazy as _

from planner.calendars import daytext
from planner.calendars.rule import HALF_MONTH, Rule, period_lengths
from planner.calendars.wording import describe
from planner.calendars.words import MAX_GAP_DAYS, MAX_WEEKS, rule_from_words
from planner.formats.natural import folded
from planner.models.dated import Dated, remember_deleted
from planner.models.fields import NAME_LENGTH, between, in_range, unique_in_site
from planner.models.site import Site, SiteRecord
from routing.problem import Spacing

RULE_FIELDS = ("cycle_weeks", "period", "combinations", "at_least", "readings", "min_gap_days", "max_gap_days")


class Calendar(Dated, SiteRecord):
    """The columns that are filled in decide the kind. `clean` rewrites day text in its standard spelling."""

    class Kind(models.TextChoices):
        COMBINATIONS = "combinations", _("one of these sets of days")
        SPACING = "spacing", _("so many readings, spaced out")
        MINIMUMS = "minimums", _("at least so many on these days")
        INTERVAL = "interval", _("at most so many days after the last reading")
        PERIOD = "period", _("so many readings in each month, quarter or year")

    class Period(models.TextChoices):
        HALF = HALF_MONTH, _("half-month")
        MONTH = "month", _("month")
        TWO_MONTHS = "2 months", _("2 months")
        QUARTER = "quarter", _("quarter")
        HALF_YEAR = "half-year", _("half-year")
        YEAR = "year", _("year")

    WATCHED = RULE_FIELDS

    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    cycle_weeks = models.PositiveSmallIntegerField(
        _("cycle (weeks)"), null=True, blank=True, validators=between(1, MAX_WEEKS)
    )
    period = models.CharField(
        _("period"),
        max_length=10,
        choices=Period,
        blank=True,
        help_text=_("Of the wall calendar, in place of a cycle."),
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
            models.CheckConstraint(
                condition=models.Q(period="") | models.Q(cycle_weeks=None, readings__isnull=False),
                name="calendar_period_has_readings",
                violation_error_message=_("A period goes with a number of readings, and with no cycle."),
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
        if self.period:
            return self.Kind.PERIOD
        return self.Kind.INTERVAL if self.readings is None else self.Kind.SPACING

    @property
    def weeks(self) -> int:
        """The cycle's length. An interval or a period has no cycle, and counts as one week."""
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

    @property
    def rule(self) -> Rule:
        has_cycle = self.kind not in (self.Kind.INTERVAL, self.Kind.PERIOD)
        return Rule(
            name=self.name,
            weeks=self.weeks if has_cycle else None,
            period=self.period,
            combinations=self.day_sets,
            minimums=self.minimums,
            readings=self.readings,
            min_gap=self.min_gap_days,
            max_gap=self.max_gap_days,
        )

    @staticmethod
    def values_for(rule: Rule) -> dict[str, Any]:
        """The fields that say this rule."""
        return {
            "cycle_weeks": rule.weeks,
            "period": rule.period,
            "combinations": daytext.format_combinations(rule.combinations, rule.weeks or 1),
            "at_least": daytext.format_minimums(rule.minimums, rule.weeks or 1),
            "readings": rule.readings,
            "min_gap_days": rule.min_gap,
            "max_gap_days": rule.max_gap,
        }

    @classmethod
    def named(cls, site: Site, text: str) -> Calendar | None:
        """The site's calendar of this name, else a new, unsaved one if these are words for a calendar.

        Raises AmbiguousWordsError.
        """
        name = " ".join(text.split())
        same = [calendar for calendar in site.calendars.all() if folded(calendar.name) == folded(name)]
        if same:
            return min(same, key=lambda calendar: calendar.name != name)
        rule = rule_from_words(name) if len(name) <= NAME_LENGTH else None
        return cls(site=site, name=name, **cls.values_for(rule)) if rule else None

    def dated_values(self) -> dict[str, Any]:
        return {"rule": {name: getattr(self, name) for name in RULE_FIELDS}}

    def dated_text(self, field: str) -> str:
        try:
            return describe(self.rule)
        except daytext.DayTextError:  # stored by a program that did not validate it
            return self.combinations or self.at_least

    def clean(self) -> None:
        super().clean()
        numbers = (self.cycle_weeks, self.readings, self.min_gap_days, self.max_gap_days)
        if any(not isinstance(n, int) or n < 0 for n in numbers if n is not None) or self.weeks > MAX_WEEKS:
            return  # the field's own error says it
        self.combinations, self.at_least = self.combinations.strip(), self.at_least.strip()
        if self.kind == self.Kind.SPACING:
            self._clean_spacing()
        elif self.kind == self.Kind.PERIOD:
            self._clean_period()
        elif self.kind == self.Kind.INTERVAL:
            self._clean_interval()
        else:
            self._clean_day_text("combinations" if self.combinations else "at_least")

    def _clean_day_text(self, field: str) -> None:
        for other in ("at_least", "period", "readings", "min_gap_days", "max_gap_days"):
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
            raise ValidationError(
                {"cycle_weeks": _("Say in how many weeks these readings are made, or give a period.")}
            )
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

    def _clean_period(self) -> None:
        if self.period not in self.Period.values:
            return  # the field's own error says it
        if self.cycle_weeks is not None:
            raise ValidationError({"cycle_weeks": _("Give a cycle or a period, not both.")})
        self.readings = self.readings or 1
        lengths, least = period_lengths(self.period), self.min_gap_days or 1
        if least > (self.max_gap_days or least):
            raise ValidationError({"min_gap_days": _("The least gap is longer than the longest.")})
        if self.readings > min(lengths) or self.readings * least > max(lengths):
            message = _("%(readings)d readings at least %(least)d days apart do not fit in %(days)d days.")
            facts = {"readings": self.readings, "least": least, "days": min(lengths)}
            raise ValidationError({"min_gap_days" if least > 1 else "readings": message % facts})

    def _clean_interval(self) -> None:
        if self.max_gap_days is None:
            raise ValidationError(_("Give combinations, a number of readings, minimums, or a longest gap alone."))
        if self.cycle_weeks is not None:
            message = _("Give the number of readings in the cycle, or leave the cycle empty for an interval.")
            raise ValidationError({"readings": message})
        if (self.min_gap_days or 0) > self.max_gap_days:
            raise ValidationError({"min_gap_days": _("The least gap is longer than the longest.")})


pre_delete.connect(remember_deleted, Calendar)
