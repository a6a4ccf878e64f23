"""One instrument's history and outlook: readings, skips, gaps, changes of calendar, and what is planned."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from django.utils.translation import gettext as _

from planner.calendars.breaches import DutyResult, gaps
from planner.calendars.days import Day, between, date_of
from planner.calendars.wording import describe
from planner.fieldwork.due import Due, due_in, recent_logbook
from planner.fieldwork.logbook import Account
from planner.fieldwork.report import ComplianceReport, report_on
from planner.models import Instrument, Mark

_DAYS_BACK, _GAPS_BACK, _DAYS_AHEAD = 120, 3, 56

Kind = Literal["done", "skipped", "planned", "unrecorded", "change", "breach"]


@dataclass(frozen=True)
class Event:
    date: dt.date
    kind: Kind
    text: str = ""
    entry: Mark | None = None
    is_alert: bool = False


@dataclass(frozen=True)
class Timeline:
    """`events` are the latest first. `gaps` count the planned readings as going to be made."""

    report: ComplianceReport
    due: Due | None  # None while it is out of service
    events: list[Event]
    gaps: list[DutyResult]


def timeline(instrument: Instrument, first: dt.date | None = None, last: dt.date | None = None) -> Timeline:
    """Without dates: some months or a few of its gaps back, and ahead to what is planned and due."""
    site, today = instrument.site, instrument.site.today()
    alone = site.instruments.filter(pk=instrument.pk)
    recent = recent_logbook(site, today, alone)
    due = next(iter(due_in(recent)), None)
    usual = _usual_dates(recent.accounts[instrument.pk], due, recent.today)
    last = last or max(usual[1], first or usual[1])
    first = first or min(usual[0], last)
    report, logbook = report_on(site, first, last, alone)
    account = logbook.accounts[instrument.pk]
    events = [
        *_readings(instrument, account, report, logbook.takes_plans_as_walked),
        *_changes(instrument, account),
    ]
    events = [event for event in events if first <= event.date <= last]
    events += [Event(b.last, "breach", f"{b.what}. {b.cause}".strip()) for b in report.breaches]
    coming = account.coming(logbook.today)
    days = sorted({*account.readings, *coming})
    drawn = gaps(account.duties, days, first.toordinal(), max([logbook.today, *coming]))
    events.sort(key=lambda event: (event.date, event.kind != "change"), reverse=True)
    return Timeline(report, due, events, [gap for gap in drawn if gap.first < last.toordinal()])


def _usual_dates(account: Account, due: Due | None, today: Day) -> tuple[dt.date, dt.date]:
    gap = max((term.gap or 0 for term in account.duties.own[-1:]), default=0)
    first = max(today - max(_DAYS_BACK, _GAPS_BACK * gap), min(account.start, today - 7))
    due_by = [due.due_by.toordinal()] if due and due.due_by else []
    last = max([today + 7, *due_by, *between(account.planned, today, today + max(_DAYS_AHEAD, gap))])
    return date_of(first), date_of(last)


def _readings(instrument: Instrument, account: Account, report: ComplianceReport, as_walked: bool) -> Iterator[Event]:
    entries = instrument.marks.filter(date__range=(report.first, report.last)).order_by("-time")
    settled = set()
    for entry in entries:
        settled |= {entry.date, entry.planned_for}
        yield Event(entry.date, "done" if entry.state == Mark.State.DONE else "skipped", entry.remark, entry)
    for day in set(account.readings) - set(account.logged):
        walked = as_walked and day in account.planned
        settled.add(date_of(day))
        yield Event(date_of(day), "done", _("Planned, and taken as walked.") if walked else _("Given as “last read”."))
    for date in set(map(date_of, account.planned)) - settled:
        yield Event(date, "planned" if date >= report.made_on else "unrecorded")


def _changes(instrument: Instrument, account: Account) -> Iterator[Event]:
    own = instrument.site.dated_changes.filter(instrument=instrument, field__in=("type", "status"))
    for change in own:
        yield Event(change.since, "change", f"{change.what}: {change.old} \u2192 {change.new}")
    for before, term in pairwise(account.duties.own):
        if before.rule != term.rule:
            names = dict.fromkeys((before.rule.name, term.rule.name))
            text = _("Calendar: %(names)s (%(rule)s)") % {"names": " \u2192 ".join(names), "rule": describe(term.rule)}
            yield Event(date_of(term.first), "change", text)
    for term in account.duties.alerts:
        facts = {"name": term.alert, "rule": describe(term.rule)}
        yield Event(date_of(term.first), "change", _("Alert level “%(name)s” starts (%(rule)s)") % facts, is_alert=True)
        yield Event(date_of(term.last), "change", _("Last day of the alert level “%(name)s”") % facts, is_alert=True)
