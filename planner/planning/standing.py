"""Where each instrument stands on a plan's first open day: what it owes, what was read, and whether it must hurry."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from planner.calendars.breaches import due_by
from planner.calendars.days import Day, Days, between, date_of
from planner.calendars.duties import Duties, Term
from planner.fieldwork.logbook import Account, Logbook
from planner.fieldwork.register import PlanDates
from planner.models import Instrument, Site
from planner.planning.dates import Horizon
from planner.planning.earlier import EarlierRounds

_CYCLES_REMEMBERED = 4


class Standing(NamedTuple):
    """Instruments with equal standing in one place are one task."""

    duties: Duties
    digest: str  # of its calendars over the whole plan
    alerts: tuple[Term, ...]  # on the plan's open days
    first: Day  # its first open day: the next one, if it has been read today or today's round has begun
    read: Days
    hurry: bool
    afresh: Duties | None  # to plan by: it was never read, and is overdue only by days that no plan covers
    rhythm: Days | None
    earlier_tasks: frozenset[str]


def standings(
    site: Site,
    instruments: list[Instrument],
    horizon: Horizon,
    dates: PlanDates,
    rounds: EarlierRounds | None,
    study: bool,
) -> Iterator[tuple[Instrument, Standing]]:
    """A `study` takes no notice of what happened from its first open day on."""
    today = site.today()
    longest = max((row.effective_calendar.weeks for row in instruments), default=1)
    since = min(dates.start, today.toordinal()) - 7 * max(5, min(_CYCLES_REMEMBERED * longest, 2 * max(8, longest)))
    logbook = Logbook(site, today, date_of(since), until=max(horizon.end, today), plan=dates)
    reckoner = _Reckoner(logbook, dates, horizon.end.toordinal(), rounds, study)
    return _in_step(
        [(row, reckoner.standing(logbook.accounts[row.pk])) for row in instruments if row.pk in logbook.accounts]
    )


def _in_step(found: list[tuple[Instrument, Standing]]) -> Iterator[tuple[Instrument, Standing]]:
    """Neighbours share the rhythm that most of them have, or each slip would split a gallery's readings for good."""
    votes: dict[object, Counter[Days]] = defaultdict(Counter)
    for row, standing in found:
        if standing.rhythm:
            votes[_neighbours(row)][standing.rhythm] += 1
    for row, standing in found:
        yield (
            row,
            standing._replace(rhythm=next((days for days, _count in votes[_neighbours(row)].most_common(1)), None)),
        )


def _neighbours(row: Instrument) -> object:
    return (row.round, row.effective_calendar.pk) if row.round else row.task_key


class _Reckoner:
    def __init__(
        self, logbook: Logbook, dates: PlanDates, last: Day, rounds: EarlierRounds | None, study: bool
    ) -> None:
        self.logbook, self.dates, self.last, self.rounds, self.study = logbook, dates, last, rounds, study
        self.follows_on = dates.start - 7 in logbook.weeks
        self._digest = cache(lambda duties: duties.digest(dates.start, last))
        self._due_by, self._since, self._rhythm = cache(due_by), cache(Duties.since), cache(self._usual_pattern)

    def standing(self, account: Account) -> Standing:
        row, register, first = account.instrument, self.logbook.register, self.dates.first
        duties = register.duties(row, min(account.start, first)).spells[-1]
        own = duties.own[-1]
        if self.rounds and row.pk in self.rounds.begun:
            first += 1
        known = self._known(account, first, own)
        first += first in known
        forgotten = self._was_forgotten(account, duties, known, first)
        due = self._due_by(duties, known)
        overdue = due is not None and due < first
        unplanned = self.study or (due or 0) >= self.logbook.today
        is_fresh = overdue and unplanned and not (known or forgotten or own.rule.is_interval)
        begun = (span.start for term in duties.in_force(first) for span in term.rule.spans(term.origin, first, first))
        read = tuple(between(known, min([*begun, *known[-1:], first]), max(known, default=0)))
        source = account.planned if self.follows_on else account.readings if own.rule.length > 7 else ()
        return Standing(
            self._since(duties, min(known[-1], first)) if known else duties,
            self._digest(register.duties(row)),
            tuple(term for term in duties.alerts if term.first <= self.last and first <= term.last),
            first,
            read,
            (overdue or forgotten) and not is_fresh,
            register.duties(row, first).spells[-1] if is_fresh else None,
            self._rhythm(own, source) if own.rule.weeks and not self.dates.revised else None,
            frozenset(self.rounds.tasks.get(row.pk, ()) if self.rounds else ()),
        )

    def _known(self, account: Account, first: Day, own: Term) -> Days:
        """The readings made, and those that the plans make before `first`. An interval counts from any `last_read`."""
        until = first - 1 if self.study else max(first - 1, self.logbook.today)
        made = account.readings if own.rule.is_interval and not self.study else between(account.readings, 0, until)
        return tuple(sorted({*made, *between(account.coming(self.logbook.today), 0, first - 1)}))

    def _was_forgotten(self, account: Account, duties: Duties, known: Days, first: Day) -> bool:
        """Whether a reading was planned or skipped since the last one, and none made before has taken its place."""
        last_read = known[-1] if known else 0
        days = {*between(account.planned, 0, first - 1), *(day for day, _reason in account.skips if day < first)}
        for day in (day for day in days if day > last_read and day >= duties.own[0].first):
            periods = [period for period in duties.periods(day, day) if day in period.days]
            if any(period.made(known) < period.readings for period in periods):
                return True
            if not periods and day - last_read >= duties.own[-1].rule.soonest:
                return True
        return False

    def _usual_pattern(self, own: Term, days: Days) -> Days | None:
        """The commonest allowed pattern of the last few cycles, so that one holiday does not shift it for good."""
        length, start = own.rule.length, self.dates.start
        ends = range(start, start - _CYCLES_REMEMBERED * length, -length)
        windows = (between(days, end - length, end - 1) for end in ends)
        seen = Counter(tuple(sorted((day - own.origin) % length + 1 for day in window)) for window in windows)
        return next((pattern for pattern, _count in seen.most_common() if pattern and own.rule.allows(pattern)), None)
