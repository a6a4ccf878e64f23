"""An instrument's values against its range: one plot for each quantity, on the dates of its timeline."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from planner.formats.value_text import is_number, parts_of
from planner.models import Instrument, Mark
from planner.values.expected import Expected, expected_from
from planner.views.fieldwork.chart import Chart, ChartLine
from routing.words import with_marks

_TOP, _BASE = 12, 140  # pixels
_LABEL_HEIGHT = 14


class Dot(NamedTuple):
    x: str
    y: str
    value: str
    entry: Mark
    is_unusual: bool


class Plot:
    def __init__(self, chart: Chart, expected: Expected, values: list[tuple[Mark, str]]) -> None:
        self.expected = expected
        self.limits = [limit for limit in (expected.low, expected.high) if is_number(limit)]
        self.figures = sorted([*self.limits, *(value for _entry, value in values)], key=float)
        self.least, self.most = float(self.figures[0]), float(self.figures[-1])
        self.dots = [
            Dot(chart.x(entry.date.toordinal()), f"{self._y(value):.1f}", value, entry, self._stands_out(entry, value))
            for entry, value in values
        ]

    def lines(self) -> Iterator[ChartLine]:
        for limit in self.limits:
            yield ChartLine("limit", "0", y := f"{self._y(limit):.1f}", "100%", y)
        for one, other in pairwise(self.dots):
            yield ChartLine("gap", one.x, one.y, other.x, other.y)

    def scale(self) -> list[dict[str, str]]:
        """The limits, and the least and greatest value where their figures have room."""
        shown: dict[float, str] = {}
        for figure in *self.limits, self.figures[0], self.figures[-1]:
            if all(abs(self._y(figure) - y) >= _LABEL_HEIGHT for y in shown):
                shown[self._y(figure)] = figure
        return [{"y": f"{y:.1f}", "text": with_marks(text)} for y, text in shown.items()]

    def _y(self, value: str) -> float:
        share = (float(value) - self.least) / (self.most - self.least) if self.most > self.least else 0.5
        return _BASE - (_BASE - _TOP) * share

    def _stands_out(self, entry: Mark, value: str) -> bool:
        return entry.unusual == Mark.Unusual.JUMP or bool(self.expected.doubt(float(value)))


def value_plots(instrument: Instrument, chart: Chart) -> list[Plot]:
    """None for a quantity that has no value in these dates."""
    entries = [event.entry for event in reversed(chart.timeline.events) if event.entry and event.entry.value]
    plots = []
    for index, expected in enumerate(expected_from(instrument.type.quantities, instrument.low, instrument.high, ())):
        parts = ((entry, parts_of(entry.value, index + 1)[index]) for entry in entries)
        if values := [(entry, part) for entry, part in parts if is_number(part)]:
            plots.append(Plot(chart, expected, values))
    return plots
