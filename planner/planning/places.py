"""Where a reader must go for each instrument.

Most galleries are one link, walked end to end. One in which readers may turn back is cut into pieces at its
instruments, which then stand at the cuts. A long row of drains is cut only at every few, and is read along the pieces.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from planner.models import Gallery, Instrument, Site
from planner.models.snapshot import Piece
from planner.planning.names import unused_name
from routing.words import number

_FEW = 24  # chainages of one type and calendar in a gallery that each get a cut
_IN_A_PIECE = 12  # where there are more
_WIDE_GAP = 0.1  # of the gallery: a piece with instruments never spans such a gap


class Place(NamedTuple):
    link: str | None = None
    node: str | None = None


class Stretch(NamedTuple):
    """A link: its ends, and the part of a gallery that it is."""

    start: str
    end: str
    piece: Piece


class Places:
    def __init__(self, site: Site, galleries: Sequence[Gallery], instruments: Iterable[Instrument]) -> None:
        self.stretches: dict[str, Stretch] = {}
        self._places: dict[int, Place] = {}
        self._taken = {*site.junctions.values_list("name", flat=True), *(gallery.name for gallery in galleries)}
        inside = defaultdict(list)
        for row in instruments:
            inside[row.gallery_id].append(row)
        for gallery in galleries:
            rows = inside[gallery.pk]
            if rows and site.may_turn_in(gallery) and all(row.chainage_m is not None for row in rows):
                self._cut(gallery, rows)
            else:
                whole = Piece(gallery=gallery.name, from_m=0.0, to_m=gallery.length or 0.0)
                self.stretches[gallery.name] = Stretch(gallery.start.name, gallery.end.name, whole)

    @property
    def pieces(self) -> dict[str, Piece]:
        """The links that are not a whole gallery."""
        return {name: one.piece for name, one in self.stretches.items() if name != one.piece.gallery}

    def of(self, row: Instrument) -> Place:
        if row.pk in self._places:
            return self._places[row.pk]
        return Place(link=row.gallery.name) if row.gallery else Place(node=str(row.junction))

    def _cut(self, gallery: Gallery, rows: list[Instrument]) -> None:
        length = gallery.length or 0.0
        alike: dict[object, dict[int, float]] = defaultdict(dict)
        for row in rows:
            alike[row.task_key][row.pk] = min(row.chainage_m or 0.0, length)
        cuts = sorted({cut for each in alike.values() for cut in _cuts(sorted(set(each.values())), length)})
        nodes = [self._name(f"{gallery.name}, {number(cut)} m") for cut in cuts]
        links = []
        ends = zip(
            pairwise([0.0, *cuts, length]), pairwise([gallery.start.name, *nodes, gallery.end.name]), strict=True
        )
        for (low, high), (start, end) in ends:
            links.append(self._name(f"{gallery.name}, {number(low)}\u2013{number(high)} m"))
            self.stretches[links[-1]] = Stretch(start, end, Piece(gallery=gallery.name, from_m=low, to_m=high))
        for chainages in alike.values():
            spots = {pk: bisect_left(cuts, chainage) for pk, chainage in chainages.items()}
            walked = {index for pk, index in spots.items() if cuts[index] != chainages[pk]}
            for pk, index in spots.items():
                beside = next((links[piece] for piece in (index, index + 1) if piece in walked), None)
                self._places[pk] = Place(link=beside) if beside else Place(node=nodes[index])

    def _name(self, wanted: str) -> str:
        self._taken.add(name := unused_name(wanted, self._taken))
        return name


def _cuts(chainages: list[float], length: float) -> list[float]:
    if len(chainages) <= _FEW:
        return chainages
    gaps = (end for pair in pairwise(chainages) if pair[1] - pair[0] > _WIDE_GAP * length for end in pair)
    return [*chainages[::_IN_A_PIECE], chainages[-1], *gaps]
