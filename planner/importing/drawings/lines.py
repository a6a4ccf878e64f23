"""What a drawing holds, whichever kind of file it came from."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from planner.importing import limits
from planner.importing.cells import keyword
from planner.importing.records import Record
from planner.importing.report import UnreadableError
from planner.importing.vocabulary import CHOICES
from planner.models.fields import MAX_COORDINATE
from planner.models.site import Point
from routing.words import figure

METRES_IN = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "us-ft": 1200 / 3937, "in": 0.0254}


@dataclass
class Line:
    source: str  # the file, and the feature or entity in it
    layer: str
    points: list[Point]
    name: str = ""
    values: dict[str, Any] = field(default_factory=dict)  # the gallery's other columns


@dataclass
class Drawing:
    name: str
    lines: list[Line] = field(default_factory=list)
    instruments: list[Record] = field(default_factory=list)
    offices: list[Point] = field(default_factory=list)
    layers: dict[str, int] = field(default_factory=dict)
    crs: Any = None  # the pyproj system of x and y; None once they are the site's metres. Heights are always metres.
    pick_layers: bool = False  # the user has yet to choose among them
    point_count: int = 0

    def places(self) -> list[Point]:
        points = [point for line in self.lines for point in line.points] + self.offices
        return points + [(record.values["x"], record.values["y"], None) for record in self.instruments]

    def move(self, metres: Any) -> None:
        """To the site's own x and y: an array with a row for each of `places`."""
        moved = ((coordinate(x), coordinate(y)) for x, y in metres.tolist())
        for line in self.lines:
            line.points = [(*next(moved), z) for _x, _y, z in line.points]
        self.offices = [(*next(moved), z) for _x, _y, z in self.offices]
        for record in self.instruments:
            record.values["x"], record.values["y"] = next(moved)
        self.crs = None

    def add(self, line: Line) -> None:
        self.lines.append(line)
        self.point_count += len(line.points)
        refuse_too_much(len(self.lines), self.point_count)


def refuse_too_much(lines: int, points: int) -> None:
    if lines > limits.LINES or points > limits.POINTS:
        problem = _("One import may draw at most %(lines)s lines with %(points)s points. Choose fewer layers or files.")
        raise UnreadableError(problem % {"lines": figure(limits.LINES), "points": figure(limits.POINTS)})


def coordinate(value: Any, scale: float = 1.0) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) <= MAX_COORDINATE / scale:
        raise UnreadableError(
            _("A coordinate is missing, is not a number, or is beyond %s m.") % figure(MAX_COORDINATE)
        )
    return float(value) * scale


def kind_in(text: str) -> dict[str, str]:
    """The kind of gallery that words such as a layer's name tell of, as a column's value."""
    words = f" {keyword(text)} "
    found = [word for word, kind in CHOICES["kind"].items() if f" {word} " in words and kind != "gallery"]
    return {"kind": CHOICES["kind"][max(found, key=len)]} if found else {}
