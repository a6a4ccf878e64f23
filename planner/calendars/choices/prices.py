"""A set of days, and what its faults cost.

Costs are in trips: one trip is the walk to the farthest instrument and back, which is the most that dropping any one
reading could save. So a fault that costs more than one is accepted only for lack of room.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from planner.calendars.days import Day, Days

OFF_RHYTHM = 1.5
MOVED = 2.0
APART = 3.5  # from the rest of its named round
BREACH = 4.0
SHORT = 20.0
MISSED = 50.0

Moves = tuple[tuple[Day, Day], ...]


class Option(NamedTuple):
    """`moved` holds (day, due day) pairs. `lost` holds due days that get no reading.

    `harm` is the cost of being late, which grows with the instruments' priority. `uneven` counts the days by which
    the readings are off their best ones, and only tells equally short plans apart.
    """

    days: Days = ()
    cost: float = 0.0
    moved: Moves = ()
    lost: Days = ()
    harm: float = 0.0
    uneven: int = 0


def drift(days: Days, target: Days) -> float:
    """The cost of reading on `days` in place of `target`: so much a change, and a little more if it is far."""
    changed = [day for day in days if day not in target]
    shift = sum(min((abs(day - aim) for aim in target), default=0) for day in changed)
    return OFF_RHYTHM * max(len(changed), len(target) - len(days) + len(changed)) + 0.1 * shift


def moving_cost(moved: Moves) -> float:
    """Steep at first, so that the nearest day wins, then flat, so that no move is dearer than a miss."""
    return sum(MOVED + OFF_RHYTHM * min(abs(day - due), 7) + 0.05 * abs(day - due) for day, due in moved)


def early_cost(days: int) -> float:
    """Less than a breach, however early."""
    return MOVED + min(0.1 * days, 1.5)


def waiting_cost(days: int) -> float:
    """For working days that an overdue reading waits: each outweighs a change of plan, and all stay below a miss."""
    return min(3.0 * days, 20.0 + days, 40.0 + 0.02 * days)


def cheapest(options: Iterable[Option]) -> list[Option]:
    """Each set of days once, at its lowest cost, cheapest first."""
    best: dict[Days, Option] = {}
    for option in sorted(options, key=lambda option: (round(option.cost + option.harm, 6), option.uneven, option.days)):
        best.setdefault(option.days, option)
    return list(best.values())
