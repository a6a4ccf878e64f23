"""The tables of a site and their columns, in the order in which they can be stored."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Any

from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from planner import models


class Kind(Enum):
    NAME = auto()
    TEXT = auto()  # one line
    NOTES = auto()
    NUMBER = auto()
    WHOLE = auto()
    DATE = auto()
    TIME = auto()
    FLAG = auto()
    CHOICE = auto()
    REFERENCE = auto()
    REFERENCES = auto()
    VALUES = auto()  # a number for each quantity
    SETTING = auto()  # of the kind of the setting that its row names


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    required: bool = False
    unit: str = ""
    refers_to: str = ""
    stored: bool = True  # in a field of the table's model

    @property
    def field(self) -> str:
        return {"from": "start", "to": "end"}.get(self.name, self.name)


@dataclass(frozen=True)
class Table:
    name: str
    columns: tuple[Column, ...]
    model: Any = None  # none for the settings, the bends and the readings, which are not merged as records
    key: tuple[str, ...] = ("name",)

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def stored(self) -> tuple[Column, ...]:
        return tuple(column for column in self.columns if column.stored)

    @property
    def named(self) -> bool:
        """Whether one name tells its rows apart."""
        return self.model is not None and len(self.key) == 1

    @property
    def tells_case_apart(self) -> bool:
        """Surveys do use both A and a. Elsewhere such a pair is a slip."""
        return self is JUNCTIONS or self is GALLERIES

    @property
    def label(self) -> str:
        model: type[Model] | None = self.model
        if model is None:
            return {"settings": _("Settings"), "bends": _("Bends"), "readings": _("Readings")}[self.name]
        return str(capfirst(model._meta.verbose_name_plural))


def _metres(*names: str, stored: bool = True) -> list[Column]:
    return [Column(name, Kind.NUMBER, unit="m", stored=stored) for name in names]


def _reference(name: str, table: str, required: bool = False) -> Column:
    return Column(name, Kind.REFERENCE, required, refers_to=table)


def _table(name: str, model: type[Model], *columns: Column, key: tuple[str, ...] = ("name",)) -> Table:
    return Table(name, (*columns, _NOTES), model, key)


_NAME = Column("name", Kind.NAME, required=True)
_NOTES = Column("notes", Kind.NOTES)

SITE_SETTINGS = Table(
    "site",
    (
        Column("time_zone", Kind.TEXT),
        Column("day_start", Kind.TIME),
        Column("climb_up", Kind.NUMBER),
        Column("climb_down", Kind.NUMBER),
        Column("single_departure", Kind.FLAG),
        Column("same_direction", Kind.FLAG),
        Column("walk_through", Kind.FLAG),
        Column("driving_km_h", Kind.NUMBER, unit="km h"),
        Column("reserve_percent", Kind.NUMBER, unit="%"),
        Column("break_minutes", Kind.NUMBER, unit="min"),
        Column("break_after_hours", Kind.NUMBER, unit="h"),
        Column("even_loads", Kind.FLAG),
        Column("reader_habit", Kind.CHOICE),
        Column("holiday_country", Kind.TEXT),
        Column("holiday_region", Kind.TEXT),
        Column("crs", Kind.TEXT),
        Column("language", Kind.CHOICE),
        _NOTES,
    ),
    models.Site,
)
SETTINGS = Table(
    "settings", (Column("setting", Kind.TEXT, True), Column("value", Kind.SETTING, True)), key=("setting",)
)
JUNCTIONS = _table("junctions", models.Junction, _NAME, *_metres("x", "y", "elevation"), Column("office", Kind.FLAG))
GALLERIES = _table(
    "galleries",
    models.Gallery,
    _NAME,
    _reference("from", "junctions", required=True),
    _reference("to", "junctions", required=True),
    *_metres("length_m"),
    Column("kind", Kind.CHOICE),
    Column("one_way", Kind.FLAG),
    Column("walk_through", Kind.FLAG),
    Column("basis", Kind.CHOICE),
)
BENDS = Table(
    "bends",
    (
        _reference("gallery", "galleries", required=True),
        Column("x", Kind.NUMBER, True, "m"),
        Column("y", Kind.NUMBER, True, "m"),
        *_metres("elevation"),
    ),
    key=("gallery",),
)
DEVICES = _table(
    "devices", models.Device, _NAME, Column("count", Kind.WHOLE), Column("weight_kg", Kind.NUMBER, unit="kg")
)
CALENDARS = _table(
    "calendars",
    models.Calendar,
    _NAME,
    Column("cycle_weeks", Kind.WHOLE, unit="weeks"),
    Column("combinations", Kind.TEXT),
    Column("readings", Kind.WHOLE),
    Column("min_gap_days", Kind.WHOLE, unit="days"),
    Column("max_gap_days", Kind.WHOLE, unit="days"),
    Column("at_least", Kind.TEXT),
    Column("period", Kind.CHOICE),
)
INSTRUMENT_TYPES = _table(
    "instrument_types",
    models.InstrumentType,
    _NAME,
    _reference("device", "devices"),
    Column("reading_seconds", Kind.NUMBER, True, "s"),
    _reference("calendar", "calendars", required=True),
    Column("sample_kg", Kind.NUMBER, unit="kg"),
    Column("quantities", Kind.TEXT),
)
INSTRUMENTS = _table(
    "instruments",
    models.Instrument,
    Column("tag", Kind.NAME, required=True),
    _reference("type", "instrument_types", required=True),
    _reference("gallery", "galleries"),
    _reference("junction", "junctions"),
    *_metres("chainage_m"),
    _reference("calendar", "calendars"),
    Column("last_read", Kind.DATE),
    Column("priority", Kind.WHOLE),
    Column("status", Kind.CHOICE),
    Column("round", Kind.NAME),
    Column("low", Kind.VALUES),
    Column("high", Kind.VALUES),
    *_metres("x", "y", "elevation", stored=False),
    Column("longitude", Kind.NUMBER, stored=False),
    Column("latitude", Kind.NUMBER, stored=False),
    Column("device", Kind.NAME, stored=False),  # these two are for a type that the register makes
    Column("reading_seconds", Kind.NUMBER, unit="s", stored=False),
    key=("tag",),
)
AXES = ("x", "y", "longitude", "latitude")  # any of these places an instrument that names no gallery
READERS = _table(
    "readers",
    models.Reader,
    _NAME,
    Column("speed_m_s", Kind.NUMBER, unit="m s"),
    Column("shift_hours", Kind.NUMBER, unit="h"),
    Column("carry_kg", Kind.NUMBER, unit="kg"),
    Column("work_days", Kind.TEXT),
    Column("devices", Kind.REFERENCES, refers_to="devices"),
    Column("sample_capacity_kg", Kind.NUMBER, unit="kg"),
)
ABSENCES = _table(
    "absences",
    models.Absence,
    Column("from", Kind.DATE, required=True),
    Column("to", Kind.DATE),
    _reference("reader", "readers"),
    _reference("device", "devices"),
    _reference("gallery", "galleries"),
    key=("from", "reader", "device", "gallery"),
)
ALERT_LEVELS = _table(
    "alert_levels",
    models.AlertLevel,
    _NAME,
    Column("from", Kind.DATE),
    Column("to", Kind.DATE),
    _reference("calendar", "calendars", required=True),
    Column("types", Kind.REFERENCES, required=True, refers_to="instrument_types"),
    Column("yearly", Kind.FLAG),
    Column("last_year", Kind.WHOLE),
    key=("name", "from"),
)
READINGS = Table(
    "readings",
    (
        _reference("tag", "instruments", required=True),
        Column("date", Kind.DATE, required=True),
        Column("time", Kind.TIME),
        Column("state", Kind.CHOICE),
        Column("reader", Kind.NAME),
        Column("note", Kind.NOTES),
        Column("value", Kind.VALUES),
    ),
    key=("tag",),
)

RECORD_TABLES = (
    JUNCTIONS,
    GALLERIES,
    DEVICES,
    CALENDARS,
    INSTRUMENT_TYPES,
    INSTRUMENTS,
    READERS,
    ABSENCES,
    ALERT_LEVELS,
)
TABLES = {table.name: table for table in (*RECORD_TABLES, BENDS, SETTINGS, READINGS)}
