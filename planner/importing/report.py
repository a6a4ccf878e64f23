"""What an import found and what it changes: the one result behind the preview, the command and the API."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field
from difflib import get_close_matches
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planner.importing import limits
from routing.words import figure


class UnreadableError(ValueError):
    """A file or a cell that cannot be read. The text is a sentence for the user; an `option` would settle it."""

    def __init__(self, text: str, row: int | None = None, option: str = "") -> None:
        super().__init__(text)
        self.row, self.option = row, option


@dataclass(frozen=True)
class FilePlace:
    """A file or sheet, and where known the row and the column in it."""

    source: str = ""
    row: int | None = None
    column: str = ""

    def __str__(self) -> str:
        row = _("row %d") % self.row if self.row else ""
        column = _("column %s") % self.column if self.column else ""
        return ", ".join(filter(None, [self.source, row, column]))


@dataclass(frozen=True)
class Message:
    place: FilePlace
    text: str
    option: str = ""  # of `ImportOptions`, where this is a question that it answers

    def __str__(self) -> str:
        return ": ".join(filter(None, [str(self.place), self.text]))


@dataclass
class Heading:
    """A column of a sheet, and the table's column that it was taken for ("" if none)."""

    index: int
    text: str
    column: str = ""
    unit: str = ""
    sample: str = ""
    read_as: str = ""
    is_joined: bool = False  # with the row above
    is_asked: bool = False  # the user must say what it is, or that it is nothing


@dataclass
class SheetUse:
    name: str
    table: str = ""
    headings: list[Heading] = field(default_factory=list)
    rows: int = 0


@dataclass(frozen=True)
class FieldEdit:
    """A record that changes, with (column, old value, new value) for each difference."""

    name: str
    differences: list[tuple[str, str, str]]


@dataclass
class TableChanges:
    table: str
    label: str
    added: list[str] = field(default_factory=list)
    changed: list[FieldEdit] = field(default_factory=list)
    deleted: list[str] = field(default_factory=list)
    unchanged: int = 0

    def counts(self) -> dict[str, int]:
        lists = {"added": len(self.added), "changed": len(self.changed), "deleted": len(self.deleted)}
        return {**lists, "unchanged": self.unchanged}

    def __str__(self) -> str:
        texts = {
            "added": ngettext("%d added", "%d added", len(self.added)),
            "changed": ngettext("%d changed", "%d changed", len(self.changed)),
            "deleted": ngettext("%d deleted", "%d deleted", len(self.deleted)),
            "unchanged": _("%d unchanged"),
        }
        return f"{self.label}: " + ", ".join(texts[name] % count for name, count in self.counts().items() if count)


@dataclass(frozen=True)
class Snap:
    tag: str
    gallery: str
    chainage_m: float
    distance_m: float


@dataclass(frozen=True)
class Assumption:
    """What the files left open, and the value that was taken. `ImportOptions.assume` changes it by its key."""

    key: str
    text: str
    value: str


@dataclass
class Report:
    errors: list[Message] = field(default_factory=list)
    error_count: int = 0
    notices: list[Message] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)
    sheets: list[SheetUse] = field(default_factory=list)
    tables: list[TableChanges] = field(default_factory=list)
    layers: dict[str, int] = field(default_factory=dict)  # the lines in each layer of the drawings
    snapped: list[Snap] = field(default_factory=list)
    drawn: list[dict[str, Any]] = field(default_factory=list)  # the drawings' galleries, as the map takes them
    fingerprint: str = ""  # differs when the changes do
    saved: bool = False
    _asked: set[tuple[str, str, str]] = field(default_factory=set, repr=False, compare=False)

    @property
    def ok(self) -> bool:
        return not self.error_count

    @property
    def full(self) -> bool:
        return self.error_count >= limits.ERRORS

    @property
    def only_asks(self) -> bool:
        return all(message.option for message in self.errors)

    @property
    def changes_anything(self) -> bool:
        return any(table.added or table.changed or table.deleted for table in self.tables)

    @property
    def summary(self) -> str:
        return "; ".join(map(str, self.tables))

    def error(self, place: FilePlace, text: str, option: str = "") -> None:
        """A question about a column's cells is asked once."""
        if option and place.row:
            if (subject := (place.source, place.column, option)) in self._asked:
                return
            self._asked.add(subject)
        if not self.full:
            self.errors.append(Message(place, text, option))
        self.error_count += 1

    def notice(self, place: FilePlace, text: str) -> None:
        if len(self.notices) < limits.ERRORS:
            self.notices.append(Message(place, text))

    def as_dict(self) -> dict[str, Any]:
        return {
            "ok": self.ok,
            "saved": self.saved,
            "errors": [{**asdict(message.place), "text": message.text} for message in self.errors],
            "notices": [{**asdict(message.place), "text": message.text} for message in self.notices],
            "questions": list(dict.fromkeys(message.option for message in self.errors if message.option)),
            "assumptions": list(map(asdict, self.assumptions)),
            "tables": [{"table": table.table, **table.counts()} for table in self.tables],
            "sheets": [
                {"name": sheet.name, "table": sheet.table, "columns": {h.text: h.column for h in sheet.headings}}
                for sheet in self.sheets
            ],
            "layers": list(self.layers),
            "snapped": [asdict(snap) for snap in self.snapped],
        }


def quoted(value: object) -> str:
    """A user's value as a message shows it: short, on one line, and without codes that a terminal would act on."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(value)[:61])
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'


def did_you_mean(typed: str, spellings: Iterable[str], cutoff: float = 0.6, shown: Callable[[str], Any] = str) -> str:
    """A sentence to append, with the nearest spelling, or "" if none is near."""
    near = get_close_matches(typed[:200], spellings, n=1, cutoff=cutoff)
    return " " + _("Did you mean %s?") % quoted(shown(near[0])) if near else ""


def too_many_rows(row: int | None = None, most: int | None = None) -> UnreadableError:
    return UnreadableError(_("A table may have at most %s rows. Split it.") % figure(most or limits.ROWS), row)


def too_many_columns(most: int, row: int) -> UnreadableError:
    return UnreadableError(_("A table may have at most %d columns.") % most, row)
