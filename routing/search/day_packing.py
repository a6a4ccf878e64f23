"""A start that packs the work into few days.

Routes of one day trade stops freely, so a packed plan can often do with one route fewer. A hot search spreads the
work over all days, and small steps never gather it again.
"""

from __future__ import annotations

import numpy as np

from routing.search.kernel.arrays import LISTED, PERIODS, Array, Tables


def few_days(tables: Tables, routes: float, route_cap: int, random: np.random.Generator) -> Array:
    """A random small set of days, as a mask, that meets every calendar and has shifts for so many routes."""
    used = np.zeros(len(tables.days), bool)
    shifts = np.minimum(tables.days["last"] - tables.days["first"], route_cap)
    price = np.where(shifts > 0, random.uniform(1, 2, len(used)), np.inf)
    examples = tables.tasks[np.unique(tables.tasks["calendar"], return_index=True)[1]]
    for task in examples[np.argsort(-examples["fewest"], kind="stable")]:
        options = tables.options[task["first"] : task["last"]]
        sets = [tables.option_days[option["first"] : option["last"]] for option in options]
        if task["kind"] == PERIODS:
            for option, days in zip(options, sets, strict=True):
                used[days[np.argsort(np.where(used, 0, price)[days])[: option["at_least"]]]] = True
        elif task["kind"] == LISTED and sets:
            used[min(sets, key=lambda days: price[days[~used[days]]].sum())] = True
        else:
            used[:] = True
    for day in np.argsort(price):
        used[day] |= shifts[used].sum() < routes
    return used
