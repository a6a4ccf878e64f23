"""Types and devices, from the rows of a register and the names of its sheets."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from statistics import median_high
from typing import Any

from django.utils.translation import gettext as _

from planner.formats.languages import Phrase
from planner.importing.cells import keyword, plain
from planner.importing.draft import Draft
from planner.importing.records import Record
from planner.importing.report import quoted
from planner.importing.schema import INSTRUMENT_TYPES, INSTRUMENTS, Column
from planner.importing.vocabulary import CHOICES, NO_VALUE, NONE, USUAL_TYPES, singular, usual_type

USUAL_SECONDS = 180
_FOR_THE_TYPE = ("device", "reading_seconds")
_SAYS_NOTHING = re.compile(
    r"\b(sheet|planilha|plan|folha|tabela|table|book|pasta|instrument\w*|regist\w+|cadastro|lista?|inventory|data|dados"
    r"|export|sensors?|points?)[0-9]*\b|^[0-9 ]*$"
)
_BY_LETTERS = {letters: name for name, _device, tags in USUAL_TYPES for letters in tags.split()}


def make_types(draft: Draft, given: dict[str, list[Record]]) -> None:
    """Add to `given` the types and devices that its instruments need. Beside a table of types, none is made."""
    if INSTRUMENT_TYPES.name in draft.unread:
        return
    maker = _Maker(draft, given)
    for record in given[INSTRUMENTS.name]:
        maker.take(record)
    for name, records in maker.wanted.items():
        maker.make(name, records)


class _Maker:
    def __init__(self, draft: Draft, given: dict[str, list[Record]]) -> None:
        self.draft, self.given, self.has_table = draft, given, bool(given[INSTRUMENT_TYPES.name])
        self.types, self.devices = self._names("instrument_types"), self._names("devices")
        self.exact = {plain(name) for name in self.types}
        self.alike = {singular(name): name for name in reversed(self.types)}
        self.wanted: dict[str, list[Record]] = defaultdict(list)
        self.has_several_sheets = len({one.source for one in given[INSTRUMENTS.name] if one.row}) > 1
        self._unused: set[tuple[str, str]] = set()
        self._guess, self._is_slip = cache(self._guessed), cache(self._near_a_type)

    def _names(self, table: str) -> list[str]:
        return [*self.draft.names[table].exact, *filter(None, (one.values.get("name") for one in self.given[table]))]

    def take(self, record: Record) -> None:
        values = record.values
        if CHOICES["status"].get(keyword(values.get("calendar") or "")) == "automated" and not self._is_calendar(
            values
        ):
            values |= {"calendar": None, "status": values.get("status") or "automated"}
        is_new = bool(values.get("tag")) and not self.draft.names["instruments"].alike(values["tag"])
        is_guess = "type" not in values and "type" not in record.failed and is_new
        if is_guess and (guess := self._guess(record.title, _letters(values["tag"]) if self._by_tag(record) else "")):
            values["type"] = guess
        if not (name := values.get("type")):
            return
        name = name if plain(name) in self.exact else self.alike.get(singular(name), name)
        if plain(own := _with_device(name, record)) in self.exact and "device" in values:
            name = own
        if plain(name) in self.exact:
            values["type"] = name
            self._say_unused(record, name)
        elif not self.has_table and (
            not self.types or ((is_guess or values.get("calendar")) and not self._is_slip(name))
        ):
            self.wanted[self.alike.setdefault(singular(name) or name, name)].append(record)

    def _is_calendar(self, values: dict[str, Any]) -> bool:
        return plain(values["calendar"]) in map(plain, self._names("calendars"))

    def _by_tag(self, record: Record) -> bool:
        """Whether its sheet's name tells of no type."""
        title = record.title
        if singular(title) in self.alike or usual_type(title):
            return False
        return not self.has_several_sheets or bool(_SAYS_NOTHING.search(keyword(title)))

    def _guessed(self, title: str, letters: str) -> str | None:
        column = INSTRUMENTS.by_name["type"]
        if not letters:
            usual = self.alike.get(singular(title), title)
            key, text = f"type:{title}", _("Type of the instruments on the sheet %s") % quoted(title)
        else:
            usual = self._type_for(letters)
            key, text = f"type:{letters}", _("Type of the instruments whose tags start with %s") % quoted(letters)
            if self.types and singular(usual) not in self.alike and key not in self.draft.assumed:
                return None  # the site has types, so the column is missed
        return self.draft.assume(key, text, usual, column)

    def _type_for(self, letters: str) -> str:
        """In the language in which the site already has it, or else in the active one."""
        if letters.lower() not in _BY_LETTERS:
            return letters
        spellings = Phrase.of(lambda: _(_BY_LETTERS[letters.lower()])).spellings
        return next((name for name in spellings if singular(name) in self.alike), spellings[0])

    def _near_a_type(self, name: str) -> bool:
        return bool(get_close_matches(plain(name)[:200], self.exact, 1, 0.8))

    def _say_unused(self, record: Record, name: str) -> None:
        stored = next(iter(self.draft.names[INSTRUMENT_TYPES.name].alike(name)), None)
        for column in _FOR_THE_TYPE:
            value = record.values.get(column)
            is_same = stored and plain(str(getattr(stored, column))) == plain(str(value))
            if value and not is_same and (record.source, column) not in self._unused:
                self._unused.add((record.source, column))
                notice = _("Ignored where the type exists already, as %s does: the type's own value applies.")
                self.draft.report.notice(record.place(column), notice % quoted(name))

    def make(self, name: str, records: list[Record]) -> None:
        """A reader must take the right device, so each further one makes a type of its own."""
        by_device: dict[str, list[Record]] = defaultdict(list)
        for record in records:
            by_device[plain(_device_of(record) or "")].append(record)
        for number, alike in enumerate(sorted(by_device.values(), key=len, reverse=True)):
            own = _with_device(name, alike[0]) if number else name
            for record in alike:
                record.values["type"] = own
            values = {"name": own, "device": self._device(own, alike), "calendar": self._calendar(own, alike)}
            values["reading_seconds"] = self._seconds(own, alike)
            first = next((one for one in alike if one.values.get("calendar") == values["calendar"]), alike[0])
            self.given[INSTRUMENT_TYPES.name].append(Record(first.source, first.row, values, first.labels))

    def _assume(self, what: str, name: str, text: str, usual: str, column: Column) -> Any:
        return self.draft.assume(f"{what}:{name}", text % quoted(name), usual, column)

    def _device(self, name: str, records: list[Record]) -> str | None:
        device = _device_of(records[0])
        if "device" not in records[0].values:
            usual = (usual_type(name) or ("", ""))[1]
            usual = _("readout box") if usual and re.search(r"vibrat|electric|\bvw\b", keyword(name)) else usual
            device = self._assume("device", name, _("Device to read %s with"), usual, INSTRUMENTS.by_name["device"])
        if device and plain(device) not in map(plain, self.devices) and keyword(device) not in (*NONE, *NO_VALUE):
            self.devices.append(device)
            self.given["devices"].append(Record(records[0].source, records[0].row, {"name": device}))
        return device

    def _calendar(self, name: str, records: list[Record]) -> Any:
        said = Counter(record.values.get("calendar") for record in records)
        usual = next((calendar for calendar, _count in said.most_common() if calendar), _("weekly"))
        if not said[None]:
            return usual
        text = _("How often %s is read, where its row does not say")
        return self._assume("calendar", name, text, usual, replace(INSTRUMENTS.by_name["type"], name="words"))

    def _seconds(self, name: str, records: list[Record]) -> Any:
        times = [record.values["reading_seconds"] for record in records if record.values.get("reading_seconds")]
        if len(set(times)) == 1:
            return times[0]
        usual = f"{median_high(times or [USUAL_SECONDS]):g}"
        text = _("Seconds for one reading of %s")
        return self._assume("seconds", name, text, usual, INSTRUMENT_TYPES.by_name["reading_seconds"])


def _device_of(record: Record) -> str | None:
    device: str | None = record.values.get("device")
    return None if keyword(device or "") in (*NONE, *NO_VALUE) else device


def _with_device(name: str, record: Record) -> str:
    device = _device_of(record) or _("no device")
    return f"{name} ({device})"


def _letters(tag: str) -> str:
    return found[0].upper() if (found := re.match(r"[^\W0-9_]+", tag)) else _("Instrument")
