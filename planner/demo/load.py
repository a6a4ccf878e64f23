"""The demo's crew and instruments. All of it is made up, except the four types' calendars, which are the paper's."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from django.db import transaction

from planner.demo import history, shape
from planner.models import Calendar, Device, Gallery, Instrument, InstrumentType, Junction, Reader, Site

DEMO_NAME = "Heron Gorge (demo)"
_FLOODED = "East adit 384"


class _Type(NamedTuple):
    name: str
    prefix: str
    device: str
    seconds: int
    calendar: str
    priority: int
    places: dict[str, int]  # how many stand in each gallery of a part of the dam, or in one named gallery
    habits: tuple[history.Habit, ...]  # in the made-up past, each for an equal part of them


_DEVICES = {"dip meter": (2, 3.0), "data logger": (1, 4.0), "coordinometer": (1, 4.5), "readout box": (2, 2.5)}
_CALENDARS = {
    "twice, two days apart": "Mon Wed | Tue Thu | Wed Fri",
    "three days running": "Mon-Wed | Tue-Thu | Wed-Fri",
    "two days running": "Mon Tue | Tue Wed | Wed Thu | Thu Fri",
    "twice, three days apart": "Mon Thu | Tue Fri",
    "every working day": "Mon-Fri",
}
_PIEZOMETERS = {"Base": 6, "Lower": 4, "adit": 7, "stairs": 3, "Powerhouse": 6}
_SEISMOGRAPHS = dict.fromkeys(
    ["Crest block 02", "Crest block 05", "Crest block 09", "Middle block 06", "Base block 05", "East adit 384"], 1
)
_PENDULUMS = {f"{level} block {block:02}": 2 for level in ("Upper", "Middle", "Lower") for block in (4, 7)}
_TENSIOMETERS = {"Crest": 2, "Upper": 4, "Middle": 5, "Lower": 4, "Base": 3}
_TYPES = (
    _Type(
        "piezometer",
        "PZ",
        "dip meter",
        270,
        "twice, two days apart",
        4,
        _PIEZOMETERS,
        (((1, 3), "Reader 1"), ((2, 4), "Reader 1"), ((2, 4), "Reader 2"), ((3, 5), "Reader 2")),
    ),
    _Type("seismograph", "SG", "data logger", 600, "three days running", 3, _SEISMOGRAPHS, (((1, 2, 3), "Reader 3"),)),
    _Type("pendulum", "PD", "coordinometer", 480, "two days running", 5, _PENDULUMS, (((4, 5), "Reader 3"),)),
    _Type(
        "tensiometer",
        "TS",
        "readout box",
        210,
        "twice, three days apart",
        2,
        _TENSIOMETERS,
        (((2, 5), "Reader 1"), ((1, 4), "Reader 2")),
    ),
)


_GAUGES = {
    "piezometer": history.ValuePattern("depth (m)", (12.0,), 0.4),
    "seismograph": history.ValuePattern("battery (V)", (12.6,), 0.2),
    "pendulum": history.ValuePattern("x (mm) | y (mm)", (4.0, -1.5), 0.8),
    "tensiometer": history.ValuePattern("stress (MPa)", (2.4,), 0.15),
}


@transaction.atomic
def load_demo(*, with_log: bool = True) -> Site:
    """The demo site. One that already exists is left as it is, with whatever the user has changed."""
    site, created = Site.objects.get_or_create(
        name=DEMO_NAME, defaults={"notes": "A made-up arch dam, with a made-up log.", **Site.SUGGESTED}
    )
    if created:
        habits = _add_instruments(site, _add_network(site))
        if with_log:
            history.add_history(site, habits, _GAUGES, site.galleries.get(name=_FLOODED))
        level = site.alert_levels.create(name="high reservoir", calendar=site.calendars.get(name="every working day"))
        level.types.set(site.instrument_types.filter(name="pendulum"))
        Reader.objects.bulk_create(
            Reader(site=site, name=f"Reader {number}", shift_hours=5, carry_kg=7.5) for number in (1, 2, 3)
        )
    return site


def _add_network(site: Site) -> dict[shape.DemoWay, Gallery]:
    junctions = {
        name: Junction(site=site, name=name, x=x, y=y, elevation=elevation, office=name == shape.OFFICE)
        for name, (x, y, elevation) in shape.junctions().items()
    }
    Junction.objects.bulk_create(junctions.values())
    galleries = {
        way: Gallery(
            site=site, name=way.name, start=junctions[way.start], end=junctions[way.end], kind=way.kind, bends=way.bends
        )
        for way in shape.ways()
    }
    Gallery.objects.bulk_create(galleries.values())
    return galleries


def _add_instruments(site: Site, galleries: dict[shape.DemoWay, Gallery]) -> dict[Instrument, history.Habit]:
    habits: dict[Instrument, history.Habit] = {}
    devices = {
        name: Device.objects.create(site=site, name=name, count=stock, weight_kg=weight)
        for name, (stock, weight) in _DEVICES.items()
    }
    calendars = {
        name: Calendar.objects.create(site=site, name=name, cycle_weeks=1, combinations=days)
        for name, days in _CALENDARS.items()
    }
    for kind in _TYPES:
        instrument_type = InstrumentType.objects.create(
            site=site,
            name=kind.name,
            device=devices[kind.device],
            reading_seconds=kind.seconds,
            calendar=calendars[kind.calendar],
            quantities=_GAUGES[kind.name].quantities,
        )
        made = Instrument.objects.bulk_create(_instruments(kind, instrument_type, galleries))
        places = list(dict.fromkeys(instrument.gallery for instrument in made))
        habits |= {one: kind.habits[len(kind.habits) * places.index(one.gallery) // len(places)] for one in made}
    return habits


def _instruments(kind: _Type, stored: InstrumentType, galleries: dict[shape.DemoWay, Gallery]) -> Iterator[Instrument]:
    numbers = count(1)
    for way, gallery in galleries.items():
        many = kind.places.get(way.name) or kind.places.get(way.part, 0)
        for place in range(many):
            yield Instrument(
                site=stored.site,
                tag=f"{kind.prefix}-{next(numbers):03}",
                type=stored,
                gallery=gallery,
                chainage_m=round((gallery.length or 0) * (place + 0.5) / many, 1),
                priority=kind.priority,
                low=_GAUGES[kind.name].value(-2),
                high=_GAUGES[kind.name].value(2),
                added=history.first_day(stored.site),
            )
