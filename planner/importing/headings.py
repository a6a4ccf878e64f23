"""Which table a sheet holds, which row is its header, and which column each heading stands for."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from itertools import zip_longest

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from planner.importing import dates
from planner.importing.cells import TITLE_ROWS, Cell, Row, Sheet, keyword, tidy
from planner.importing.ignored_columns import say_ignored
from planner.importing.report import FilePlace, Heading, Report, quoted
from planner.importing.schema import GALLERIES, INSTRUMENTS, READINGS, TABLES, Table
from planner.importing.vocabulary import HEADINGS, TABLE_NAMES, VAGUE_PLACES, heading_forms, is_date_heading, usual_type

_OF_A_REGISTER = {"gallery", "junction", "chainage_m", "calendar", "x", "longitude"}
_PERIODS = {"day": "day|dia", "week": "week|semana", "month": "month|mes", "year": "year|ano"}


def table_named(title: str) -> Table | None:
    return TABLES.get(TABLE_NAMES.get(keyword(title), ""))


def guess_table(sheet: Sheet, *, or_typeless: bool = False) -> Table | None:
    """For a sheet with a name of its own, such as `Dam instruments 2026`: the one table that its headings fit.

    With a column of dates it may be a log, which only the site's tags can confirm. `or_typeless` also
    allows a register with no column of types.
    """
    title = f" {keyword(sheet.title)} "
    hinted = {name for spelling, name in TABLE_NAMES.items() if f" {spelling} " in title}
    hinted |= {INSTRUMENTS.name} if usual_type(sheet.title) else set()
    fits = {}
    for table in TABLES.values():
        if table is READINGS:
            continue
        start, header = find_header(sheet, table, {})
        found = {heading.column for heading in header} - {"", "notes"}
        needed = {table.key[0]} if table.name in hinted else {c.name for c in table.columns if c.required}
        if found >= needed and len(found) > 1:
            fits[table.name] = (len(found), table.name in hinted, True)
        elif table is GALLERIES and found >= {"from", "to"} and not _has_dates(sheet, start, header):
            fits[table.name] = (len(found), True, False)
        elif table is INSTRUMENTS and or_typeless and "tag" in found and found & _OF_A_REGISTER:
            fits[table.name] = (len(found), False, False)
    best = [name for name, fit in fits.items() if fit == max(fits.values())]
    if sheet.may_be_log and (not best or "readings" in hinted or _repeats_tags(sheet)):
        return READINGS
    return TABLES[best[0]] if len(best) == 1 else None


def _has_dates(sheet: Sheet, start: int, header: list[Heading]) -> bool:
    """Under `from`, as absences have."""
    index = next(heading.index for heading in header if heading.column == "from")
    cells = (cell for _number, row in sheet.rows[start + 1 : start + 6] for cell in row[index : index + 1])
    return any(isinstance(cell, dt.date) or (isinstance(cell, str) and dates.readings(cell)) for cell in cells)


def _repeats_tags(sheet: Sheet) -> bool:
    """As a log does and a register does not. One tag that is given twice is a slip."""
    start, found = find_header(sheet, READINGS, {})
    index = next((heading.index for heading in found if heading.column == "tag"), None)
    tags = (
        [] if index is None else [tag for _number, cells in sheet.rows[start + 1 :] for tag in cells[index : index + 1]]
    )
    return 3 * len(set(tags)) <= 2 * len(tags) and len(tags) > 0


def find_header(sheet: Sheet, table: Table, chosen: dict[str, str]) -> tuple[int, list[Heading]]:
    """The header's index among the sheet's rows, and its headings. Rows above it are titles."""
    rows = [_headings(cells, table, chosen) for _number, cells in sheet.rows[:TITLE_ROWS]]
    widths = [sum(cell is not None for cell in cells) for _number, cells in sheet.rows[:TITLE_ROWS]]
    known = [len({heading.column for heading in headings} - {""}) for headings in rows]
    # A single known word may as well be in a title, or be a value: then the first full row is the header.
    titles = [
        width == 1 and any(table_named(heading.text) is table for heading in headings)
        for width, headings in zip(widths, rows, strict=True)
    ]
    best = max(range(len(rows)), key=lambda index: (known[index], known[index] == widths[index], not titles[index]))
    if known[best] < 2 and not (known[best] and (best == 0 or widths[best] > max(widths[:best]) or max(widths) < 3)):
        best = next(index for index, width in enumerate(widths) if 2 * width > max(widths))
    for lower in (best, best + 1) if table is not READINGS else ():
        if 0 < lower < len(rows) and (joined := _joined(sheet.rows[lower - 1][1], sheet.rows[lower][1], table)):
            both = _headings(joined, table, chosen)
            if len({one.column for one in _headings(joined, table, {})} - {""}) > max(
                len({one.column for one in _headings(sheet.rows[n][1], table, {})} - {""}) for n in (lower - 1, lower)
            ) or (lower > best and _adds_words(sheet.rows[best][1], joined, table)):
                for heading in both:
                    heading.is_joined = True
                return lower, both
    return best, rows[best]


def _joined(upper: list[Cell], lower: list[Cell], table: Table) -> list[Cell] | None:
    """Two rows as one header; None if the lower holds data. A heading may stand over several columns."""
    joined: list[Cell] = []
    group = ""
    for top, bottom in zip_longest(upper, lower):
        if not isinstance(bottom, str | None):
            return None
        group = str(top) if top is not None else group
        if bottom in (None, top):
            joined.append(top)
            continue
        both = f"{group} {bottom}".strip()
        known = next((text for text in (both, bottom) if _column_for(text, table)), None)
        if known is None and top is not None and _column_for(str(top), table):
            if not (bottom.startswith("(") and bottom.endswith(")")):
                return None
            known = str(top)
        joined.append(known or (bottom if top is None else both))
    return joined


def _adds_words(upper: list[Cell], joined: list[Cell], table: Table) -> bool:
    """Whether every heading goes on below, as `Instrument` does with `ID`, and at least one to a known one."""
    changed = [(top, both) for top, both in zip_longest(upper, joined) if both != top]
    return bool(changed) and all(
        top is not None and str(both).startswith(f"{top} ") and _column_for(str(both), table) for top, both in changed
    )


def settle(
    headings: list[Heading],
    table: Table,
    chosen: dict[str, str],
    place: FilePlace,
    report: Report,
    rows: Sequence[Row] = (),
) -> bool:
    """Leave each column with one heading, and say what is left out. False if the sheet cannot be read so."""
    errors = report.error_count
    for text, column in chosen.items():
        if text not in {heading.text for heading in headings}:
            report.error(place, _("There is no column headed %s.") % quoted(text))
        elif column and column not in table.by_name:
            problem = _("%(column)s is not a column of this table. Its columns are: %(columns)s.")
            report.error(place, problem % {"column": quoted(column), "columns": ", ".join(table.by_name)})
    displaced = {}
    for column in table.by_name.keys() - {"notes", "note"}:
        rivals = [(_rank(heading, chosen), heading) for heading in headings if heading.column == column]
        rivals.sort(key=lambda rival: rival[0])
        if len(rivals) > 1 and rivals[0][0] == rivals[1][0]:
            problem = _("Columns %(one)s and %(other)s both stand for %(column)s. Keep one of them.")
            report.error(place, problem % {"one": label(rivals[0][1]), "other": label(rivals[1][1]), "column": column})
        for _order, heading in rivals[1:]:
            heading.column = ""
            notice = _("Ignored: column %(other)s is taken for %(column)s.")
            displaced[heading.index] = notice % {"other": label(rivals[0][1]), "column": column}
    is_clear = report.error_count == errors
    ignored = [one for one in headings if not one.column and one.sample and one.text not in chosen]
    for heading in ignored:
        where = FilePlace(place.source, None, label(heading))
        say_ignored(heading, headings, table, rows, where, displaced.get(heading.index, ""), report)
    return is_clear


def label(heading: Heading) -> str:
    letter = get_column_letter(heading.index + 1)
    return letter if heading.text == f"({letter})" else f"{letter} ({quoted(heading.text)[1:-1]})"


def unheaded(index: int, chosen: dict[str, str]) -> Heading:
    text = f"({get_column_letter(index + 1)})"
    return Heading(index, text, chosen.get(text, ""))


def _headings(cells: list[Cell], table: Table, chosen: dict[str, str]) -> list[Heading]:
    headings: list[Heading] = []
    seen = set()
    for index, cell in enumerate(cells):
        text = tidy(str(cell)[:200]) if cell is not None else ""
        if not text:
            headings.append(unheaded(index, chosen))
            continue
        column = _column_for(text, table)
        unique = f"{text} ({get_column_letter(index + 1)})" if text in seen else text
        seen.add(text)
        column = chosen.get(unique, column)
        daily = "shift " + re.sub("( per| por| a| ao)? (day|dia)$", "", keyword(text))  # Hours per day are hours
        unit = next((unit for _words, unit in heading_forms(daily if column == "shift_hours" else text) if unit), "")
        measured = column in table.by_name and table.by_name[column].unit
        unit = _counted_in(text) if column == "calendar" else unit if measured else ""
        headings.append(Heading(index, unique, column, unit))
    return headings


def _counted_in(text: str) -> str:
    """What bare numbers mean under `Frequency (days)` or `Readings per year`."""
    words = keyword(text)
    for period, names in _PERIODS.items():
        if re.search(rf"\b(per|por|a|ao|readings|leituras) ({names})$", words):
            return f"per {period}"
        if re.search(rf"\b({names})e?s$", words):
            return f"{period}s"
    return ""


def _column_for(text: str, table: Table) -> str:
    if table is INSTRUMENTS and keyword(text) in ("reading", "leitura"):
        return ""  # a value, more likely than a time
    if table is not INSTRUMENTS and keyword(text) in VAGUE_PLACES:
        return ""
    if table is GALLERIES and keyword(text) in ("source", "target"):
        return "from" if keyword(text) == "source" else "to"
    if "calendar" in table.by_name and _counted_in(text):
        start = re.sub(r"( (in|em|per|por|a|ao|times|vezes))* \w+$", "", keyword(text))
        if start in (*HEADINGS["calendar"], "readings", "leituras"):
            return "calendar"
    if table is READINGS and is_date_heading(text):
        return "date"
    for words, unit in heading_forms(text):
        for column in table.columns:
            if words in HEADINGS[column.name] and (column.unit or not unit):
                return column.name
    # "Gallery" or "Gallery name" heads the names in the table of galleries.
    words = " ".join(word for word in keyword(text).split() if word not in ("name", "nome", "da", "do", "id"))
    if TABLE_NAMES.get(words) == table.name or (table.name, words) in _OWN_NAMES:
        return table.key[0] if table.named else ""
    return next((c.name for c in table.columns if c.refers_to and words in HEADINGS[c.name]), "")


_OWN_NAMES = {
    (table, word)
    for table, column in [
        ("devices", "device"),
        ("readers", "reader"),
        ("instrument_types", "type"),
        ("junctions", "junction"),
    ]
    for word in HEADINGS[column]
}


def _rank(heading: Heading, chosen: dict[str, str]) -> int:
    """The user's choice goes first, then the column's own name, then its other spellings in their order."""
    if heading.text in chosen:
        return -1
    spellings = HEADINGS[heading.column]
    text = heading.text.removesuffix(f" ({get_column_letter(heading.index + 1)})")
    return min((spellings.index(words) for words, _unit in heading_forms(text) if words in spellings), default=99)


def stands_for_notes(heading: Heading) -> bool:
    """False for another column that the user has chosen to keep in the notes."""
    return keyword(heading.text) in HEADINGS["notes"]
