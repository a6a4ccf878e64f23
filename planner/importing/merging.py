"""Merges each table into the draft, with the rules that reach beyond a single row."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Max
from django.utils.translation import gettext as _

from planner.importing import schema
from planner.importing.calendar_rows import complete_calendars
from planner.importing.cells import keyword
from planner.importing.draft import Draft
from planner.importing.options import ImportOptions
from planner.importing.reading import Content
from planner.importing.records import Record
from planner.importing.register.places import is_loose, place_register
from planner.importing.register.types import make_types
from planner.importing.register.ways import drop_replaced_ways, is_made_up, name_edges, take_as_surveyed
from planner.importing.report import FilePlace, Report, UnreadableError, quoted
from planner.importing.schema import Kind, Table
from planner.importing.stock import members
from planner.models import Site
from planner.models.fieldwork import Mark
from planner.models.site import valid_bends

_TOO_SMALL_M = 0.05


def build_draft(site: Site, content: Content, options: ImportOptions, report: Report) -> Draft:
    draft, given = Draft(site, content.unread, report, options.assume), content.records
    tables = set(given)
    name_edges(given["galleries"], report)
    _merge_settings(draft, given["settings"])
    draft.merge(schema.JUNCTIONS, given["junctions"])
    if content.drawings:
        from planner.importing.drawings.galleries import merge_drawings  # tables alone need neither scipy nor pyproj

        tables |= merge_drawings(draft, content.drawings, given, options)
    elif (not draft.names["junctions"].exact or is_made_up(draft)) and "junctions" not in tables | content.unread:
        _junctions_from_galleries(draft, given["galleries"])
    take_as_surveyed(draft, given["galleries"])
    draft.merge(schema.GALLERIES, given["galleries"])
    _turn_round(draft)
    _merge_bends(draft, given["bends"], replace_all=options.delete_missing and "bends" in tables)
    office = place_register(draft, given, options)
    _settle_office(draft, office)
    if options.delete_missing:
        _mark_missing(draft, tables & {"junctions", "galleries"})
    _require_lengths(draft)
    _question_degrees(given["junctions"], report)
    _empty_other_place(given["instruments"])
    complete_calendars(draft, given["calendars"])
    _snap_loose_instruments(draft, given["instruments"], options)
    make_types(draft, given)
    _keep_marked_readings(draft, given["instruments"])
    for table in schema.RECORD_TABLES[2:]:
        draft.merge(table, given[table.name])
    _question_future_readings(given["instruments"], site, report)
    _question_open_alerts(draft)
    if options.delete_missing:
        _mark_missing(draft, tables - {"junctions", "galleries"})
        _refuse_deleting_what_was_read(draft)
    drop_replaced_ways(draft)
    _refuse_deleting_what_is_used(draft)
    _keep_grid(draft, options)
    for key in sorted(options.assume.keys() - {one.key for one in report.assumptions}) if report.ok else ():
        report.notice(FilePlace(), _("Nothing was assumed for %s, so that choice is not used.") % quoted(key))
    return draft


def _keep_grid(draft: Draft, options: ImportOptions) -> None:
    """Later imports and the map's background then use the same."""
    if (draft.grid or options.crs) and draft.entries["junctions"] and draft.report.ok:
        from planner.importing.drawings.preparing import site_grid  # loads pyproj

        try:
            code = site_grid(draft, options).code
        except UnreadableError as error:
            draft.report.error(FilePlace(), str(error), "crs")
            return
        if code and code != draft.site.crs:
            draft.touch(schema.SITE_SETTINGS, draft.site, Record("", None, {})).instance.crs = code


def _merge_settings(draft: Draft, records: list[Record]) -> None:
    table = schema.SITE_SETTINGS
    merged = Record(records[0].source if records else "", None, {})
    for record in records:
        name = keyword(record.values.get("setting") or "").replace(" ", "_")
        if name not in table.by_name:
            problem = _("%(name)s is not one of: %(names)s.")
            record.fail("setting", problem % {"name": quoted(name), "names": ", ".join(table.by_name)}, draft.report)
        elif name in merged.values:
            record.fail("setting", _("%s is given twice.") % quoted(name), draft.report)
        elif not record.failed:
            merged.values[name], merged.rows[name] = record.values["value"], record.row
            merged.labels[name] = record.labels["value"]
    if merged.values:
        draft.fill(table, draft.touch(table, draft.site, merged), merged.values)


def _junctions_from_galleries(draft: Draft, galleries: list[Record]) -> None:
    """A new site needs no table of junctions: the ends of its galleries name them."""
    for record in galleries:
        for name in filter(None, map(record.values.get, ("from", "to"))):
            if not draft.names["junctions"].alike(name):
                draft.merge(schema.JUNCTIONS, [Record(record.source, record.row, {"name": name})])
    if galleries:
        draft.report.notice(FilePlace(galleries[0].source), _("The junctions are made from the galleries' ends."))


def _turn_round(draft: Draft) -> None:
    """A gallery whose ends are swapped keeps its shape: bends left in their old order would make it zigzag."""
    for entry in draft.entries["galleries"].values():
        old, new = entry.before, entry.instance
        if old and old.start is not old.end and old.start is new.end and old.end is new.start:
            if "bends" not in entry.record.values:
                new.bends = old.bends[::-1]
            notice = _("%(name)s is turned round: its chainages and bends now count from %(start)s.")
            draft.report.notice(entry.record.place("from"), notice % {"name": quoted(new), "start": quoted(new.start)})


def _merge_bends(draft: Draft, records: list[Record], replace_all: bool) -> None:
    lines: dict[int, list[Any]] = defaultdict(list)
    for record in records:
        for column in schema.BENDS.columns:
            if column.required and column.name not in record.failed and record.values[column.name] is None:
                record.fail(column.name, _("This cell must be filled in."), draft.report)
        gallery = None if record.failed else draft.reference(record, schema.BENDS.columns[0], record.values["gallery"])
        if gallery is not None:
            lines[id(gallery)].append(record)
    for gallery in draft.records(schema.GALLERIES):
        if rows := lines.get(id(gallery)):
            draft.touch(schema.GALLERIES, gallery, rows[0])
            gallery.bends = [
                [row.values[a] for a in ("x", "y", "elevation") if row.values.get(a) is not None] for row in rows
            ]
            try:
                valid_bends(gallery.bends)
            except ValidationError as error:
                rows[0].fail("", error.messages[0], draft.report)
        elif (
            replace_all
            and (entry := draft.entries["galleries"].get(id(gallery)))
            and "bends" not in entry.record.values
        ):
            gallery.bends = []


def _settle_office(draft: Draft, chosen: str) -> None:
    """An office named by the import takes the place of the old one."""
    named = [entry for entry in draft.entries["junctions"].values() if entry.record.values.get("office")]
    for entry in named[1:]:
        problem = _("Only one junction can be the office, and %s is already.") % quoted(named[0].instance)
        entry.record.fail("office", problem, draft.report)
    office = named[0].instance if named else None
    try:
        office = draft.names["junctions"].find(chosen) if chosen else office
    except UnreadableError as error:
        draft.report.error(FilePlace(_("The office")), str(error))
    junctions = draft.records(schema.JUNCTIONS)
    for junction in junctions if office is not None else ():
        if junction.office != (junction is office):
            draft.touch(schema.JUNCTIONS, junction, Record("", None, {}))
            junction.office = junction is office
    if draft.entries["junctions"] and not any(junction.office for junction in junctions):
        draft.report.notice(FilePlace(), _("No junction is the office yet. Mark one before you plan."))


def _require_lengths(draft: Draft) -> None:
    for entry in draft.entries["galleries"].values():
        gallery = entry.instance
        if entry.record.failed or entry.record.length_unknown or gallery.length_m is not None:
            continue
        for junction in (gallery.start, gallery.end):
            source = draft.entries["junctions"].get(id(junction))
            if junction.point is None and not (source and source.record.failed):
                problem = _("Give a length, or give coordinates for the junction %s.") % quoted(junction)
                entry.record.fail("length_m", problem, draft.report)
                break


def _question_degrees(junctions: list[Record], report: Report) -> None:
    points = [(record.values.get("x"), record.values.get("y")) for record in junctions]
    axes = list(zip(*(point for point in points if None not in point), strict=True))
    if axes and 0 < max(max(axis) - min(axis) for axis in axes) < _TOO_SMALL_M:
        notice = _("These junctions lie within a few centimetres. Are x and y degrees? They must be metres.")
        report.notice(FilePlace(junctions[0].source), notice)


def _empty_other_place(instruments: list[Record]) -> None:
    """A gallery replaces a junction and the other way round, even if the sheet has no column for the other."""
    for record in instruments:
        if record.values.get("gallery") or record.values.get("junction"):
            record.values = {"gallery": None, "junction": None} | record.values


def _snap_loose_instruments(draft: Draft, instruments: list[Record], options: ImportOptions) -> None:
    if loose := list(filter(is_loose, instruments)):
        from planner.importing.drawings.snapping import snap_instruments  # loads scipy and pyproj

        snap_instruments(draft, loose, options)


def _keep_marked_readings(draft: Draft, instruments: list[Record]) -> None:
    """An old register, imported again, must not undo the readings that have been marked done since."""
    dated = [record for record in instruments if "last_read" in record.values and record.values.get("tag")]
    if not (dated and draft.site.pk):
        return
    done = draft.site.marks.filter(state=Mark.State.DONE).order_by().values_list("instrument").annotate(Max("date"))
    latest, kept = dict(done), []
    for record in dated:
        for instrument in draft.names["instruments"].alike(record.values["tag"])[:1]:
            if instrument.pk in latest and (record.values["last_read"] or date.min) < latest[instrument.pk]:
                record.values["last_read"] = latest[instrument.pk]
                kept.append(record)
    if kept:
        notice = _("A later reading has been marked done, so its date is kept. Rows like this: %d.") % len(kept)
        draft.report.notice(kept[0].place("last_read"), notice)


def _question_future_readings(instruments: list[Record], site: Site, report: Report) -> None:
    today = site.today()
    for record in instruments:
        if (record.values.get("last_read") or today) > today:
            notice = _("%s is in the future. An interval calendar counts from this date.")
            report.notice(record.place("last_read"), notice % record.values["last_read"])


def _question_open_alerts(draft: Draft) -> None:
    """A date that was forgotten must not quietly put a level out of force, or keep it in force for ever."""
    for entry in draft.entries["alert_levels"].values():
        level, old = entry.instance, entry.before
        if not entry.record.failed and level.end is None and (old is None or old.end):
            ready, running = (
                _("%s has no dates, so it is kept ready."),
                _("%s has no last day: it holds until further notice."),
            )
            draft.report.notice(entry.record.place(), (running if level.start else ready) % quoted(level))


def _mark_missing(draft: Draft, tables: set[str]) -> None:
    for name in (tables - draft.unread) & draft.stored.keys():
        draft.deleted[name] = [record for record in draft.stored[name] if id(record) not in draft.entries[name]]


def _refuse_deleting_what_is_used(draft: Draft) -> None:
    gone = {(name, record.pk) for name, records in draft.deleted.items() for record in records}
    for table in schema.RECORD_TABLES if gone and not draft.report.full else ():
        for instance in draft.records(table):
            entry = draft.entries[table.name].get(id(instance))
            for column, target in _references(draft, table, instance):
                if (column.refers_to, target.pk) not in gone:
                    continue
                if table is schema.ABSENCES and entry is None:
                    draft.deleted[table.name].append(instance)
                    continue
                problem = _("%(target)s would be deleted, but the %(noun)s %(name)s still uses it.")
                facts = {"target": quoted(target), "noun": instance._meta.verbose_name, "name": quoted(instance)}
                draft.report.error(
                    entry.record.place(column.name) if entry else FilePlace(table.label), problem % facts
                )


def _refuse_deleting_what_was_read(draft: Draft) -> None:
    if doomed := draft.deleted["instruments"]:
        marked = set(draft.site.instruments.filter(marks__isnull=False).values_list("pk", flat=True).distinct())
        problem = _("%s has marked readings, which the reports need. Keep its row, with the status retired.")
        for instrument in doomed:
            if instrument.pk in marked:
                draft.report.error(FilePlace(schema.INSTRUMENTS.label), problem % quoted(instrument))


def _references(draft: Draft, table: Table, instance: Any) -> Iterator[tuple[schema.Column, Any]]:
    entry = draft.entries[table.name].get(id(instance))
    for column in table.stored:
        if column.kind is Kind.REFERENCE and (target := getattr(instance, column.field, None)):
            yield column, target
        elif column.kind is Kind.REFERENCES:
            stored = members(instance, column) if instance.pk else None
            yield from ((column, target) for target in (entry.lists if entry else {}).get(column.name, stored) or ())
