"""The better half of every difference between two solutions that have much in common."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from routing.search.annealer import SavedSolution
from routing.search.kernel.arrays import Array


def best_of_both(one: SavedSolution, other: SavedSolution) -> Array | None:
    """Routes between which a task has moved are taken together, from one side. None if one side wins everywhere.

    Only lengths and calendars are weighed, and devices may run short, so the visits must be taken up and judged.
    """
    routes, tasks = len(one.lengths), len(one.penalties)
    moved = np.setxor1d(*(side.visits[:, 0] * routes + side.visits[:, 2] for side in (one, other)))
    links = coo_array((np.ones(len(moved)), (moved % routes, routes + moved // routes)), shape=(routes + tasks,) * 2)
    _count, part = connected_components(links, directed=False)
    gains = np.bincount(part, np.concatenate((one.lengths - other.lengths, one.penalties - other.penalties)))
    if gains.min() > -1e-6 or gains.max() < 1e-6:
        return None
    from_other = gains[part[:routes]] > 0
    return np.concatenate((one.visits[~from_other[one.visits[:, 2]]], other.visits[from_other[other.visits[:, 2]]]))
