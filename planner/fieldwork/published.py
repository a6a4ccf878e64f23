"""What the published plans read, from their rounds' rows: the plans' own documents are too large to open for this."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from planner.calendars.days import Day, Days, monday
from planner.models import Plan, Round, Site
from planner.models.snapshot import ListedBreach


class PublishedRound(NamedTuple):
    day: Day
    reader: str
    plan_id: int
    instruments: list[int]


def published_weeks(site: Site) -> dict[Day, int]:
    """The plan's id for each Monday, in order."""
    return {week.toordinal(): plan for week, plan in site.publications.values_list("monday", "plan")}


def published_rounds(weeks: dict[Day, int], since: date = date.min) -> list[PublishedRound]:
    """By date. Each week counts from the plan that is published for it."""
    plans = {plan for week, plan in weeks.items() if week + 7 > since.toordinal()}
    rows = Round.objects.filter(plan__in=plans, date__gte=since).values_list(
        "date", "reader_name", "plan", "instruments"
    )
    rounds = (PublishedRound(when.toordinal(), *rest) for when, *rest in rows)  # type: ignore[arg-type]
    return [round_ for round_ in rounds if weeks.get(monday(round_.day)) == round_.plan_id]


def days_by_instrument(rounds: Iterable[PublishedRound]) -> dict[int, Days]:
    days = defaultdict(list)
    for round_ in rounds:
        for pk in round_.instruments:
            days[pk].append(round_.day)
    return {pk: tuple(sorted(set(found))) for pk, found in days.items()}


def listed_breaches(plan_ids: Iterable[int]) -> dict[int, list[ListedBreach]]:
    """By instrument."""
    listed = defaultdict(list)
    for plan in Plan.objects.filter(pk__in=set(plan_ids)).defer(None).only("duty_data"):
        for breach in plan.duties.breaches:
            for pk in breach.instruments:
                listed[pk].append(breach)
    return listed
