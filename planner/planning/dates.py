"""The days of a plan, and who or what is away on each."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta

import holidays
from django.db.models import QuerySet
from django.db.models.functions import Coalesce
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from planner.models import Absence, Site


def day_name(when: date) -> str:
    return date_format(when, "l j F")


@dataclass(frozen=True)
class Horizon:
    """Days 1 to `days`, from Monday `start`. Those before day `first` are past, and stay as they were planned."""

    start: date
    days: int
    first: int = 1

    @property
    def end(self) -> date:
        return self.date_of(self.days)

    @property
    def open_days(self) -> range:
        return range(self.first, self.days + 1)

    def date_of(self, day: int) -> date:
        return self.start + timedelta(days=day - 1)

    def day_of(self, when: date) -> int:
        return (when - self.start).days + 1

    def between(self, first: date, last: date) -> range:
        """The open days from one date to another."""
        return range(max(self.first, self.day_of(first)), min(self.days, self.day_of(last)) + 1)

    def name(self, day: int) -> str:
        return day_name(self.date_of(day))


@dataclass
class Outages:
    """Open days without something, by its primary key. A device's count says how many of it are away."""

    holidays: dict[date, str] = field(default_factory=dict)
    readers: defaultdict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    galleries: defaultdict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    devices: defaultdict[int, Counter[int]] = field(default_factory=lambda: defaultdict(Counter))
    days: set[int] = field(default_factory=set)


def public_holidays(site: Site, first: date, last: date) -> dict[date, str]:
    """The holidays of the site's country between two dates; none where no country is set."""
    if not site.holiday_country:
        return {}
    years = range(first.year, last.year + 1)
    found = holidays.country_holidays(site.holiday_country, subdiv=site.holiday_region or None, years=years)
    return {day: name for day, name in sorted(found.items()) if first <= day <= last}


def absences_between(site_id: int, first: date, last: date = date.max) -> QuerySet[Absence]:
    """Those with a day from one date to another."""
    absences = Absence.objects.alias(last=Coalesce("end", "start"))
    return absences.filter(site=site_id, start__lte=last, last__gte=first)


def outages_of(site: Site, horizon: Horizon) -> Outages:
    outages = Outages(holidays=public_holidays(site, horizon.start, horizon.end))
    for absence in absences_between(site.pk, horizon.start, horizon.end):
        days = horizon.between(absence.start, absence.last_day)
        outages.days.update(days)
        if absence.reader_id:
            outages.readers[absence.reader_id].update(days)
        elif absence.gallery_id:
            outages.galleries[absence.gallery_id].update(days)
        elif absence.device_id:
            outages.devices[absence.device_id].update(days)
        else:
            for day in Horizon(horizon.start, horizon.days).between(absence.start, absence.last_day):
                outages.holidays.setdefault(horizon.date_of(day), absence.notes or _("Holiday"))
    outages.days.update(map(horizon.day_of, outages.holidays))
    return outages
