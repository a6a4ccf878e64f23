"""Groups of neighbouring tasks that the weekly problem moves as one, so that a step moves much of a gallery."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from routing.search.encoding import Encoding
from routing.search.kernel.arrays import Array

# In units of the network's length for each place of work.
_WEEKLY_RADIUS, _RARE_RADIUS, _MOVED_RADIUS = 0.65, 3.2, 3.2
_MOST_SHARE = 0.07  # of a route
_WEEKLY = 0.9  # of the weeks


class TaskCluster(NamedTuple):
    members: list[int]  # the most frequent first
    stands_at: int  # a task, whose place it takes


def merge_tasks(encoding: Encoding, kinds: Sequence[Hashable | None], shares: Array) -> list[TaskCluster]:
    """Only tasks of one kind merge, and one with no kind stays as it is. `shares`: of the weeks in which each is read.

    A group of rare tasks stands at the nearest weekly one, since it does not draw a route to itself every week.
    """
    tables, walks = encoding.tables, encoding.tables.walks["outward"][0]
    spots, members = tables.spots, encoding.places.members
    a, b, half = spots["a"], spots["b"], np.minimum(spots["forth"], spots["back"]) / 2
    unit = sum(link.length for link in encoding.problem.links) / max(1, len(spots) - 1)
    bulk, is_weekly = (tables.tasks["bulk"] * shares).tolist(), (shares >= _WEEKLY).tolist()
    groups, taken = [], set()
    for seed in np.lexsort((-tables.tasks["reach"], -shares.round(1))).tolist():
        if seed in taken:
            continue
        taken.add(seed)
        group, held, stands_at = [seed], bulk[seed], seed if is_weekly[seed] else None
        spot = tables.tasks["spot"][seed]
        near = tables.near[spot]
        apart = np.minimum.reduce([walks[one[spot], other[near]] for one in (a, b) for other in (a, b)])
        apart = np.where(near == spot, 0.0, apart + half[near] + half[spot]) / (unit or 1.0)
        for distance, other in sorted(zip(apart.tolist(), near.tolist(), strict=True)) if kinds[seed] else ():
            if distance > (_MOVED_RADIUS if stands_at is None else _RARE_RADIUS):
                break
            for task in members[other]:
                stands_at = task if stands_at is None and is_weekly[task] else stands_at
                is_near = distance <= (_WEEKLY_RADIUS if is_weekly[task] else _RARE_RADIUS)
                if is_near and task not in taken and kinds[task] == kinds[seed] and held + bulk[task] <= _MOST_SHARE:
                    taken.add(task)
                    group.append(task)
                    held += bulk[task]
        groups.append(TaskCluster(group, seed if stands_at is None else stands_at))
    return groups
