"""The regulator's report: the duties between two dates, the breaches with their causes, and each instrument."""

from __future__ import annotations

import datetime as dt
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from planner.calendars import breaches as judging
from planner.calendars.breaches import DutyResult, Kind
from planner.calendars.days import Day, Days, between, date_of, latest
from planner.calendars.duties import Duties
from planner.calendars.wording import breach_text, calendar_name
from planner.fieldwork.causes import Causes
from planner.fieldwork.logbook import Account, Logbook
from planner.formats.natural import natural_key
from planner.models import Instrument, Site
from planner.models.dated import FIRST_YEAR

_PLANS_BEFORE = dt.timedelta(weeks=5)  # for the cause of a breach that began before the dates
_LAST_YEAR = 2200
_STATUSES = dict(Instrument.Status.choices)


@dataclass(frozen=True)
class ReportRow:
    """The type, the status and the last reading are those of the report's last date."""

    tag: str
    type: str
    place: str
    calendar: str
    status: str  # empty for an active instrument
    required: int
    planned: int
    done: int
    short: int
    skips: tuple[tuple[dt.date, str], ...]
    last_read: dt.date | None
    breaches: int = 0
    longest_gap_days: int | None = None
    instrument_id: int = 0

    @property
    def skipped(self) -> int:
        return len(self.skips)


@dataclass(frozen=True)
class Breach:
    """A period from `first` to `last` with `found` of `asked` readings, or a gap of `found` days where `asked` is the
    longest. A gap that `is_open` had no reading yet at `last`.
    """

    instrument_id: int
    tag: str
    type: str
    calendar: str
    kind: Kind
    first: dt.date
    last: dt.date
    due: dt.date
    asked: int
    found: int
    is_open: bool
    cause: str

    @property
    def days(self) -> int:
        return (self.last - self.first).days + (self.kind == "period")

    @property
    def what(self) -> str:
        return breach_text(self.kind, self.asked, self.found, self.is_open)


class Share(NamedTuple):
    """The duties of a type, of a month, or of the whole site."""

    name: str
    duties: int
    met: int

    @property
    def percent(self) -> float | None:
        """Rounded down, so that 100 means every one."""
        return math.floor(1000 * self.met / self.duties) / 10 if self.duties else None

    @property
    def month(self) -> dt.date:
        """For the share of a month."""
        return dt.date.fromisoformat(f"{self.name}-01")

    @property
    def breaches(self) -> int:
        return self.duties - self.met


@dataclass(frozen=True)
class ComplianceReport:
    site: str
    first: dt.date
    last: dt.date
    made_on: dt.date
    rows: tuple[ReportRow, ...]
    breaches: tuple[Breach, ...] = ()
    by_type: tuple[Share, ...] = ()
    by_month: tuple[Share, ...] = ()  # named like 2027-01
    takes_plans_as_walked: bool = False

    @property
    def totals(self) -> dict[str, int]:
        names = ("required", "planned", "done", "skipped", "short")
        return {name: sum(getattr(row, name) for row in self.rows) for name in names}

    @property
    def share(self) -> Share:
        return Share(self.site, sum(part.duties for part in self.by_type), sum(part.met for part in self.by_type))


def dates_fault(first: dt.date, last: dt.date) -> str:
    """Why there can be no report on these dates, if there cannot."""
    if last < first:
        return _("The last day is before the first.")
    if first.year < FIRST_YEAR or last.year > _LAST_YEAR:
        return _("Give dates from %(first)d to %(last)d.") % {"first": FIRST_YEAR, "last": _LAST_YEAR}
    return ""


def report(site: Site, first: dt.date, last: dt.date) -> ComplianceReport:
    """Both dates count. An instrument that was not active then is listed only if it was planned or is in the log."""
    return report_on(site, first, last, site.instruments.all(), whole_site=True)[0]


def report_on(
    site: Site, first: dt.date, last: dt.date, instruments: QuerySet[Instrument], *, whole_site: bool = False
) -> tuple[ComplianceReport, Logbook]:
    today = site.today()
    since = max(first, dt.date.min + _PLANS_BEFORE) - _PLANS_BEFORE
    logbook = Logbook(site, today, since, until=last, instruments=None if whole_site else instruments)
    tally = _Tally(logbook, first.toordinal(), last.toordinal())
    for instrument in sorted(
        instruments.select_related("type__device", "gallery", "junction"), key=lambda row: natural_key(row.tag)
    ):
        if account := logbook.accounts.get(instrument.pk):
            tally.add(instrument, account)
    breaches = sorted(tally.breaches(), key=lambda breach: breach.due)
    found = tuple(tally.rows), tuple(breaches), tally.shares(0), tally.shares(1), logbook.takes_plans_as_walked
    return ComplianceReport(site.name, first, last, today, *found), logbook


class _Judged(NamedTuple):
    required: int
    short: int
    breaches: list[DutyResult]
    duties: Counter[tuple[str, bool]]  # by month, and whether they were met


class _Tally:
    def __init__(self, logbook: Logbook, first: Day, last: Day) -> None:
        self.logbook, self.first, self.last = logbook, first, last
        self.rows: list[ReportRow] = []
        self.counts: Counter[tuple[str, str, bool]] = Counter()  # by type and month, and whether they were met
        self.broken: list[tuple[DutyResult, Account, Instrument, str]] = []
        self._judge = cache(self._judged)  # instruments that are read together come out the same
        self._month = cache(lambda day: f"{date_of(max(day, first)):%Y-%m}")

    def add(self, instrument: Instrument, account: Account) -> None:
        first, last, register = self.first, self.last, self.logbook.register
        terms = [term for term in register.duties(instrument).own if term.first <= last and first <= term.last]
        planned, done = (len(between(days, first, last)) for days in (account.planned, account.logged))
        skips = tuple((date_of(day), reason) for day, reason in account.skips if first <= day <= last)
        if not (terms or planned or done or skips):
            return
        judged, kind = self._judge(account.duties, account.readings), register.type_on(instrument, last)
        status, read = register.status_on(instrument, last), latest(account.readings, last)
        until = min(last, self.logbook.today)
        self.counts.update({(kind, *key): count for key, count in judged.duties.items()})
        self.broken += [(breach, account, instrument, kind) for breach in judged.breaches]
        self.rows.append(
            ReportRow(
                tag=instrument.tag,
                type=kind,
                place=str(instrument.gallery or instrument.junction),
                calendar=" / ".join(dict.fromkeys(term.rule.name for term in terms))
                or instrument.effective_calendar.name,
                status="" if status == Instrument.Status.ACTIVE else str(_STATUSES.get(status, status)),
                required=judged.required,
                planned=planned,
                done=done,
                short=judged.short,
                skips=skips,
                last_read=date_of(read) if read else None,
                breaches=len(judged.breaches),
                longest_gap_days=judging.longest_gap_between(account.readings, first, until)
                if first <= until
                else None,
                instrument_id=instrument.pk,
            )
        )

    def _judged(self, duties: Duties, readings: Days) -> _Judged:
        dates, today = (self.first, self.last), self.logbook.today
        verdicts = list(judging.verdicts(duties, readings, *dates, today))
        return _Judged(
            judging.required(duties, readings, *dates),
            judging.short(duties, readings, *dates, today),
            [verdict for verdict in verdicts if not verdict.met],
            Counter((self._month(verdict.day), verdict.met) for verdict in verdicts),
        )

    def shares(self, by: int) -> tuple[Share, ...]:
        """By type (0) or by month (1)."""
        duties: Counter[str] = Counter()
        met: Counter[str] = Counter()
        for key, count in self.counts.items():
            duties[str(key[by])] += count
            met[str(key[by])] += count if key[2] else 0
        return tuple(Share(name, duties[name], met[name]) for name in sorted(duties, key=natural_key))

    def breaches(self) -> Iterable[Breach]:
        if not self.broken:
            return
        days = [day for breach, *_rest in self.broken for day in (breach.first, breach.last)]
        causes = Causes(self.logbook, min(days), max(days))
        for breach, account, instrument, kind in self.broken:
            yield Breach(
                instrument.pk,
                instrument.tag,
                kind,
                calendar_name(breach),
                breach.kind,
                date_of(breach.first),
                date_of(breach.last),
                date_of(breach.due),
                breach.asked,
                breach.found,
                breach.is_open,
                causes.of(breach, account, instrument),
            )
