"""Who or what is away on which days: for planning, and for the causes of breaches."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date

import holidays
from django.db.models import QuerySet
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from planner.calendars.days import Day
from planner.formats.languages import Phrase
from planner.models import Absence, Site


@dataclass
class Outages:
    """Days without something, by its primary key. A device's count says how many of it are away."""

    holidays: dict[Day, Phrase] = field(default_factory=dict)
    readers: defaultdict[int, set[Day]] = field(default_factory=lambda: defaultdict(set))
    galleries: defaultdict[int, set[Day]] = field(default_factory=lambda: defaultdict(set))
    devices: defaultdict[int, Counter[Day]] = field(default_factory=lambda: defaultdict(Counter))

    @property
    def days(self) -> set[Day]:
        return set(self.holidays).union(*self.readers.values(), *self.galleries.values(), *self.devices.values())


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


def outages_between(site: Site, first: date, last: date) -> Outages:
    outages = Outages({day.toordinal(): Phrase(name) for day, name in public_holidays(site, first, last).items()})
    for absence in absences_between(site.pk, first, last):
        days = range(max(first, absence.start).toordinal(), min(last, absence.last_day).toordinal() + 1)
        if absence.reader_id:
            outages.readers[absence.reader_id].update(days)
        elif absence.gallery_id:
            outages.galleries[absence.gallery_id].update(days)
        elif absence.device_id:
            outages.devices[absence.device_id].update(days)
        else:
            name = Phrase(absence.notes) or Phrase.of(lambda: _("Holiday"))
            outages.holidays = dict.fromkeys(days, name) | outages.holidays
    return outages
