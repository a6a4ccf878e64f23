"""The search's parameters. All are measured against the problem's own lengths, so one set serves every problem."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from routing import preferences
from routing.search.encoding import Encoding
from routing.search.kernel.arrays import NONE, Moves


class Temperatures(NamedTuple):
    """Temperatures: a step that costs this much more is accepted about one time in three."""

    hot: float  # whole routes come and go
    warm: float  # routes keep their shape, and trade stops
    cold: float


class Part(NamedTuple):
    """How a part of a solution is annealed."""

    visits: int
    steps: int  # for each of its tasks
    hot: float  # over the warm temperature
    cold: float
    in_time: float  # how strongly its routes keep to neighbouring days


USUAL = Moves()  # for shaping routes
SHORT = Moves(fewest_removals=2.7, trade=0.5)  # for settling which visit goes on which day
WEEKLY = Moves(  # for long, full routes of merged tasks
    fewest_removals=6.0,
    place=0.07,
    swap=0.08,
    one_device=0.08,
    one_calendar=0.1,
    whole=0.85,
    one_day=0.35,
    by_frequency=0.7,
    in_order=0.4,
    valid_share=0.05,
    least_price=0.2,
)
UNFOLDED = WEEKLY._replace(
    fewest_removals=5.0, swap=0.03, frequent=0.3, valid_share=0.2
)  # for letting the weeks differ
WEEKLY_PART = Part(visits=300, steps=30, hot=1.5, cold=0.25, in_time=0.0)
WHOLE_PART = Part(visits=1_200, steps=25, hot=0.3, cold=0.05, in_time=2.0)
MILD_PRICE = 2.0  # over the fair one; a high price would tear a good solution apart to mend a small overrun
_NEIGHBOURS = 16
# Past all three, a visit is offered only to routes nearby. In a smaller problem that loses more than its speed gains.
_CROWDED_ROUTES, _CROWDED_VISITS = 12, 300  # on one day
_MANY_VISITS = 1_000  # in all


def set_moves(control: np.void, moves: Moves) -> None:
    for name, value in moves._asdict().items():
        control[name] = value


def set_prices(control: np.void, over_fair: float) -> None:
    for name in "time_price", "load_price":
        control[name] = over_fair * control[f"fair_{name}"]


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
    shifts = tables.days["last"] - tables.days["first"]
    enough = max(_MANY_VISITS, _CROWDED_VISITS * int(np.count_nonzero(shifts)))
    is_crowded = shifts.max() >= _CROWDED_ROUTES and tasks["fewest"].sum() >= enough
    control["neighbours"] = min(_NEIGHBOURS, tables.near.shape[1]) if is_crowded else 0
    control["rare_visits"] = max(1, 0.6 * len(shifts) / preferences.WEEK)
    set_moves(control, USUAL)
    hot = 0.3 * (route if len(worths) else float(trips.mean()))
    cold = 0.06 * link
    return Temperatures(max(hot, cold), max(hot / 5, cold), cold)
