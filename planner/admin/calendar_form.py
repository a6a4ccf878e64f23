"""The calendar editor's form: words such as `monthly`, or a rule whose days are ticked in a grid."""

from __future__ import annotations

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext_lazy as _

from planner.admin.forms import DatedForm
from planner.admin.widgets import ProjectWidget
from planner.calendars import daytext
from planner.calendars.words import MAX_WEEKS, AmbiguousWordsError, rule_from_words, usual_words, words_for
from planner.models import Calendar
from planner.models.calendars import RULE_FIELDS
from planner.models.fields import NAME_LENGTH

Kind = Calendar.Kind
_USED_BY: dict[str, tuple[str, ...]] = {
    Kind.COMBINATIONS: ("cycle_weeks", "combinations"),
    Kind.SPACING: ("cycle_weeks", "readings", "min_gap_days", "max_gap_days"),
    Kind.MINIMUMS: ("cycle_weeks", "at_least"),
    Kind.INTERVAL: ("min_gap_days", "max_gap_days"),
    Kind.PERIOD: ("period", "readings", "min_gap_days", "max_gap_days"),
}
_GAPS = ("min_gap_days", "max_gap_days")
_OPTIONAL = {Kind.SPACING: _GAPS, Kind.PERIOD: _GAPS, Kind.INTERVAL: ("min_gap_days",)}


class WordsInput(forms.TextInput, ProjectWidget):
    """A box for words, under buttons that write the usual ones."""

    template_name = "admin/widgets/calendar_words.html"

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        return super().get_context(name, value, attrs) | {"usual": usual_words()}


class DayGrids(ProjectWidget):
    """Rows of {"days": [...], "count": text}. static/js/sitedata/day-grid.js draws them as boxes to tick."""

    template_name = "admin/widgets/day_grids.html"
    use_fieldset = True

    def format_value(self, value: Any) -> Any:
        return value or []

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        return super().get_context(name, value, attrs) | {"data_id": f"{name}-rows", "counted": name == "at_least"}

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[dict[str, Any]]:
        return [
            {
                "days": [int(day) for day in data.getlist(key) if re.fullmatch("[0-9]{1,3}", day)],
                "count": data.get(f"{key}-count", ""),
            }
            for key in data
            if re.fullmatch(f"{name}-[0-9]+", key)
        ]

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return False


class CalendarForm(DatedForm):
    words = forms.CharField(
        label=_("How often is it read?"),
        required=False,
        max_length=NAME_LENGTH,
        widget=WordsInput,
        help_text=_("Choose one, or write it as the dam does: 2x/week, every 45 days, trimestral."),
    )
    kind = forms.ChoiceField(
        label=_("How are the days chosen?"),
        required=False,
        widget=forms.RadioSelect,
        choices=[
            (Kind.COMBINATIONS, _("One of a few sets of days, such as Monday and Thursday, or Tuesday and Friday")),
            (Kind.SPACING, _("A number of readings in each cycle, on any working days, spaced out if you wish")),
            (Kind.PERIOD, _("A number of readings in each month, quarter or year")),
            (Kind.MINIMUMS, _("At least so many readings on certain days, such as two on weekdays")),
            (Kind.INTERVAL, _("At most so many days after the last reading, such as 91")),
        ],
    )
    combinations = forms.Field(
        label=_("Sets of days"),
        required=False,
        widget=DayGrids,
        help_text=_("An instrument is read on every day of one set. The plan picks the set that saves most walking."),
    )
    at_least = forms.Field(label=_("Minimums"), required=False, widget=DayGrids)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        calendar = self.instance
        self.fields["readings"].label = _("Readings in each")
        if "name" in self.fields:
            self.fields["name"].required = False
            self.fields["name"].help_text = _("Empty: the words above.")
        self.initial = dict(self.initial) | {
            "words": words_for(calendar.rule) if calendar.pk else "",
            "kind": calendar.kind if calendar.pk else None,
            "cycle_weeks": calendar.weeks,
            "combinations": [{"days": days} for days in calendar.day_sets],
            "at_least": [{"days": days, "count": count} for days, count in calendar.minimums],
        }

    @property
    def editor_data(self) -> dict[str, Any]:
        return {"fields": _USED_BY, "weekdays": [str(name) for name in WEEKDAYS_ABBR.values()], "mostWeeks": MAX_WEEKS}

    @property
    def shows_more(self) -> bool:
        """Whether the rule is one that no words say."""
        return bool(self["kind"].value() and not self["words"].value()) or any(map(self.has_error, RULE_FIELDS))

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        if values.get("words") and (values["words"] != self.initial["words"] or not values.get("kind")):
            self._take_words(values)
        elif values.get("kind"):
            self._take_fields(values)
        elif "words" not in self.errors:
            self.add_error("words", _("Say how often, or set the days under “More”."))
        if values.get("name") == "":
            values["name"] = values.get("words", "")
            if not (values["name"] or self.has_error("words")):
                self.add_error("name", _("This field is required."))
        return values

    def _take_words(self, values: dict[str, Any]) -> None:
        for name in RULE_FIELDS:
            self.errors.pop(name, None)
        try:
            rule = rule_from_words(values["words"])
        except AmbiguousWordsError as error:
            self.add_error("words", str(error))
            return
        if rule:
            values |= Calendar.values_for(rule)
        else:
            self.add_error("words", _("These words are not known. Choose others, or set the days under “More”."))

    def _take_fields(self, values: dict[str, Any]) -> None:
        kind = values["kind"]
        used = _USED_BY[kind]
        for name in RULE_FIELDS:
            is_grid = name in ("combinations", "at_least")
            if name not in used:  # left over from another kind, and hidden from the user
                self.errors.pop(name, None)
                values[name] = "" if is_grid or name == "period" else None
            elif is_grid:
                values[name] = self._as_text(name, values[name] or [], values.get("cycle_weeks") or 1)
            elif values.get(name) in (None, "") and name not in (*self.errors, *_OPTIONAL.get(kind, ())):
                self.add_error(name, _("This field is required."))

    def _post_clean(self) -> None:
        """A rule with a field missing would look like another kind to the model, and confuse with its errors."""
        if not {"words", "kind", "name", *RULE_FIELDS}.intersection(self.errors):
            super()._post_clean()

    def _as_text(self, name: str, rows: list[dict[str, Any]], weeks: int) -> str:
        try:
            sets = [_days_in_cycle(row["days"], weeks) for row in rows]
            if not sets:
                raise ValidationError(_("Tick at least one day."))
            if name == "combinations":
                return daytext.format_combinations(sets, weeks)
            return daytext.format_minimums(zip(sets, (_count(row["count"]) for row in rows), strict=True), weeks)
        except ValidationError as error:
            self.add_error(name, error)
            return ""


def _days_in_cycle(days: list[int], weeks: int) -> list[int]:
    if not days or not all(1 <= day <= 7 * weeks for day in days):
        raise ValidationError(_("Tick only days of the cycle."))
    return days


def _count(text: str) -> int:
    if not re.fullmatch("[0-9]{1,3}", text):
        raise ValidationError(_("Give a whole number of readings for each set of days."))
    return int(text)
