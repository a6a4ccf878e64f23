"""A small made-up site, and plans for it."""

from datetime import date, timedelta

import routing
from planner.models import Calendar, Device, Gallery, Instrument, InstrumentType, Junction, Reader, Site
from planner.planning import PlanRequest, prepare, publish, store_plan
from routing.check import check_routes, route_faults
from routing.network import daily_networks
from routing.sequences import Service, ServiceSequence, route_of

MONDAY = date(2027, 1, 4)


def make_site(name="Test dam"):
    """Two levels joined by stairs at both ends, two readers, and seven instruments on calendars of one week.

    Office --Crest 1-- A --Crest 2-- B
      |                              |
    West stairs                 East stairs
      |                              |
      C ---Drain 1---- D --Drain 2-- E
    """
    site = Site.objects.create(name=name)
    places = {"Office": (0, 0, 100), "A": (100, 0, 100), "B": (200, 0, 100)}
    places |= {"C": (0, 40, 70), "D": (100, 40, 70), "E": (200, 40, 70)}
    at = {
        place: Junction.objects.create(site=site, name=place, x=x, y=y, elevation=z, office=place == "Office")
        for place, (x, y, z) in places.items()
    }
    galleries = {
        gallery: Gallery.objects.create(site=site, name=gallery, start=at[start], end=at[end], kind=kind)
        for gallery, start, end, kind in [
            ("Crest 1", "Office", "A", "gallery"),
            ("Crest 2", "A", "B", "gallery"),
            ("Drain 1", "C", "D", "gallery"),
            ("Drain 2", "D", "E", "gallery"),
            ("West stairs", "Office", "C", "stairs"),
            ("East stairs", "B", "E", "stairs"),
        ]
    }
    weekly = Calendar.objects.create(site=site, name="weekly", cycle_weeks=1, readings=1)
    twice = Calendar.objects.create(site=site, name="twice weekly", cycle_weeks=1, combinations="Mon Thu | Tue Fri")
    dip = Device.objects.create(site=site, name="dip meter", count=2, weight_kg=3)
    coordinometer = Device.objects.create(site=site, name="coordinometer", count=1, weight_kg=5)
    types = {
        kind: InstrumentType.objects.create(site=site, name=kind, device=device, reading_seconds=seconds, calendar=when)
        for kind, device, seconds, when in [
            ("piezometer", dip, 150, weekly),
            ("pendulum", coordinometer, 240, weekly),
            ("weir", None, 100, twice),
        ]
    }
    for tag, kind, gallery, chainage in [
        ("PZ-1", "piezometer", "Drain 1", 20),
        ("PZ-2", "piezometer", "Drain 1", 70),
        ("PZ-3", "piezometer", "Drain 2", 50),
        ("PZ-4", "piezometer", "Crest 1", 30),
        ("PD-1", "pendulum", "Crest 2", 60),
        ("WE-1", "weir", "Drain 2", 90),
    ]:
        Instrument.objects.create(site=site, tag=tag, type=types[kind], gallery=galleries[gallery], chainage_m=chainage)
    Instrument.objects.create(site=site, tag="WE-2", type=types["weir"], junction=at["C"])
    for number in (1, 2):
        Reader.objects.create(site=site, name=f"Reader {number}", carry_kg=7)
    return site


def make_plan(site, start=MONDAY, *, published=False, user=None, **options):
    """A stored plan, the same every time and made without the solver. `options` go to PlanRequest."""
    prepared = prepare(site, PlanRequest(start=start, **options))
    plan = store_plan(site, prepared, first_fit(prepared.problem), user)
    if published:
        publish(plan, user)
    return plan


def first_fit(problem):
    """Each task takes its first set of days that fits, with the first reader who has room, or else is missed."""
    networks = daily_networks(problem)
    fixed = {(route.day, route.reader): route for route in problem.fixed_routes}
    readings, routes = {}, dict(fixed)

    def place(task, day):
        if any(task.id in route.task_ids() for route in fixed.values() if route.day == day):
            return {}
        for reader in problem.readers:
            slot = day, reader.id
            sequence = ServiceSequence(*slot, [*readings.get(slot, []), Service(task.id, 0)])
            route = route_of(networks[day - 1], sequence)
            others = [other for key, other in routes.items() if key[0] == day and key != slot]
            if slot not in fixed and not route_faults(unfixed, [*others, route]):
                return {slot: (sequence.readings, route)}
        return None

    unfixed = problem.model_copy(update={"fixed_routes": ()})
    for task in problem.tasks:
        tries = ([place(task, day) for day in days] for days in problem.calendars[task.calendar].combinations)
        for placed in next((found for found in tries if None not in found), []):
            for slot, (order, route) in placed.items():
                readings[slot], routes[slot] = order, route
    chosen = tuple(route for _, route in sorted(routes.items()))
    return routing.Plan(distance=check_routes(problem, chosen).distance, routes=chosen)


def day(number):
    """The date of a day of the plan that starts on MONDAY, which is day 1."""
    return MONDAY + timedelta(days=number - 1)


def days_read(plan, tag):
    """The days, counted from MONDAY, on which a plan reads an instrument."""
    return sorted(
        (plan.start - MONDAY).days + route.day
        for route in plan.solution.routes
        for name in route.task_ids()
        for instrument in plan.snapshot.tasks[name].instruments
        if instrument.tag == tag
    )


def follow(site, tag, last_read=None, **calendar):
    """Put one instrument on a calendar of its own."""
    row = Calendar(site=site, name=f"calendar of {tag}", **calendar)
    row.full_clean()
    row.save()
    site.instruments.filter(tag=tag).update(calendar=row, last_read=last_read)
    return row


def away(site, first, last=None, **subject):
    """An absence from one day to another, of `reader`, `device` or `gallery` by name, or else a holiday."""
    tables = {"reader": site.readers, "device": site.devices, "gallery": site.galleries}
    rows = {field: tables[field].get(name=name) for field, name in subject.items()}
    return site.absences.create(start=day(first), end=day(last or first), **rows)
