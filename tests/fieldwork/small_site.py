"""One instrument, one reader who works Monday to Friday, and a log. Dates are (day, month) in 2027."""

from datetime import date

from planner.fieldwork import due_list, report, save_entry
from planner.models import Calendar, Mark, Site
from tests.factories import make_plan

WEEKLY = {"cycle_weeks": 1, "readings": 1}


def on(day, month=1, year=2027):
    return date(year, month, day)


class SmallSite:
    def __init__(self, set_today, today, last_read=None, priority=3, **calendar):
        self.go_to = set_today
        set_today(today)
        self.site = site = Site.objects.create(name="Small dam")
        office = site.junctions.create(name="Office", x=0, y=0, office=True)
        end = site.junctions.create(name="End", x=100, y=0)
        self.gallery = site.galleries.create(name="Adit", start=office, end=end)
        self.device = site.devices.create(name="dip meter", count=1)
        own = self.calendar("own", **calendar)
        self.type = site.instrument_types.create(
            name="piezometer", device=self.device, reading_seconds=60, calendar=own
        )
        self.reader = site.readers.create(name="Reader 1")
        self.row = self.add("PZ-1", last_read=last_read, priority=priority)
        spare = self.add("OLD-1", status="retired")
        Mark.objects.create(site=site, instrument=spare, date=on(1, 6, 2026), state="done")

    def calendar(self, name, **rule):
        calendar = Calendar(site=self.site, name=name, **rule)
        calendar.full_clean()
        calendar.save()
        return calendar

    def add(self, tag, **fields):
        return self.site.instruments.create(tag=tag, type=self.type, gallery=self.gallery, chainage_m=50, **fields)

    def change(self, **fields):
        self.site.instruments.filter(tag="PZ-1").update(**fields)

    def alert(self, first, last, **rule):
        level = self.site.alert_levels.create(
            name="high", start=first, end=last, calendar=self.calendar("alert", **rule)
        )
        level.types.add(self.type)

    def read(self, *dates, state="done", note=""):
        for when in dates:
            self.go_to(max(when, self.site.today()))
            save_entry(Mark(site=self.site, instrument=self.row, date=when, state=state, note=note))

    def plan(self, start, **options):
        return make_plan(self.site, start, published=True, **options)

    def due(self, today=None, tag="PZ-1"):
        return next(due for due in due_list(self.site, today) if due.instrument == tag)

    def row_of(self, first, last, tag="PZ-1"):
        return next(row for row in report(self.site, first, last).rows if row.tag == tag)


def dates_of(plan, tag="PZ-1"):
    rounds = plan.rounds.values_list("date", "instruments")
    pk = plan.site.instruments.get(tag=tag).pk
    return sorted(when for when, instruments in rounds if pk in instruments)
