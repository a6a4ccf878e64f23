"""When each active instrument is due, and whether the published plans will read it in time."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Literal

from django.db.models import QuerySet

from planner.calendars.breaches import DutyResult, due_by, foreseen
from planner.calendars.days import Day, Days, date_of, monday
from planner.calendars.duties import Duties
from planner.fieldwork.logbook import Account, Logbook
from planner.fieldwork.published import listed_breaches
from planner.formats.natural import natural_key
from planner.models import Instrument, Site
from planner.models.snapshot import ListedBreach

State = Literal["ok", "at risk", "overdue"]
OK: State = "ok"
AT_RISK: State = "at risk"
OVERDUE: State = "overdue"

WEEKS_BACK = 5
"""How far back the morning's list looks for rounds with nothing recorded."""


@dataclass(frozen=True, slots=True)
class Due:
    """`risk` is the first breach that the published plans lead to and do not list."""

    instrument_id: int
    instrument: str
    priority: int
    last_read: dt.date | None
    due_by: dt.date | None  # None where its calendar asks for nothing
    next_planned: dt.date | None
    state: State
    risk: DutyResult | None = None


def recent_logbook(site: Site, today: dt.date, instruments: QuerySet[Instrument] | None = None) -> Logbook:
    return Logbook(site, today, date_of(monday(today.toordinal()) - 7 * WEEKS_BACK), instruments=instruments)


def due_list(site: Site, today: dt.date | None = None) -> list[Due]:
    """Every active instrument: the overdue first, then those at risk, each by priority and due date."""
    return due_in(recent_logbook(site, today or site.today()))


def due_in(logbook: Logbook) -> list[Due]:
    today = logbook.today
    spans = tuple(_spans(sorted(week for week in logbook.weeks if week + 7 > today), today))
    listed = cache(lambda: listed_breaches(plan for week, plan in logbook.weeks.items() if week + 7 > today))
    next_due, ahead = cache(due_by), cache(_ahead)  # instruments that are read together ask the same

    def due(account: Account) -> Due:
        row, coming, readings = account.instrument, account.coming(today), account.readings
        by = next_due(account.duties, readings)
        state, risk = OVERDUE, None
        if by is None or by >= today:
            found = ahead(account.duties, readings, coming, spans)
            risk = next((breach for breach in found if not is_listed(breach, listed().get(row.pk, []))), None)
            state = AT_RISK if risk else OK
        dates = (date_of(day) if day else None for day in (max(readings, default=0), by, min(coming, default=0)))
        return Due(row.pk, row.tag, row.priority, next(dates), next(dates), next(dates), state, risk)

    active = (account for account in logbook.accounts.values() if account.instrument.status == Instrument.Status.ACTIVE)
    return sorted(map(due, active), key=_urgency)


def is_listed(breach: DutyResult, listed: list[ListedBreach]) -> bool:
    """Whether a plan names it, and no better than it now looks."""
    return any(
        (known.kind, known.due.toordinal()) == (breach.kind, breach.due)
        and (breach.kind == "gap" or (known.first.toordinal() == breach.first and known.found <= breach.found))
        for known in listed
    )


def _spans(weeks: list[Day], today: Day) -> Iterator[tuple[Day, Day]]:
    """The unbroken runs of these weeks, from today on."""
    starts = [week for week in weeks if week - 7 not in weeks]
    ends = [week + 6 for week in weeks if week + 7 not in weeks]
    return ((max(start, today), end) for start, end in zip(starts, ends, strict=True))


def _ahead(duties: Duties, readings: Days, coming: Days, spans: tuple[tuple[Day, Day], ...]) -> list[DutyResult]:
    days = sorted({*readings, *coming})
    return [breach for first, last in spans for breach in foreseen(duties, days, first, last)]


def _urgency(due: Due) -> tuple[object, ...]:
    when = due.due_by or dt.date.max
    rank = () if due.state == OK else (-due.priority, when)
    return (OVERDUE, AT_RISK, OK).index(due.state), rank, natural_key(due.instrument)
