"""The search's parameters. All are measured against the problem's own lengths, so one set serves every problem."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from routing import preferences
from routing.search.encoding import Encoding
from routing.search.kernel.arrays import NONE


class Temperatures(NamedTuple):
    """Temperatures: a step that costs this much more is accepted about one time in three."""

    hot: float  # whole routes come and go
    warm: float  # routes keep their shape, and trade stops
    cold: float


class StepSize(NamedTuple):
    """What the steps are like."""

    fewest_removals: float
    trade_share: float


LONG = StepSize(6.0, 0.0)  # for shaping routes
SHORT = StepSize(2.7, 0.5)  # for settling which visit goes on which day


def set_step_size(control: np.void, step_size: StepSize) -> None:
    control["fewest_removals"], control["trade_share"] = step_size


def set_controls(encoding: Encoding, control: np.void) -> Temperatures:
    tasks, tables = encoding.tables.tasks, encoding.tables
    link = float(np.mean([link.length for link in encoding.problem.links if link.length] or [1.0]))
    trips = np.append(tasks["reach"][tables.open.any(axis=1)], link)
    route = 2 * float(trips.max())
    # One more visit of the least worth must pay for any detour and any penalty.
    worths = tasks["worth"][tasks["worth"] > 0]
    penalty = tables.options["penalty"].max(initial=0.0) + tasks["change_penalty"].max(initial=0.0)
    penalty += (tasks["reader_penalty"] + tasks["apart_penalty"]).max(initial=0.0)
    penalty += preferences.most_gain(encoding.problem, route, tasks["seconds"].max(initial=0.0))
    control["worth_price"] = (route + penalty) / worths.min() if len(worths) else 0.0
    # Prices start high, for a quick first plan. A fair one makes a whole shift too many cost two long routes.
    for name, limit in ("time_price", encoding.longest_shift), ("load_price", encoding.largest_load):
        fair = route / min(max(limit, 1e-6), 1e9)
        control[name], control[f"fair_{name}"] = 1000 * fair, fair
    control["forbidden_day"], control["has_preferences"] = NONE, encoding.prepared.has_preferences
    control["uneven_price"] = preferences.uneven_price(encoding.problem)
    control["free_share"], control["easing"] = preferences.FREE_SHARE, preferences.EASING
    set_step_size(control, LONG)
    hot = 0.3 * (route if len(worths) else float(trips.mean()))
    cold = 0.06 * link
    return Temperatures(max(hot, cold), max(hot / 5, cold), cold)
