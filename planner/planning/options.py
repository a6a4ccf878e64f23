"""The sets of days on which a task may be read, and what each costs.

Days are numbered as in the Problem; those before the plan are 0 and below. Costs are in trips: one trip is the walk to
the farthest instrument and back, which is the most that dropping any one reading could save.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from planner.planning.rules import Days, Rule

OFF_RHYTHM = 1.5
MOVED = 2.0
MISSED = 50.0


@dataclass(frozen=True)
class Setting:
    """All that decides a task's options. Tasks with equal settings share one calendar in the Problem."""

    rule: Rule
    first: int  # the first day that is still open
    last: int
    origin: int  # a Monday on which a cycle starts
    workable: frozenset[int]
    weekdays: frozenset[int]  # on which it could be read in a week with no absence; Monday is 1
    unusual: frozenset[int] = frozenset()  # days with an absence or an alert, whose cycles may leave the rhythm
    read: Days = ()  # the due days of earlier readings; a reading brought forward may be due after `first`
    owed: Days = ()  # due before `first`, and put off to a day that is still open
    excused: frozenset[int] = frozenset()  # past days on which an alert level took over from this calendar
    last_read: int | None = None
    rhythm: Days | None = None  # the pattern of the published plan that this one follows
    wanted: Days | None = None  # the open days in the plan that is being revised
    may_be_late: bool = False
    pause: int = 0  # days after `last` on which the next plan could not read it either


class Option(NamedTuple):
    """`moved` holds (day, due day) pairs. `lost` holds due days for which no day at all is free."""

    days: Days = ()
    cost: float = 0.0
    moved: tuple[tuple[int, int], ...] = ()
    lost: Days = ()


def drift(days: Days, target: Days) -> float:
    """The cost of reading on `days` in place of `target`: so much a change, and a little more if it is far."""
    changed = [day for day in days if day not in target]
    shift = sum(min((abs(day - aim) for aim in target), default=0) for day in changed)
    return OFF_RHYTHM * max(len(changed), len(target) - len(days) + len(changed)) + 0.1 * shift


def moving_cost(moved: tuple[tuple[int, int], ...]) -> float:
    """Steep at first, so that the nearest day wins, then flat, so that no move is dearer than a miss."""
    return sum(MOVED + lateness(abs(day - due)) for day, due in moved)


def lateness(days: int) -> float:
    return OFF_RHYTHM * min(days, 7) + 0.05 * days


def cheapest(options: list[Option]) -> list[Option]:
    """Each set of days once, at its lowest cost, cheapest first."""
    best: dict[Days, Option] = {}
    for option in sorted(options, key=lambda option: (round(option.cost, 6), option.days)):
        best.setdefault(option.days, option)
    return list(best.values())
