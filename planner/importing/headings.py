"""Which table a sheet holds, which row is its header, and which column each heading stands for."""

from __future__ import annotations

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from planner.importing.cells import TITLE_ROWS, Cell, Sheet, keyword, tidy
from planner.importing.report import Heading, Place, Report, did_you_mean, quoted
from planner.importing.schema import READINGS, TABLES, Table
from planner.importing.vocabulary import HEADINGS, TABLE_NAMES, heading_forms, is_date_heading


def table_named(title: str) -> Table | None:
    return TABLES.get(TABLE_NAMES.get(keyword(title), ""))


def guess_table(sheet: Sheet) -> Table | None:
    """For a sheet with a name of its own, such as `Dam instruments 2026`: the one table that its headings fit.

    With a column of dates it may be a log, which only the site's tags can confirm.
    """
    title = f" {keyword(sheet.title)} "
    hinted = {name for spelling, name in TABLE_NAMES.items() if f" {spelling} " in title}
    fits = {}
    for table in TABLES.values():
        if table is READINGS:
            continue
        found = {heading.column for heading in find_header(sheet, table, {})[1]} - {"", "notes"}
        needed = {table.key[0]} if table.name in hinted else {c.name for c in table.columns if c.required}
        if found >= needed and len(found) > 1:
            fits[table.name] = (len(found), table.name in hinted)
    best = [name for name, fit in fits.items() if fit == max(fits.values())]
    if sheet.may_be_log and (not best or "readings" in hinted or _repeats_tags(sheet)):
        return READINGS
    return TABLES[best[0]] if len(best) == 1 else None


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
    return best, rows[best]


def settle(headings: list[Heading], table: Table, chosen: dict[str, str], place: Place, report: Report) -> bool:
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
    unused = [name for name in table.by_name if name not in {heading.column for heading in headings}]
    for heading in headings:
        if not heading.column and heading.sample and heading.text not in chosen:
            hint = did_you_mean(keyword(heading.text), unused, 0.7)
            notice = displaced.get(heading.index) or _("Ignored: not a column of this table.") + hint
            report.notice(Place(place.source, None, label(heading)), notice)
    return report.error_count == errors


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
        unit = next((unit for _words, unit in heading_forms(text) if unit), "")
        measured = column in table.by_name and table.by_name[column].unit
        headings.append(Heading(index, unique, column, unit if measured else ""))
    return headings


def _column_for(text: str, table: Table) -> str:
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
