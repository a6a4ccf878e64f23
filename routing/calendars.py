"""What each kind of calendar allows, worked out without listing sets of days unless they are few."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from routing.problem import Calendar, Combinations, Periods, Spacing, Task


@dataclass(frozen=True)
class Match:
    """How a task's days fit its calendar. `combination` counts only for a calendar of combinations."""

    penalty: float = 0.0
    missed: int = 0
    combination: int = 0


def gaps(days: Sequence[int], horizon: int) -> list[int]:
    """Days since the visit before, for each of the sorted days. The horizon wraps round."""
    before = [days[-1] - horizon, *days] if days else []
    return [day - earlier for day, earlier in zip(days, before, strict=False)]


def match(calendar: Calendar, days: Sequence[int], horizon: int, miss_penalty: float | None = None) -> Match | None:
    """The cheapest way in which the calendar allows these sorted, different days, or None."""
    made = set(days)
    if isinstance(calendar, Periods):
        return Match() if all(len(made.intersection(p.days)) >= p.at_least for p in calendar.periods) else None
    if isinstance(calendar, Spacing):
        allowed = calendar.gap_range(horizon)
        return Match() if len(days) == calendar.visits and all(g in allowed for g in gaps(days, horizon)) else None
    fits = []
    for index, combination in enumerate(calendar.combinations):
        missed = len(combination) - len(made)
        if (missed == 0 or miss_penalty is not None) and made.issubset(combination):
            fits.append((calendar.penalty(index) + missed * (miss_penalty or 0.0), missed, index))
    return Match(*min(fits)) if fits else None


def visit_loads(task: Task, calendar: Calendar, days: Sequence[int], combination: int, horizon: int) -> list[float]:
    """The load collected on each of the sorted days."""
    if task.loads is not None and isinstance(calendar, Combinations):
        by_day = dict(zip(calendar.combinations[combination], task.loads[combination], strict=True))
        return [by_day[day] for day in days]
    if not task.daily_load:
        return [task.load] * len(days)
    twice = task.daily_loads(horizon) * 2
    spans = zip(days, gaps(days, horizon), strict=True)
    return [task.load + sum(twice[horizon + day - gap : horizon + day]) for day, gap in spans]


def day_sets(
    calendar: Calendar, horizon: int, *, within: Collection[int] | None = None, limit: int = 1_000
) -> list[tuple[int, ...]] | None:
    """The allowed sets of days that use only days `within`; None for periods, or for more than `limit` sets."""
    usable = frozenset(range(1, horizon + 1) if within is None else within)
    if isinstance(calendar, Periods):
        return None
    if isinstance(calendar, Spacing):
        found = list(islice(spaced_sets(calendar, horizon, usable), limit + 1))
    else:
        found = [tuple(sorted(days)) for days in calendar.combinations if usable.issuperset(days)]
    return found if len(found) <= limit else None


def can_be_met(calendar: Calendar, horizon: int, within: Collection[int]) -> bool:
    """Whether the calendar allows some set of days among these, with no visit missed."""
    if isinstance(calendar, Periods):
        return match(calendar, sorted(within), horizon) is not None
    return day_sets(calendar, horizon, within=within, limit=0) is None


def unavoidable_days(calendar: Calendar, horizon: int, within: Collection[int]) -> list[int]:
    """Days that every allowed set among these has. With very many sets, some such days may be left out."""
    if isinstance(calendar, Periods):
        usable = ((set(period.days).intersection(within), period.at_least) for period in calendar.periods)
        return sorted({day for days, at_least in usable if len(days) == at_least for day in days})
    sets = day_sets(calendar, horizon, within=within, limit=200)
    return sorted(set(sets[0]).intersection(*sets)) if sets else []


def visit_range(calendar: Calendar, horizon: int) -> tuple[int, int]:
    """Limits on the number of visits, with none missed: no allowed set has fewer, or more."""
    if isinstance(calendar, Spacing):
        return calendar.visits, calendar.visits
    if isinstance(calendar, Combinations):
        sizes = [len(days) for days in calendar.combinations] or [0]
        return min(sizes), max(sizes)
    taken: set[int] = set()
    apart = 0
    for period in sorted(calendar.periods, key=lambda period: len(period.days)):
        if period.at_least and taken.isdisjoint(period.days):
            taken.update(period.days)
            apart += period.at_least
    return max([apart, *(period.at_least for period in calendar.periods)]), horizon


def spaced_sets(calendar: Spacing, horizon: int, usable: frozenset[int]) -> Iterator[tuple[int, ...]]:
    """The allowed sets of usable days, one by one: there may be millions."""
    if calendar.visits == 0:
        yield ()
    elif calendar.visits <= len(usable):
        steps = calendar.gap_range(horizon)
        for first in sorted(usable):
            yield from _extend((first,), _viable_days(calendar.visits, first, steps, horizon, usable), steps)


def _viable_days(visits: int, first: int, steps: range, horizon: int, usable: frozenset[int]) -> list[int]:
    """For each visit, as bits, the days from which the cycle can still close. So listing meets no dead end."""
    usable_bits = sum(1 << day for day in usable)
    viable = [1 << (first + horizon)]
    while len(viable) <= visits:
        earlier = 0
        for step in steps if viable[-1] else ():
            earlier |= viable[-1] >> step
        viable.append(earlier >> first << first & usable_bits)
    return viable[:0:-1]


def _extend(days: tuple[int, ...], viable: list[int], steps: range) -> Iterator[tuple[int, ...]]:
    if not viable[len(days) - 1] >> days[-1] & 1:
        return
    if len(days) == len(viable):
        yield days
        return
    for step in steps:
        yield from _extend((*days, days[-1] + step), viable, steps)
