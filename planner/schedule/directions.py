"""A round as turn-by-turn steps. Plain walking is told in one step for as long as the way is obvious."""

from __future__ import annotations

import datetime as dt
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from django.utils.translation import gettext as _

from planner.schedule.types import Leg, Point, Round, SiteMap, Stop
from routing.words import number

Turn = Literal["", "straight", "bear left", "bear right", "left", "right", "back"]

_STRAIGHT_DEGREES = 20
_BEAR_DEGREES = 55
_SHARP_DEGREES = 170  # past this, left and right cannot be told apart
_SHORTEST_M = 0.3  # a shorter stretch, as of a lift seen from above, points nowhere


@dataclass(frozen=True, slots=True)
class Direction:
    """Some legs to walk, a reading pass (one leg and its stop), or a halt at a junction (a stop and no leg)."""

    at: dt.time
    turn: Turn
    legs: tuple[Leg, ...]
    stop: Stop | None = None


class Stage(NamedTuple):
    way: list[str]
    stop: Stop | None
    instruction: str


def directions(round_: Round, site_map: SiteMap) -> list[Direction]:
    ways = Counter(end for gallery in site_map.galleries.values() for end in (gallery.start, gallery.end))
    halts: dict[int, list[Direction]] = {}
    for stop in round_.stops:
        if stop.junction:
            halts.setdefault(stop.leg, []).append(Direction(stop.at, "", (), stop))
    steps = halts.get(-1, [])
    for index, leg in enumerate(round_.legs):
        turn = _turn(round_.legs[index - 1], leg, site_map.schematic) if index else ""
        if leg.stop is None and steps and _carries_on(steps[-1], leg, turn, ways[leg.start]):
            steps[-1] = Direction(steps[-1].at, steps[-1].turn, (*steps[-1].legs, leg))
        else:
            steps.append(Direction(leg.leaves, turn, (leg,), round_.stops[leg.stop - 1] if leg.stop else None))
        steps += halts.get(index, [])
    return steps


def stages(round_: Round, site_map: SiteMap) -> list[Stage]:
    """Each stop with the way to it; last, the way back, with no stop."""
    found: list[Stage] = []
    way: list[str] = []
    for step in directions(round_, site_map):
        if step.stop is None:
            way.append(instruction(step))
        else:
            found.append(Stage(way, step.stop, instruction(step)))
            way = []
    return [*found, Stage(way, None, "")]


def instruction(step: Direction) -> str:
    """`Turn left. Walk along G1 to B.`"""
    if not step.legs:
        return _("Read at %s.") % (step.stop.place if step.stop else "")
    first, last = step.legs[0], step.legs[-1]
    names = [leg.gallery for leg in step.legs]
    way = ", ".join(names if len(names) <= 4 else [*names[:2], "…", names[-1]])
    words = _("Read along %(way)s to %(end)s.") if step.stop and first.kind == "gallery" else _verb(step.legs)
    if step.stop and first.driven:
        words = _("Drive and read along %(way)s to %(end)s.")
    end = last.end if last.turn_at_m is None else _("chainage %s m, and no further") % number(last.turn_at_m)
    return " ".join(filter(None, [_turn_words(step.turn), words % {"way": way, "end": end}]))


def _verb(legs: Sequence[Leg]) -> str:
    kind, rise = legs[0].kind, _rise(legs[0])
    if legs[0].driven:
        return _("Drive along %(way)s to %(end)s.")
    if kind == "lift":
        return _("Go by lift (%(way)s) to %(end)s.")
    if kind in ("stairs", "ladder") and rise:
        return _("Go up %(way)s to %(end)s.") if rise > 0 else _("Go down %(way)s to %(end)s.")
    return _("Walk along %(way)s to %(end)s.")


def _turn_words(turn: Turn) -> str:
    return {
        "": "",
        "straight": _("Straight on."),
        "bear left": _("Bear left."),
        "bear right": _("Bear right."),
        "left": _("Turn left."),
        "right": _("Turn right."),
        "back": _("Turn back."),
    }[turn]


def _rise(leg: Leg) -> int:
    return (leg.climb_m > leg.descent_m) - (leg.climb_m < leg.descent_m)


def _carries_on(step: Direction, leg: Leg, turn: Turn, ways: int) -> bool:
    if step.stop or turn == "back" or step.legs[-1].kind != leg.kind:
        return False
    if leg.kind in ("stairs", "ladder", "lift"):
        return _rise(step.legs[-1]) == _rise(leg)
    return ways == 2 or turn == "straight"


def _turn(before: Leg, after: Leg, schematic: bool) -> Turn:
    if before.gallery == after.gallery and before.forwards != after.forwards:
        return "back"
    behind, ahead = next(_bearings(before.path[::-1]), None), next(_bearings(after.path), None)
    # Nothing says which way someone faces as they step out of a lift or off a ladder.
    if schematic or behind is None or ahead is None or {before.kind, after.kind} & {"lift", "ladder"}:
        return ""
    angle = (ahead - behind) % 360 - 180
    if abs(angle) <= _STRAIGHT_DEGREES:
        return "straight"
    if abs(angle) <= _BEAR_DEGREES:
        return "bear left" if angle > 0 else "bear right"
    return "" if abs(angle) >= _SHARP_DEGREES else "left" if angle > 0 else "right"


def _bearings(path: Sequence[Point]) -> Iterator[float]:
    for a, b in pairwise(path):
        if math.dist(a[:2], b[:2]) >= _SHORTEST_M:
            yield math.degrees(math.atan2(b[1] - a[1], b[0] - a[0]))
