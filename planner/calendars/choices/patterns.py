"""The patterns of days that a rule allows in one cycle."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, islice
from random import Random

from planner.calendars.days import Days
from planner.calendars.rule import Rule
from routing import calendars
from routing.problem import Combinations, Period, Periods, Spacing

MOST_PATTERNS = 200
"""A rule that allows more sets of days than this in one cycle is not listed in full."""


@dataclass(frozen=True)
class Patterns:
    sets: tuple[Days, ...]
    complete: bool = True


@lru_cache(maxsize=256)
def patterns(rule: Rule, within: frozenset[int]) -> Patterns:
    """The sets of days of one cycle that use only days `within`: all of them, or a repeatable sample."""
    if isinstance(rule.cycle, Combinations):
        return Patterns(tuple(days for days in rule.cycle.combinations if within.issuperset(days)))
    if isinstance(rule.cycle, Spacing):
        listed = calendars.day_sets(rule.cycle, rule.length, within=within, limit=MOST_PATTERNS)
        if listed is not None:
            return Patterns(tuple(listed))
        return Patterns(_distinct(_evenly_spaced(rule.cycle, rule.length, sorted(within))), complete=False)
    if isinstance(rule.cycle, Periods) and calendars.can_be_met(rule.cycle, rule.length, within):
        periods = sorted(rule.cycle.periods, key=lambda period: len(period.days))
        ways = math.prod(math.comb(len(within.intersection(p.days)), p.at_least) for p in periods)
        if ways <= MOST_PATTERNS:
            return Patterns(_distinct(_just_enough(periods, within)))
        return Patterns(_distinct(_spread_out(periods, within)), complete=False)
    return Patterns(())


def _distinct(sets: Iterator[Days]) -> tuple[Days, ...]:
    return tuple(islice(dict.fromkeys(sets), MOST_PATTERNS))


def _just_enough(periods: list[Period], within: frozenset[int]) -> Iterator[Days]:
    sets: list[frozenset[int]] = [frozenset()]
    for period in periods:
        usable = within.intersection(period.days)
        sets = [
            days.union(more)
            for days in sets
            for more in combinations(sorted(usable - days), max(0, period.at_least - len(days & usable)))
        ]
    return (tuple(sorted(days)) for days in sets)


def _spread_out(periods: list[Period], within: frozenset[int]) -> Iterator[Days]:
    random = Random(0)
    for _ in range(MOST_PATTERNS):
        days: set[int] = set()
        for period in periods:
            free = sorted(within.intersection(period.days) - days)
            short = period.at_least - len(days.intersection(period.days))
            offset = random.randrange(len(free)) if free else 0
            days.update(free[(offset + step * len(free) // short) % len(free)] for step in range(short))
        yield tuple(sorted(days))


def _evenly_spaced(spacing: Spacing, length: int, usable: list[int]) -> Iterator[Days]:
    """From each first day, the allowed sets that lie closest to even steps, a little shaken."""
    random, steps, stride = Random(0), spacing.gap_range(length), length / spacing.visits

    def extend(days: Days, shake: float, dead: set[tuple[int, int]]) -> Days | None:
        if len(days) == spacing.visits:
            return days if days[0] + length - days[-1] in steps else None
        ideal = days[0] + len(days) * stride + random.uniform(-shake, shake)
        for day in sorted((day for day in usable if day - days[-1] in steps), key=lambda day: abs(day - ideal)):
            if (len(days), day) not in dead and (found := extend((*days, day), shake, dead)):
                return found
            dead.add((len(days), day))
        return None

    firsts = [day for day in usable if day <= usable[0] + max(stride, 7)]
    dead_ends: dict[int, set[tuple[int, int]]] = {first: set() for first in usable}
    for shake in (0.0, 1.0, 1.0, 2.0, 2.0, 3.0):
        found = [extend((first,), shake, dead_ends[first]) for first in firsts]
        if not any(found):
            found = [extend((first,), shake, dead_ends[first]) for first in usable]
        yield from filter(None, found)
