"""A few good plans that differ, and new starts made of the days of two of them."""

from __future__ import annotations

import threading
from typing import NamedTuple

import numpy as np

from routing.search.annealer import SavedSolution
from routing.search.kernel.arrays import NONE, Array, Tables

_SIZE = 12
_DISTINCT = 0.4  # the share of their legs in which plans should differ at first. It falls to nothing by the end.
_PATIENCE = 70  # plans in a row that better neither the best nor the median, before all but the best make way
# Shares of the time for crossover, which `progress` counts from 0 to 1.
_FILLING = 0.4  # at most, for each filling of the population
_LAST_RESET = 0.75


class _Member(NamedTuple):
    rank: tuple[float, float]
    visits: Array
    days: Array  # of each visit
    legs: frozenset[tuple[int, int, int]]  # a day, and two spots that follow each other on it

    def distance_to(self, other: _Member) -> float:
        return 1 - len(self.legs & other.legs) / max(len(self.legs), len(other.legs), 1)


def _survivors(members: list[_Member], distinct: float) -> list[_Member]:
    """The best first. Of one too many, drop the worst that is too like a better one; failing that, the worst of all."""
    members = sorted(members, key=lambda member: member.rank)
    if len(members) > _SIZE:
        alike = (
            place
            for place in range(_SIZE, 0, -1)
            if any(members[place].distance_to(better) < distinct for better in members[:place])
        )
        del members[next(alike, _SIZE)]
    return members


class Population:
    """Shared by all threads."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._members: list[_Member] = []  # the best first
        self._reset_at, self._without_gain = 0.0, 0
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._members)

    def add(self, saved: SavedSolution, progress: float) -> None:
        member = self._member(saved)
        with self._lock:
            old, new = self._members, _survivors([member, *self._members], max(_DISTINCT * (1 - progress), 1e-9))
            gained = len(old) < _SIZE or any(new[place].rank < old[place].rank for place in (0, _SIZE // 2))
            self._members, self._without_gain = new, 0 if gained else self._without_gain + 1
            if self._without_gain >= _PATIENCE and progress < _LAST_RESET:
                self._members, self._reset_at = new[:1], progress

    def child(self, random: np.random.Generator, progress: float) -> Array | None:
        """The visits of one plan on a run of days, and of another on the rest. None until the population is full."""
        members = self._members
        if len(members) < 2 or (len(members) < _SIZE and progress < self._reset_at + _FILLING):
            return None
        one, other = (members[place] for place in random.choice(len(members), 2, replace=False))
        used = np.union1d(one.days, other.days)
        run = np.roll(used, random.integers(max(1, len(used))))[: 1 + random.integers(max(1, len(used) // 2))]
        return np.concatenate((one.visits[np.isin(one.days, run)], other.visits[~np.isin(other.days, run)]))

    def _member(self, saved: SavedSolution) -> _Member:
        _, spots, routes = saved.visits.T
        days = self._tables.shifts["day"][routes]
        before = np.where(np.diff(routes, prepend=NONE) == 0, np.roll(spots, 1), NONE)
        legs = np.column_stack((days, np.minimum(before, spots), np.maximum(before, spots)))[before != spots]
        return _Member(saved.rank, saved.visits, days, frozenset(map(tuple, legs.tolist())))
