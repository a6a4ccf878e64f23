"""A sheet of readings, long or wide, as entries for the log."""

from __future__ import annotations

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import islice
from typing import Any
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planner.fieldwork.log import NewEntry
from planner.formats.dates import in_figures
from planner.formats.spreadsheet import csv_text
from planner.formats.value_text import MOST_QUANTITIES, VALUE_LENGTH
from planner.importing import dates, headings
from planner.importing.cells import Broken, Cell, Row, cell_text, keyword
from planner.importing.draft import Draft
from planner.importing.numbers import evident_mark
from planner.importing.options import ImportOptions
from planner.importing.reading import LogSheet, say_guessed, say_unknown
from planner.importing.records import missing_column
from planner.importing.report import FilePlace, Heading, UnreadableError, quoted
from planner.importing.schema import READINGS
from planner.importing.table_rows import whole_rows
from planner.importing.values import Convention, read_name, read_value, read_values
from planner.importing.vocabulary import CHOICES, FLAGS, NO_VALUE, TOTALS, without_brackets
from planner.models import Mark
from planner.models.fields import NAME_LENGTH
from planner.models.fieldwork import REASON_LENGTH

_TAGS_NAMED = 50
_VALUES_SAMPLED = 20_000  # to find the decimal mark
_TICKS = ("\u2713", "\u2714", "*")
_DONE, _SKIPPED = Mark.State.DONE.value, Mark.State.SKIPPED.value


class _Refused(Exception):
    """A row whose error has been reported."""


class LogReader:
    """`entries` gives (tag, entry), where the tag is spelt as the site has it."""

    def __init__(self, log: LogSheet, draft: Draft, options: ImportOptions) -> None:
        self.sheet, self.use, self.is_guess = log
        self.draft, self.report, self.options = draft, draft.report, options
        self.today, self.zone = draft.site.today(), ZoneInfo(draft.site.time_zone)
        self.unknown: Counter[str] = Counter()
        self.placeholders = 0
        self.columns: dict[str, Heading] = {}
        self.indexes: dict[str, list[int]] = defaultdict(
            list
        )  # in a wide sheet: a tag's columns, one for each quantity
        self.order = self.mark = ""
        self.words = 0  # cells with text where a value belongs
        self._readers: dict[str, Callable[[Cell], Any]] = {
            name: cache(read)
            for name, read in {
                "tag": self._tag,
                "date": self._moment,
                "time": _time,
                "state": lambda cell: read_value(cell, READINGS.by_name["state"], Convention()),
                "reader": lambda cell: _text(cell, NAME_LENGTH),
                "note": lambda cell: _text(cell, REASON_LENGTH),
            }.items()
        }

    def entries(self) -> Iterator[tuple[str, NewEntry]]:
        sheet, chosen = self.sheet, self.options.columns.get(self.sheet.name, {})
        start, found = headings.find_header(sheet, READINGS, chosen)
        header, rows = sheet.rows[start], sheet.rows[start + 1 :]
        wide = self._tag_columns(found, header, chosen)
        if self.is_guess and not self._is_confirmed(found, wide, rows):
            self.use.table = ""
            say_unknown(sheet, self.report)
            return
        rows = self._data_rows(header, whole_rows(sheet, header, rows, self.report), found, start)
        if not self._settle([heading for heading in found if heading.index not in wide], header, rows, bool(wide)):
            return
        for index, (tag, _is_known) in wide.items():
            self.indexes[tag].append(index)
        indexes = list(wide) or [self.columns[name].index for name in self.columns.keys() & {"value"}]
        sample = (cells[i] for _number, cells in rows for i in indexes if i < len(cells) and isinstance(cells[i], str))
        parts = (part.strip() for cell in islice(sample, _VALUES_SAMPLED) for part in str(cell).split("|"))
        self.mark = evident_mark(parts, sheet.separator, self.options.decimal)
        for number, cells in rows:
            if self.report.full:
                return
            with suppress(_Refused):
                yield from self._wide_row(number, cells, wide) if wide else self._long_row(number, cells)
        self._say_left_out()

    def _tag(self, cell: Cell) -> tuple[str, bool]:
        """The tag, and whether the site has it. A heading may add a unit in brackets."""
        name = read_name(cell)
        if name is None:
            raise UnreadableError(_("This cell must be filled in."))
        names = self.draft.names["instruments"]
        for spelling in (name, csv_text(name), without_brackets(name), re.sub(r"^([0-9]+)\.0$", r"\1", name)):
            if len(found := names.alike(spelling)) == 1:
                return found[0].tag, True
        return name, False

    def _is_known(self, cell: Cell) -> bool:
        with suppress(UnreadableError):
            return bool(self._readers["tag"](cell)[1])
        return False

    def _moment(self, cell: Cell) -> tuple[dt.date, dt.time | None]:
        if cell is None or isinstance(cell, Broken):
            raise UnreadableError(cell.reason if cell else _("This cell must be filled in."))
        date, time = dates.read_moment(cell, self.order, self.sheet.epoch, self.zone)
        if date > self.today:
            raise UnreadableError(_("%s is in the future. The log holds only what was really read.") % in_figures(date))
        return date, time

    def _tag_columns(self, found: list[Heading], header: Row, chosen: dict[str, str]) -> dict[int, tuple[str, bool]]:
        """By index. A long sheet has none."""
        free = [heading for heading in found if heading.text not in chosen and header[1][heading.index] is not None]
        known = [h for h in free if h.column != "date" and self._is_known(header[1][h.index])]
        if any(heading.column == "tag" and heading not in known for heading in found) and not known:
            return {}
        for heading in free:
            if heading.column == "tag" or (heading.column and heading in known):
                heading.column = ""
        if not any(heading.column == "date" for heading in found) and found[0].text not in chosen:
            first = next((cells[0] for number, cells in self.sheet.rows if number > header[0]), None)
            with suppress(UnreadableError):
                dates.read_date(first, "day-first")
                found[0].column = "date"  # it needs no heading
        tags = {}
        for heading in (heading for heading in free if not heading.column):
            try:
                tags[heading.index] = self._readers["tag"](header[1][heading.index])
            except UnreadableError:
                tags[heading.index] = heading.text, False
        return tags

    def _is_confirmed(self, found: list[Heading], wide: dict[int, tuple[str, bool]], rows: list[Row]) -> bool:
        columns = [heading for heading in found if heading.column == "tag"]
        confirmed = any(known for _tag, known in wide.values()) or any(
            self._is_known(_cell(cells, heading)) for heading in columns for _number, cells in rows
        )
        if confirmed:
            say_guessed(self.sheet, READINGS, self.report)
        return confirmed

    def _data_rows(self, header: Row, rows: list[Row], found: list[Heading], start: int) -> list[Row]:
        """Without repeats of the header, the rows of units that loggers put under it, and a row of totals."""
        if start:
            self.report.notice(
                FilePlace(self.sheet.name, header[0]), _("Taken as the header; the rows above it are left out.")
            )
        rows = [row for row in rows if row[1] != header[1]]
        dated = [heading for heading in found if heading.column == "date"][:1]

        def is_units(cells: list[Cell]) -> bool:
            said = [cell for cell in cells if cell is not None]
            words = all(isinstance(c, str) and not re.match("[-+]?[.,]?[0-9]", c) for c in said)
            return words and not any(map(self._is_known, said)) and not re.search("[0-9]", str(_cell(cells, dated[0])))

        while dated and len(rows) > 1 and rows[0][0] <= header[0] + 3 and is_units(rows[0][1]):
            self.report.notice(FilePlace(self.sheet.name, rows.pop(0)[0]), _("Taken as the columns' units."))
        if len(rows) > 1 and keyword(str(rows[-1][1][0])) in TOTALS and not self._is_known(rows[-1][1][0]):
            self.report.notice(FilePlace(self.sheet.name, rows.pop()[0]), _("Left out as a row of totals."))
        return rows

    def _settle(self, found: list[Heading], header: Row, rows: list[Row], is_wide: bool) -> bool:
        place, chosen = FilePlace(self.sheet.name, header[0]), self.options.columns.get(self.sheet.name, {})
        for heading in found:
            heading.sample = cell_text(next(filter(None, (_cell(cells, heading) for _n, cells in rows)), ""))[:60]
        self.use.rows, self.use.headings = len(rows), [h for h in found if h.sample or header[1][h.index] is not None]
        if not headings.settle(self.use.headings, READINGS, chosen, place, self.report):
            return False
        self.columns = {heading.column: heading for heading in reversed(self.use.headings) if heading.column}
        if missing := [name for name in ("date", "tag")[: 2 - is_wide] if name not in self.columns]:
            self.report.error(place, missing_column(missing[0]))
            return False
        days = list(dict.fromkeys(_cell(cells, self.columns["date"]) for _number, cells in rows))
        self.order = dates.evident_order(days) or self.options.date_order
        for doubt in dates.doubts(days, self.order):
            self.report.notice(FilePlace(self.sheet.name), doubt)
        with suppress(UnreadableError, IndexError):
            self.columns["date"].read_as = str(self._readers["date"](days[0])[0])
        return True

    def _read(self, name: str, number: int, cells: list[Cell]) -> Any:
        if (heading := self.columns.get(name)) is None:
            return None
        try:
            return self._readers[name](_cell(cells, heading))
        except UnreadableError as error:
            self.report.error(FilePlace(self.sheet.name, number, headings.label(heading)), str(error))
            raise _Refused from None

    def _entry(self, number: int, cells: list[Cell]) -> NewEntry:
        date, in_date = self._read("date", number, cells)
        time, state, reader, note = (self._read(name, number, cells) for name in ("time", "state", "reader", "note"))
        return NewEntry(date, time or in_date, state or _DONE, reader or "", note or "")

    def _long_row(self, number: int, cells: list[Cell]) -> Iterator[tuple[str, NewEntry]]:
        tag, is_known = self._read("tag", number, cells)
        if is_known:
            value = _cell(cells, self.columns["value"]) if "value" in self.columns else None
            yield tag, self._with_values(self._entry(number, cells), [value])
        else:
            self.unknown[tag] += 1

    def _wide_row(
        self, number: int, cells: list[Cell], wide: dict[int, tuple[str, bool]]
    ) -> Iterator[tuple[str, NewEntry]]:
        entry = None
        found: dict[str, str] = {}
        for index, cell in enumerate(cells):
            if cell is None or index not in wide:
                continue
            (tag, is_known), meaning = wide[index], _meaning(cell)
            if not meaning:
                self.placeholders += 1
            elif not is_known:
                self.unknown[tag] += 1
            elif found.get(tag) != _DONE:
                entry, found[tag] = entry or self._entry(number, cells), meaning
        if entry is None:
            return
        for tag, meaning in found.items():
            own = [cells[index] if index < len(cells) else None for index in self.indexes[tag]]
            yield tag, self._with_values(entry._replace(state=_SKIPPED) if meaning == _SKIPPED else entry, own)

    def _with_values(self, entry: NewEntry, cells: list[Cell]) -> NewEntry:
        """Text that is no number, such as “dry”, goes into the note. So does any value of a skipped reading."""
        values, words = [], []
        for cell in cells:
            try:
                values.append("" if cell is None or not _meaning(cell) else read_values(cell, self.mark))
            except UnreadableError:
                values.append("")
                is_sign = cell in _TICKS or keyword(str(cell)) in (*CHOICES["state"], *FLAGS)
                words += [] if is_sign else [cell_text(cell)]
        value = "|".join(values).rstrip("|")
        if value and (entry.state == _SKIPPED or len(value) > VALUE_LENGTH or value.count("|") >= MOST_QUANTITIES):
            value, words = "", [value, *words]
        if not words:
            return NewEntry(*entry[:5], value) if value else entry
        self.words += 1
        remark = "".join(filter(str.isprintable, " ".join([entry.remark, *words]).strip()))
        return entry._replace(value=value, remark=remark[:REASON_LENGTH])

    def _say_left_out(self) -> None:
        place, count = FilePlace(self.sheet.name), self.unknown.total()
        if count:
            named = [f"{quoted(tag)} ({rows})" for tag, rows in self.unknown.most_common(_TAGS_NAMED)]
            more = [_("and %d more") % (len(self.unknown) - len(named))] if len(self.unknown) > len(named) else []
            notice = ngettext(
                "%(count)d reading is left out, as its tag is unknown: %(tags)s.",
                "%(count)d readings are left out, as their tags are unknown: %(tags)s.",
                count,
            )
            self.report.notice(place, notice % {"count": count, "tags": ", ".join([*named, *more])})
        if self.words:
            self.report.notice(place, _("Values that are not numbers are kept as notes: %d.") % self.words)
        if self.placeholders:
            notice = _("Cells with only a dash, NaN, N/A or a spreadsheet error are not taken as readings: %d.")
            self.report.notice(place, notice % self.placeholders)


def _cell(cells: list[Cell], heading: Heading) -> Cell:
    return cells[heading.index] if heading.index < len(cells) else None


def _meaning(cell: Cell) -> str:
    """Of a filled cell under a tag: done, skipped, or "" for a sign that there is no value."""
    if isinstance(cell, Broken):
        return ""
    if not isinstance(cell, str) or cell[-1].isdigit() or cell in _TICKS:
        return _DONE
    if keyword(cell) in NO_VALUE or cell.startswith("#"):
        return ""
    return CHOICES["state"].get(keyword(cell), _DONE)


def _time(cell: Cell) -> dt.time | None:
    if isinstance(cell, dt.datetime | dt.time):
        return dt.time(cell.hour, cell.minute, cell.second)
    with suppress(ValueError):
        return dates.read_clock(str(cell)).replace(microsecond=0, tzinfo=None)
    time: dt.time | None = read_value(cell, READINGS.by_name["time"], Convention())
    return time


def _text(cell: Cell, longest: int) -> str:
    text = csv_text(" ".join((read_value(cell, READINGS.by_name["note"], Convention()) or "").split()))
    if len(text) > longest:
        raise UnreadableError(_("This text may have at most %d characters.") % longest)
    return text
