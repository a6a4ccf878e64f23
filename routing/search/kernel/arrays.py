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


def _record(whole: str = "", real: str = "", places: str = "") -> np.dtype[Any]:
    kinds = (real, "f8"), (whole, "i8"), (places, "u4")
    fields = [(name, kind) for names, kind in kinds for name in names.split()]
    return np.dtype(fields, align=True)


TASK = _record(
    # first, last: its options. pile: a row of piles. loads: where its own loads start. fewest, most: visits.
    whole="spot spots device calendar kind first last penalised fewest most min_gap max_gap pile loads"
    " usual_first usual_last"
    # turns_*: its usual readers, in `usual`. bundle_*: all tasks joined to it by `read_with`. depth: its leaders.
    " turns_first turns_last most_readers leader bundle_first bundle_last depth",
    # worth: coverage lost with each visit fewer than `most`. reach: its round trip. bulk: its share of a route.
    real="seconds load miss_penalty change_penalty reader_penalty apart_penalty worth reach bulk",
)
OPTION = _record(whole="first last at_least", real="penalty")  # a combination or a period, in option_days
# Its tasks, its length each way, and its two ends. `mark` is `a`, or place 0 for any end at the office.
SPOT = _record(whole="first last", real="forth back", places="a b mark")
WALK = np.dtype([("inward", "f4"), ("outward", "f4")], align=True)  # from the other place, and to it
# turn: the reader, as `preferences.turn_of` counts them. weakness: 0 for the reader who can do most, up to 1.
SHIFT = _record(whole="day week reader turn network fixed", real="pace seconds capacity carry weakness")
DAY = _record(whole="first last week")  # its shifts


class Tables(NamedTuple):
    """The problem. Never written to, so searches share it."""

    tasks: Array
    options: Array
    option_days: Array
    loads: Array
    piles: Array  # [pile, day]: load made before that day, over two horizons
    usual: Array  # routes, or turns
    bundles: Array  # tasks
    hours: Array  # [week, reader]: seconds in free shifts
    open: Array  # [task, day]: whether anybody could read it
    spots: Array
    spot_tasks: Array
    near: Array  # [spot, rank]: the nearest spots, itself first
    walks: Array  # [network, place, other place]; routes start and end at place 0
    shifts: Array  # one for each route
    days: Array
    weights: Array  # [reader, device]; infinite where it may not be used
    stock: Array  # [day, device]


# stale_first, stale_last: the stops that have changed since it was labelled; stale_first is 0 if none has.
ROUTE = _record(whole="size stale_first stale_last", real="length seconds time load kit_weight overtime overload")
# ahead_*: from the office to the end of this stop, walked that way. behind_*: from its start to the office.
# to_mark, from_mark: the same, to and from its mark, whichever way it is walked.
STOP = _record(real="ahead_forth ahead_back behind_forth behind_back to_mark from_mark", places="spot a b mark")
# turn: the reader whom its next visits are to have, if any. preference: what its readers and its company cost.
PLACEMENT = _record(whole="spot visits absent turn", real="penalty lost preference")
TOTALS = _record(whole="absent overtimes overloads", real="distance penalty uneven lost overtime overload")


class Solution(NamedTuple):
    """Keeps to kits, stocks and calendars, but may overrun shifts and loads, and leave tasks absent."""

    routes: Array
    stops: Array  # [route, position]; the office stands at 0 and at size + 1
    kits: Array  # [route, device]: visits that need it
    out: Array  # [day, device]: routes that carry it; the last column counts all routes
    placements: Array  # one for each task
    route_of: Array  # [task, day]
    load_of: Array  # [task, day]
    worked: Array  # [week, reader]: seconds
    totals: Array  # one row


class Journal(NamedTuple):
    """What differs between two solutions. Each list holds its length at 0; the marks tell what is in it."""

    routes: Array
    route_marks: Array
    tasks: Array
    task_marks: Array


class Moves(NamedTuple):
    """What the steps are like. All but the first and the last are shares of the steps."""

    fewest_removals: float = 6.0
    trade: float = 0.0  # two days trade visits
    place: float = 0.15  # all tasks near one place are removed
    swap: float = 0.03  # two readers first swap routes
    one_device: float = 0.15  # only tasks with the seed's device are removed
    one_calendar: float = 0.2
    whole: float = 0.6  # tasks leave all their days
    frequent: float = 1.0  # frequent tasks may do so too
    one_day: float = 0.5  # strings come from one day's routes
    by_frequency: float = 0.3  # frequent tasks return first
    in_order: float = 0.0  # tasks return in the order of their removal, or against it
    valid_share: float = 0.3  # that each limit is to be kept in
    least_price: float = 0.1  # of an overrun, over the fair one


OFFER = _record(whole="stamp route position strict", real="cost load")  # the best place for a visit on one day
DETOUR = _record(whole="stamp search position", real="length")  # in one route; with no position, a lower limit
PICK = _record(whole="route position")
CONTROL = _record(
    # appended: of the visits taken up, so many go to the end of their routes, and the rest to their cheapest positions.
    # neighbours: if not 0, a visit is offered first to the routes that stop at so many nearest spots.
    # searches: counts the days searched. found: how often `best` has improved.
    # in_time, in_load: of the last `steps`, those that overran nothing.
    whole="stamp queued forbidden_day has_preferences appended neighbours searches focused found steps in_time in_load",
    # removals: about how many tasks this step removes.
    # most_visits: a task with more keeps its days in this step. It is either the horizon or `rare_visits`.
    # relief: the most that the visit being offered could do for even loads.
    real="removals most_visits rare_visits worth_price time_price load_price fair_time_price fair_load_price"
    " uneven_price free_share easing relief " + " ".join(Moves._fields),
)


class Scratch(NamedTuple):
    control: Array  # one row
    random: Array
    caps: Array  # for each day: the most routes allowed
    focus: Array  # the tasks around which steps are made; `control.focused` counts them
    queue: Array  # tasks that wait to be placed
    queue_keys: Array
    waiting: Array  # for each task: whether it is queued
    offers: Array
    detours: Array
    picks: Array  # for each day: where the task being placed is to go
    draft: Array  # the same, while a calendar is being worked out
    needs: Array  # for each period
    levels: Array  # for each week: the share of its hours that the crew works, as last accepted
    turns: Array  # for each reader: a count
    chain_costs: Array  # [visit, days after the first], for spacing
    chain_links: Array
    changes: Journal  # since the last accepted step


class Memory(NamedTuple):
    """All that one search works on."""

    data: Tables
    current: Solution
    accepted: Solution  # the last one accepted
    best: Solution  # the best that is valid
    scratch: Scratch
    unsaved: Journal  # what `current` has changed since it was `best`
