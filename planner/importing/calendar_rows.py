"""Rows of the table of calendars: a row that gives one kind replaces the others, and a name alone may be words."""

from __future__ import annotations

from typing import Any

from planner.calendars.wording import taken_as
from planner.calendars.words import AmbiguousWordsError, rule_from_words
from planner.importing.draft import Draft
from planner.importing.records import Record
from planner.models.calendars import RULE_FIELDS, Calendar

_KINDS = ("combinations", "at_least", "readings", "max_gap_days")  # a calendar has one of these at least


def complete_calendars(draft: Draft, records: list[Record]) -> None:
    for record in records:
        record.values = dict.fromkeys(_replaced(record.values)) | record.values
        if record.values.get("name") and not record.failed and not any(map(record.values.get, RULE_FIELDS)):
            _take_name_as_words(draft, record)


def _replaced(values: dict[str, Any]) -> list[str]:
    """The columns to empty, even if the sheet lacks them."""
    if values.get("combinations") or values.get("at_least"):
        return [name for name in RULE_FIELDS if name != "cycle_weeks"]
    if values.get("period"):
        return ["combinations", "at_least", "cycle_weeks"]
    other_days = ["combinations", "at_least"] if values.get("readings") else []
    return [*other_days, "period"] if values.get("cycle_weeks") or values.get("readings", 1) is None else other_days


def _take_name_as_words(draft: Draft, record: Record) -> None:
    stored = draft.names["calendars"].alike(record.values["name"])[:1]
    if any(getattr(calendar, name) and name not in record.values for calendar in stored for name in _KINDS):
        return  # it keeps the rule that it has
    try:
        rule = rule_from_words(record.values["name"])
    except AmbiguousWordsError as error:
        record.fail("name", str(error), draft.report)
        return
    if rule:
        record.values |= Calendar.values_for(rule)
        if not stored:
            draft.report.notice(record.place("name"), taken_as(rule))
