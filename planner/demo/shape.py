"""The demo's galleries: an arch dam in a U-shaped valley, with the reservoir to the north.

A place in the dam is a level and a station. Stations count from the middle of the arch, negative to the west.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

Point = tuple[float, float, float]

OFFICE = "Office"
_RADIUS = 230.0
_STATION_ANGLE = math.radians(10)


class Level(NamedTuple):
    name: str
    elevation: float
    reach: int  # stations on each side
    setback: float  # metres downstream of the crest


class DemoWay(NamedTuple):
    name: str
    start: str
    end: str
    kind: str = "gallery"
    bends: tuple[Point, ...] = ()
    part: str = ""


_LEVELS = _CREST, _UPPER, _MIDDLE, _LOWER, _BASE = (
    Level("Crest", 420, 5, 0),
    Level("Upper", 384, 4, 17),
    Level("Middle", 353, 3, 34),
    Level("Lower", 328, 2, 51),
    Level("Base", 310, 1, 68),
)
_BANKS = {"West": -1, "East": 1}


def junctions() -> dict[str, Point]:
    places = {_junction(level, station): _point(level, station) for level in _LEVELS for station in _stations(level)}
    for bank, side in _BANKS.items():
        places |= {f"{bank} adit end {level.elevation}": _adit(level, side)[-1] for level in (_UPPER, _MIDDLE, _LOWER)}
    return places | {
        OFFICE: (-228.0, 112.0, _CREST.elevation),
        "Powerhouse west": (-39.0, 98.0, 298),
        "Powerhouse east": (39.0, 98.0, 298),
    }


def ways() -> list[DemoWay]:
    return [
        DemoWay("Office road", OFFICE, _junction(_CREST, -_CREST.reach), "road", ((-206.0, 122.0, _CREST.elevation),)),
        *_arches(),
        *_shafts(),
        *_abutments(),
        DemoWay("Powerhouse gallery", "Powerhouse west", "Powerhouse east", part="Powerhouse"),
    ]


def _stations(level: Level) -> range:
    return range(-level.reach, level.reach + 1)


def _junction(level: Level, station: int) -> str:
    return f"{level.name} lift" if station == 0 else f"{level.name} {'W' if station < 0 else 'E'}{abs(station)}"


def _point(level: Level, station: float) -> Point:
    angle = station * _STATION_ANGLE
    return round(_RADIUS * math.sin(angle), 1), round(_RADIUS * math.cos(angle) - level.setback, 1), level.elevation


def _arches() -> Iterator[DemoWay]:
    """One gallery for each block of the dam, numbered from the west bank."""
    for level in _LEVELS:
        for west, east in pairwise(_stations(level)):
            bends = tuple(_point(level, west + third / 3) for third in (1, 2))
            name = f"{level.name} block {east + _CREST.reach:02}"
            yield DemoWay(name, _junction(level, west), _junction(level, east), bends=bends, part=level.name)


def _shafts() -> Iterator[DemoWay]:
    """An inclined lift down the middle, and two ladders."""
    for above, below in pairwise(_LEVELS):
        yield DemoWay(f"Lift {above.elevation}-{below.elevation}", _junction(above, 0), _junction(below, 0), "lift")
    yield DemoWay("West ladder", _junction(_UPPER, -2), _junction(_MIDDLE, -2), "ladder")
    yield DemoWay("East ladder", _junction(_CREST, 2), _junction(_UPPER, 2), "ladder")


def _abutments() -> Iterator[DemoWay]:
    """Stairs down both sides of the valley, and drainage adits that run into the rock."""
    for bank, side in _BANKS.items():
        feet = [_junction(level, side * level.reach) for level in _LEVELS] + [f"Powerhouse {bank.lower()}"]
        for flight, (top, bottom) in enumerate(pairwise(feet), start=1):
            yield DemoWay(f"{bank} stairs {flight}", top, bottom, "stairs", part="stairs")
        for level in (_UPPER, _MIDDLE, _LOWER):
            mouth, end = _junction(level, side * level.reach), f"{bank} adit end {level.elevation}"
            yield DemoWay(f"{bank} adit {level.elevation}", mouth, end, bends=_adit(level, side)[:-1], part="adit")


def _adit(level: Level, side: int) -> tuple[Point, ...]:
    x, y, elevation = _point(level, side * level.reach)
    return tuple((round(x + side * out, 1), round(y - down, 1), elevation) for out, down in ((14, 24), (46, 44)))
