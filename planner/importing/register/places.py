"""Where a register's instruments stand, on a site that may have no ways yet."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from django.utils.translation import gettext as _

from planner.formats.languages import Phrase
from planner.importing.cells import keyword, plain
from planner.importing.draft import Draft
from planner.importing.options import ImportOptions
from planner.importing.records import Record
from planner.importing.register.ways import has_coordinates, unused_name
from planner.importing.report import FilePlace, quoted
from planner.importing.schema import AXES, GALLERIES, JUNCTIONS
from planner.importing.vocabulary import OFFICE_WORDS
from planner.models import Gallery

USUAL_LENGTH_M = 100


def is_loose(record: Record) -> bool:
    """It has nothing but coordinates to place it by."""
    return has_coordinates(record) and not (
        record.values.get("gallery") or record.values.get("junction") or record.failed
    )


def place_register(draft: Draft, given: dict[str, list[Record]], options: ImportOptions) -> str:
    """Make ways where the site has none. Returns the name of the junction that the user wants as the office."""
    records, office = given["instruments"], _take_office_row(draft, given)
    bases = {gallery.basis for gallery in draft.records(GALLERIES)}
    if "galleries" in draft.unread:
        return options.office
    if "" not in bases and (
        options.straight_lines or (Gallery.Basis.STRAIGHT in bases and any(map(has_coordinates, records)))
    ):
        from planner.importing.register.straight_lines import join_by_straight_lines  # loads scipy and pyproj

        return join_by_straight_lines(draft, records, office, options)
    if options.straight_lines:
        draft.report.notice(FilePlace(), _("The site has ways, so no straight lines are made."))
    if bases <= {Gallery.Basis.ASSUMED} and not any(one.point for one in draft.records(JUNCTIONS)):
        _assume_ways(draft, records, has_none=not bases)
    _settle_vague_places(draft, records)
    if office and not options.office:
        from planner.importing.drawings.snapping import mark_nearest_as_office

        mark_nearest_as_office(draft, office, options)
    return options.office


def _take_office_row(draft: Draft, given: dict[str, list[Record]]) -> Record | None:
    """A row with coordinates whose tag or type is Office is no instrument."""
    types = {plain(one.values.get("name") or "") for one in given["instrument_types"]}
    for record in filter(has_coordinates, given["instruments"]):
        tag, kind = (record.values.get(name) or "" for name in ("tag", "type"))
        is_known = (
            plain(kind) in types or draft.names["instrument_types"].alike(kind) or draft.names["instruments"].alike(tag)
        )
        if (keyword(tag) in OFFICE_WORDS or keyword(kind) in OFFICE_WORDS) and not is_known:
            given["instruments"][:] = [one for one in given["instruments"] if one is not record]
            draft.report.notice(record.place(), _("Taken as the office, where rounds start."))
            return record
    return None


def _assume_ways(draft: Draft, records: list[Record], *, has_none: bool) -> None:
    """Each place that the register names becomes a gallery that starts at the office."""
    places: dict[str, list[Record]] = defaultdict(list)
    has_junctions = has_none and bool(draft.records(JUNCTIONS))  # of its own, so an unknown one is a slip
    whole_dam = _known_as(draft, "galleries", lambda: _("Dam"))
    takes_new = bool(draft.names["galleries"].alike(whole_dam))
    for record in records:
        if (
            (has_none or (takes_new and not draft.names["instruments"].alike(record.values.get("tag") or "")))
            and not record.values.keys() & {"gallery", "junction", *AXES}
            and not record.failed & {"gallery", *AXES}
        ):
            record.values["gallery"] = whole_dam
        junction = record.values.get("junction")
        if junction and not (draft.names["junctions"].alike(junction) or record.values.get("gallery") or has_junctions):
            record.values["gallery"] = record.values.pop("junction")
        name = record.values.get("gallery")
        if name and not (draft.names["galleries"].alike(name) or record.values.get("junction")):
            places[plain(name)].append(record)
    if not places:
        return
    source = next(iter(places.values()))[0].source
    notice = _(
        "The site has no ways, so each place is taken to be a gallery that starts at the office. For true distances, "
        "import a drawing or a table of galleries."
    )
    offer = (
        " " + _("With these coordinates, straight lines would be nearer.") if any(map(has_coordinates, records)) else ""
    )
    draft.report.notice(FilePlace(source), notice + offer)
    office = next((one.name for one in draft.records(JUNCTIONS) if one.office), None)
    if office is None:
        office = _known_as(draft, "junctions", lambda: _("Office"))
        draft.merge(JUNCTIONS, [Record(source, None, {"name": office, "office": True})])
    for alike in places.values():
        first, name = alike[0], alike[0].values["gallery"]
        furthest = max(record.values.get("chainage_m") or 0 for record in alike)
        usual = str(max(USUAL_LENGTH_M, 10 * math.ceil(furthest / 10)))
        text, column = (
            _("Length of %s, in metres") % quoted(name),
            replace(GALLERIES.by_name["length_m"], required=True),
        )
        length, end = (
            draft.assume(f"length:{name}", text, usual, column),
            unused_name(draft, JUNCTIONS, _("End of %s") % name),
        )
        draft.merge(JUNCTIONS, [Record(first.source, first.row, {"name": end})])
        values = {"name": name, "from": office, "to": end, "length_m": length, "basis": Gallery.Basis.ASSUMED.value}
        draft.merge(GALLERIES, [Record(first.source, first.row, values)])


def _settle_vague_places(draft: Draft, records: list[Record]) -> None:
    """A Location may name a gallery or a junction. If it is neither, and the row needs none, it is only a remark."""
    remarks, has_true_ways = [], any(not entry.instance.basis for entry in draft.entries["galleries"].values())
    for record in (one for one in records if one.is_place_vague):
        values, name = record.values, record.values.get("gallery")
        is_stored = draft.names["instruments"].alike(values.get("tag") or "")
        if not name or values.get("junction"):
            values.pop("gallery", None)
        elif (found := draft.names["galleries"].alike(name)) and not (
            found[0].basis and has_coordinates(record) and has_true_ways
        ):
            continue
        elif draft.names["junctions"].alike(name):
            values["junction"] = values.pop("gallery")
        elif has_coordinates(record) or is_stored:
            remarks.append(record)
            del values["gallery"]
    if remarks:
        notice = _(
            "Ignored where it names no gallery or junction: the coordinates or the stored place apply. Rows: %d."
        )
        draft.report.notice(remarks[0].place("gallery"), notice % len(remarks))


def _known_as(draft: Draft, table: str, say: Callable[[], str]) -> str:
    """The name that an earlier import made, whatever its language; else a new one."""
    spellings = Phrase.of(say).spellings
    return next((str(known) for name in spellings for known in draft.names[table].alike(name)), spellings[0])
