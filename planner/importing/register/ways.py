"""Ways that an import names or makes up, and their end when true ones come."""

from __future__ import annotations

from collections import Counter
from itertools import count

from django.utils.translation import gettext as _

from planner.importing.cells import plain
from planner.importing.draft import Draft
from planner.importing.records import Record
from planner.importing.report import FilePlace, Report
from planner.importing.schema import AXES, GALLERIES, INSTRUMENTS, JUNCTIONS, Table
from planner.models import Gallery
from routing.words import listed


def has_coordinates(record: Record) -> bool:
    return any(record.values.get(axis) is not None for axis in AXES)


def edge_name(start: str, end: str) -> str:
    return f"{start[:95]} - {end[:95]}"


def unused_name(draft: Draft, table: Table, wanted: str) -> str:
    names = (f"{wanted[:190]} {number}" if number > 1 else wanted[:190] for number in count(1))
    return next(name for name in names if not draft.names[table.name].alike(name))


def name_edges(galleries: list[Record], report: Report) -> None:
    """A list with no column of names. With none for lengths either, the site check will ask for them."""
    uses: Counter[str] = Counter()
    for record in galleries:
        if "name" not in record.values and "name" not in record.failed:
            name = edge_name(record.values.get("from") or "", record.values.get("to") or "")
            if not uses:
                report.notice(
                    FilePlace(record.source), _("The galleries are named after their ends, such as %s.") % name
                )
            uses[plain(name)] += 1
            record.values["name"] = name if uses[plain(name)] == 1 else f"{name} {uses[plain(name)]}"
            record.length_unknown = record.length_unknown or "length_m" not in record.values


def is_made_up(draft: Draft) -> bool:
    stored = draft.stored[GALLERIES.name]
    return bool(stored) and all(gallery.basis for gallery in stored)


def take_as_surveyed(draft: Draft, galleries: list[Record]) -> None:
    """A made-up gallery that gets its ends or its length from a file is made up no longer."""
    for record in galleries:
        stored = draft.names[GALLERIES.name].alike(record.values.get("name") or "")
        if stored and stored[0].basis and record.values.keys() & {"from", "length_m"} and "basis" not in record.values:
            record.values = {"length_m": None, "basis": None} | record.values


def drop_replaced_ways(draft: Draft) -> None:
    """When an import brings better ways, the made-up ones go, unless an instrument still needs them."""
    entries = draft.entries[GALLERIES.name]
    is_better = any(
        entry.instance.basis != Gallery.Basis.ASSUMED and (entry.before is None or entry.before.basis)
        for entry in entries.values()
    )
    if not (is_better and draft.report.ok):
        return
    galleries = draft.records(GALLERIES)
    old = {id(one): one for one in galleries if one.basis and id(one) not in entries}
    kept = {id(end) for one in galleries if id(one) not in old for end in (one.start, one.end)}
    were = [entry.before for entry in entries.values() if entry.before and entry.before.basis]
    ends = {id(end): end for one in (*old.values(), *were) for end in (one.start, one.end) if id(end) not in kept}
    if needing := [
        str(one) for one in draft.records(INSTRUMENTS) if id(one.gallery) in old or id(one.junction) in ends
    ]:
        notice = _("The made-up ways stay, since %s stand there. Import the register too, with their true places.")
        draft.report.notice(FilePlace(), notice % listed(needing))
        return
    draft.deleted[GALLERIES.name] += old.values()
    gone = set(map(id, draft.deleted[JUNCTIONS.name]))
    for key, end in ends.items():
        if key not in gone and not (end.office and key in draft.entries[JUNCTIONS.name]):
            draft.entries[JUNCTIONS.name].pop(key, None)
            draft.deleted[JUNCTIONS.name].append(end)
            if end.office:
                draft.report.notice(FilePlace(), _("No junction is the office yet. Mark one before you plan."))
