"""Drawings to records of junctions and galleries. A drawing imported again finds the records that it made before."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from planner.importing.cells import keyword, plain
from planner.importing.draft import Draft
from planner.importing.drawings.lines import Drawing, Line
from planner.importing.drawings.network import LineNetwork, LinePiece, coincide, join_lines
from planner.importing.drawings.preparing import gather_lines
from planner.importing.drawings.segments import Array, distances_along
from planner.importing.options import ImportOptions
from planner.importing.records import Record
from planner.importing.report import FilePlace, Report, UnreadableError, quoted
from planner.importing.schema import JUNCTIONS
from routing.words import figure

_MOST_RISE_M = 1.0  # ends further apart in height are on different levels, whatever the tolerance
_LISTED = 20


def merge_drawings(
    draft: Draft, drawings: list[Drawing], given: dict[str, list[Record]], options: ImportOptions
) -> set[str]:
    """Merge the junctions, add the galleries and instruments to `given`, and return the tables that were drawn."""
    report, place = draft.report, FilePlace(", ".join(drawing.name for drawing in drawings))
    try:
        lines = gather_lines(draft, drawings, options)
        if lines:
            builder = _Builder(draft, lines, [point for drawing in drawings for point in drawing.offices], options)
            given["galleries"][:0] = builder.gallery_records(
                {plain(r.values.get("name") or "") for r in given["galleries"]}
            )
            builder.describe(place, report)
        else:
            given["instruments"] += [_office_row(drawing, point) for drawing in drawings for point in drawing.offices]
    except UnreadableError as error:
        report.error(place, str(error), error.option)
        draft.unread.update(["junctions", "galleries"])
        return set()
    instruments = [record for drawing in drawings for record in drawing.instruments]
    given["instruments"] += instruments
    return ({"junctions", "galleries"} if lines else set()) | ({"instruments"} if instruments else set())


def _office_row(drawing: Drawing, point: Any) -> Record:
    """With no lines to stand on, it is like a register's row for the office."""
    return Record(drawing.name, None, {"tag": "Office", "x": point[0], "y": point[1]}, units={"x": "m"})


class _Builder:
    def __init__(self, draft: Draft, lines: list[Line], offices: list[Any], options: ImportOptions) -> None:
        self.draft, self.lines, self.tolerance = draft, lines, options.tolerance_m
        self.has_heights = lines[0].points[0][2] is not None
        self.rise = min(options.tolerance_m, _MOST_RISE_M, options.level_height_m / 2)
        arrays = [np.array([(x, y, z or 0.0) for x, y, z in line.points]) for line in lines]
        marks = [np.array((x, y, z or 0.0 if self.has_heights else 0.0)) for x, y, z in offices]
        self.network: LineNetwork = join_lines(arrays, self.tolerance, self.rise, self.has_heights, marks)
        self.parts = Counter(piece.line for piece in self.network.pieces)
        self._drop_overlaps()
        self.junctions = self._known_junctions()
        self._merge_junctions()
        if offices:
            self._mark_office(offices)

    def _drop_overlaps(self) -> None:
        """A way that two lines share is one gallery. A whole line with a name of its own stays: tables may name it."""
        between, dropped = defaultdict[Any, list[LinePiece]](list), set()
        is_named = {line: bool(self.lines[line].name) and count == 1 for line, count in self.parts.items()}
        for piece in sorted(self.network.pieces, key=lambda piece: not is_named[piece.line]):
            line, ends = self.lines[piece.line], (piece.start, piece.end)
            rivals = between[
                ends if line.values.get("one_way") else frozenset(ends), line.values.get("kind", "gallery")
            ]
            twin = next(
                (one for one in rivals[:_LISTED] if coincide(one, piece, self.network.nodes, self.tolerance)), None
            )
            if twin is None or (is_named[piece.line] and line.name != self.lines[twin.line].name):
                rivals.append(piece)
            else:
                dropped.add(id(piece))
            if twin is not None:
                path = np.array([self.network.nodes[piece.start], *piece.bends, self.network.nodes[piece.end]])
                facts = {
                    "length": figure(float(distances_along(path)[-1]), ".1f"),
                    "other": self.lines[twin.line].source,
                }
                once = _("%(length)s m of this line overlap %(other)s, and are taken once.")
                both = _("%(length)s m of this line overlap %(other)s. Both are kept, since each has its name.")
                self.draft.report.notice(FilePlace(line.source), (once if id(piece) in dropped else both) % facts)
        self.network.pieces = [piece for piece in self.network.pieces if id(piece) not in dropped]

    def _point(self, point: Array) -> list[float]:
        return [round(value, 3) + 0.0 for value in point.tolist()[: 3 if self.has_heights else 2]]

    def _known_junctions(self) -> dict[int, Any]:
        """The junction that the site already has at each node, nearest first and each used once."""
        known = [junction for junction in self.draft.records(JUNCTIONS) if junction.point]
        if not known:
            return {}
        tree, fits = KDTree([junction.point[:2] for junction in known]), []
        for node, point in self.network.nodes.items():
            distances, indices = tree.query(
                point[:2], k=min(len(known), 50), distance_upper_bound=self.tolerance + 0.002
            )
            for distance, index in zip(np.atleast_1d(distances), np.atleast_1d(indices), strict=True):
                if index < len(known):
                    height = known[index].elevation
                    rise = abs(height - point[2]) if self.has_heights and height is not None else 0.0
                    fits += [(distance + rise, node, int(index))] if rise <= self.rise + 0.002 else []
        found: dict[int, Any] = {}
        taken = set()
        for _distance, node, index in sorted(fits):
            if node not in found and index not in taken:
                found[node] = known[index]
                taken.add(index)
        return found

    def _merge_junctions(self) -> None:
        names, number, new = self.draft.names["junctions"], 0, {}
        source = {node: self.lines[p.line].source for p in self.network.pieces for node in (p.start, p.end)}
        for node, point in self.network.nodes.items():
            values = dict(zip(("x", "y", "elevation"), self._point(point), strict=False))
            if (junction := self.junctions.get(node)) is not None:
                self.draft.touch(JUNCTIONS, junction, Record(source[node], None, {}))
                junction.elevation = values.get("elevation") if junction.elevation is None else junction.elevation
                continue
            while names.alike(f"J{(number := number + 1)}"):
                pass
            new[node] = Record(source[node], None, {"name": f"J{number}", **values})
        self.draft.merge(JUNCTIONS, list(new.values()))
        if self.draft.report.full:
            raise UnreadableError(_("Mend the errors above first."))
        self.junctions |= {node: names.exact[record.values["name"]] for node, record in new.items()}

    def _mark_office(self, offices: list[Any]) -> None:
        if len(offices) > 1:
            raise UnreadableError(_("Only one point can be the office, and %d are marked so.") % len(offices))
        axes = 3 if self.has_heights and offices[0][2] is not None else 2
        distance, node = min((np.linalg.norm(p[:axes] - offices[0][:axes]), n) for n, p in self.network.nodes.items())
        self.draft.entries["junctions"][id(self.junctions[node])].record.values["office"] = True
        notice = _("The office is the junction %(name)s, %(distance)s m from the point that marks it.")
        self.draft.report.notice(
            FilePlace(), notice % {"name": quoted(self.junctions[node]), "distance": figure(float(distance), ".1f")}
        )

    def gallery_records(self, reserved: set[str]) -> list[Record]:
        """A line that is whole and alone has its own name. Others are numbered, and found again by their ends."""
        pieces = self.network.pieces
        bases = [self.lines[piece.line].name or _layer_name(self.lines[piece.line]) for piece in pieces]
        uses = Counter(map(plain, bases))
        own = [bool(self.lines[p.line].name) and uses[plain(base)] == 1 for p, base in zip(pieces, bases, strict=True)]
        reserved |= {plain(base) for base, whole in zip(bases, own, strict=True) if whole}
        between = defaultdict(list)
        for gallery in self.draft.stored["galleries"]:
            if plain(gallery.name) not in reserved:
                between[id(gallery.start), id(gallery.end)].append(gallery.name)
        numbers, records = Counter[str](), []
        for piece, base, whole in zip(pieces, bases, own, strict=True):
            earlier = between[id(self.junctions[piece.start]), id(self.junctions[piece.end])]
            name = base if whole else _take(earlier, base) or self._unused(base, numbers, reserved)
            records.append(self._gallery(piece, name, self.parts[piece.line] == 1))
        return records

    def _unused(self, base: str, numbers: Counter[str], reserved: set[str]) -> str:
        while True:
            numbers[plain(base)] += 1
            name = f"{base[:190]} {numbers[plain(base)]}"
            if plain(name) not in reserved and not self.draft.names["galleries"].alike(name):
                reserved.add(plain(name))
                return name

    def _gallery(self, piece: LinePiece, name: str, whole: bool) -> Record:
        line = self.lines[piece.line]
        values = {key: value for key, value in line.values.items() if whole or key != "length_m"}
        values |= {"name": name, "from": self.junctions[piece.start].name, "to": self.junctions[piece.end].name}
        path = np.round([self.network.nodes[piece.start], *piece.bends, self.network.nodes[piece.end]], 2).tolist()
        ends = [values["from"], values["to"]]
        self.draft.report.drawn.append(
            {"name": name, "kind": values.get("kind", "gallery"), "ends": ends, "path": path}
        )
        return Record(line.source, None, values | {"bends": [self._point(bend) for bend in piece.bends]})

    def describe(self, place: FilePlace, report: Report) -> None:
        network, parts = self.network, DisjointSet(self.network.nodes)
        for piece in network.pieces:
            parts.merge(piece.start, piece.end)
        size = np.ptp(np.concatenate([gallery["path"] for gallery in report.drawn]), axis=0)
        notice = _("The drawing measures %(x)s by %(y)s m, and %(z)s m in height.")
        report.notice(place, notice % {axis: figure(side, ".1f") for axis, side in zip("xyz", size, strict=True)})
        if parts.n_subsets > 1:
            smaller = sorted(parts.subsets(), key=len, reverse=True)[1 : _LISTED + 1]
            names = ", ".join(self.junctions[min(part)].name for part in smaller)
            notice = _("The lines form %(count)d parts that do not meet. The smaller ones are at: %(names)s.")
            report.notice(place, notice % {"count": parts.n_subsets, "names": names})
        for node, gap in network.gaps[:_LISTED]:
            notice = _("The end at %(name)s misses another line by %(gap)s m. A larger tolerance would join them.")
            report.notice(place, notice % {"name": self.junctions[node].name, "gap": figure(gap, ".2f")})
        if crossings := network.unjoined_crossings:
            notice = _(
                "Lines cross without a shared point in %(count)d places, the first at %(x)s, %(y)s. They are "
                "not joined, since the drawing has no elevations to show that they are on one level."
            )
            x, y = (figure(metres, ".1f") for metres in crossings[0][:2])
            report.notice(place, notice % {"count": len(crossings), "x": x, "y": y})


def _layer_name(line: Line) -> str:
    return _("Gallery") if keyword(line.layer) in ("", "0") else line.layer


def _take(earlier: list[str], base: str) -> str:
    """Of the galleries between the same junctions, one numbered after this line; else the only one, since renamed."""
    fits = [name for name in earlier if re.fullmatch(re.escape(plain(base)) + r"( \d+)?", plain(name))]
    fits = fits or [name for name in earlier if len(earlier) == 1 and not re.search(r" \d+$", name)]
    if fits:
        earlier.remove(fits[0])
    return fits[0] if fits else ""
