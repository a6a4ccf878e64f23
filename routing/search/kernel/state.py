"""The kernel's data: the problem as tables, a solution, and the scratch space of one search.

A *spot* is a place with work: a link or a node, or under `same_direction` one way of a link. A route is a
sequence of *stops*, one for each spot, at which all of its tasks on that spot are read in one pass.
A pair of fields `first`, `last` is a half-open range of rows in another table.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
NONE = -1
LISTED, SPACED, PERIODS = range(3)
ABSENT = 1e30  # the cost of a task that has found no place: above that of any plan
ROUNDING = 5e-7  # half of what the checker forgives


def _record(whole: str = "", real: str = "") -> np.dtype[Any]:
    fields = [(name, "f8") for name in real.split()] + [(name, "i4") for name in whole.split()]
    return np.dtype(fields, align=True)


TASK = _record(
    # first, last: its options. pile: a row of piles. loads: where its own loads start. fewest, most: visits.
    whole="spot spots device calendar kind first last penalised fewest most min_gap max_gap pile loads"
    " usual_first usual_last",
    # worth: coverage lost with each visit fewer than `most`. reach: its round trip. bulk: its share of a route.
    real="seconds load miss_penalty change_penalty worth reach bulk",
)
OPTION = _record(whole="first last at_least", real="penalty")  # a combination or a period, in option_days
SPOT = _record(whole="a b first last", real="forth back")  # its two places, tasks, and length each way
SHIFT = _record(whole="day reader network fixed", real="pace seconds capacity carry")
DAY = _record(whole="first last network")  # its shifts


class Tables(NamedTuple):
    """The problem. Never written to, so searches share it."""

    tasks: Array
    options: Array
    option_days: Array
    loads: Array
    piles: Array  # [pile, day]: load made before that day, over two horizons
    usual: Array  # routes
    open: Array  # [task, day]: whether anybody could read it
    spots: Array
    spot_tasks: Array
    near: Array  # [spot, rank]: the nearest spots, itself first
    walks: Array  # [network, place, other place, 0 from the other or 1 to it]; routes start and end at place 0
    shifts: Array  # one for each route
    days: Array
    weights: Array  # [reader, device]; infinite where it may not be used
    stock: Array  # [day, device]


ROUTE = _record(whole="size stale", real="length seconds load kit_weight overtime overload")
# ahead_*: from the office to the end of this stop, walked that way. behind_*: from its start to the office.
STOP = _record(whole="spot a b", real="ahead_forth ahead_back behind_forth behind_back")
PLACEMENT = _record(whole="spot visits absent", real="penalty lost")
TOTALS = _record(whole="absent overtimes overloads", real="distance penalty lost overtime overload")


class Solution(NamedTuple):
    """Keeps to kits, stocks and calendars, but may overrun shifts and loads, and leave tasks absent."""

    routes: Array
    stops: Array  # [route, position]; the office stands at 0 and at size + 1
    kits: Array  # [route, device]: visits that need it
    out: Array  # [day, device]: routes that carry it; the last column counts all routes
    placements: Array  # one for each task
    route_of: Array  # [task, day]
    load_of: Array  # [task, day]
    totals: Array  # one row


class Journal(NamedTuple):
    """What differs between two solutions. Each list holds its length at 0; the marks tell what is in it."""

    routes: Array
    route_marks: Array
    tasks: Array
    task_marks: Array


OFFER = _record(whole="stamp route position strict", real="cost load")  # the best place for a visit on one day
DETOUR = _record(whole="stamp position near", real="length")  # the same, in one route
PICK = _record(whole="route position")
CONTROL = _record(
    whole="stamp queued shunned_day route_cap found steps in_time in_load",
    real="time_price load_price worth_price least_time_price least_load_price"
    " removals string feasible_share whole_share",
)


class Scratch(NamedTuple):
    control: Array  # one row
    random: Array
    queue: Array  # tasks that wait to be placed
    queue_keys: Array
    waiting: Array  # for each task: whether it is queued
    offers: Array
    detours: Array
    picks: Array  # for each day: where the task being placed is to go
    draft: Array  # the same, while a calendar is being worked out
    needs: Array  # for each period
    chain_costs: Array  # [visit, days after the first], for spacing
    chain_links: Array
    changes: Journal  # since the last accepted step
