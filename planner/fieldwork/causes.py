"""Why a duty was broken, as far as the log, the absences and the plans tell."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from planner.calendars.breaches import DutyResult
from planner.calendars.days import Day, between, date_of, weekday
from planner.fieldwork.absences import outages_between
from planner.fieldwork.due import is_listed
from planner.fieldwork.logbook import Account, Logbook
from planner.fieldwork.published import listed_breaches
from planner.formats.dates import in_figures
from planner.models import Instrument
from routing.words import listed


class Causes:
    """For breaches from `first` to `last`."""

    def __init__(self, logbook: Logbook, first: Day, last: Day) -> None:
        self.today = logbook.today
        self.outages = outages_between(logbook.site, date_of(max(first, 8) - 7), date_of(last))
        self.listed = listed_breaches(plan for week, plan in logbook.weeks.items() if first - 35 < week <= last)
        self.readers = list(logbook.site.readers.values_list("pk", flat=True))

    def of(self, breach: DutyResult, account: Account, instrument: Instrument) -> str:
        """Sentences; none where nothing is known."""
        if breach.kind == "period":
            window: Sequence[Day] = breach.days
        else:
            window = range(breach.first + (breach.first in account.readings), breach.last + breach.is_open)
        skips = {day: reason for day, reason in account.skips if day in window}
        planned = between(account.planned, breach.first, min(breach.last, self.today - 1))
        lost = [day for day in planned if day in window and day not in skips and day not in account.readings]
        causes = [_("Skipped: %s") % reason for reason in skips.values()]
        causes += [known.cause.local for known in self.listed.get(instrument.pk, []) if is_listed(breach, [known])]
        days = lost or ([] if causes else self._blocked_days(breach, window, account, instrument))
        causes += [cause for day in days for cause in self._obstacles(day, instrument)]
        if lost := [day for day in lost if not any(self._obstacles(day, instrument))]:
            causes.append(_("Planned for %s, and not recorded") % listed((in_figures(date_of(day)) for day in lost), 3))
        return " ".join(dict.fromkeys(cause if cause.endswith(".") else f"{cause}." for cause in causes))

    def _blocked_days(
        self, breach: DutyResult, window: Sequence[Day], account: Account, instrument: Instrument
    ) -> list[Day]:
        """The working days that could not be worked, if they account for the breach."""
        term, read = breach.term, set(account.readings)
        days = [day for day in window if weekday(day) in term.weekdays and term.allows(day) and day not in read]
        if breach.kind == "gap":
            days = [day for day in days if day <= breach.due][-1:]
        blocked = [day for day in days if any(self._obstacles(day, instrument))]
        lacking = breach.asked - breach.found if breach.kind == "period" else 1
        return blocked if len(days) - len(blocked) < lacking else []

    def _obstacles(self, day: Day, instrument: Instrument) -> Iterator[str]:
        outages, device = self.outages, instrument.type.device
        if name := outages.holidays.get(day):
            yield name.local if name.local == _("Holiday") else _("Holiday: %s") % name
        if day in outages.galleries.get(instrument.gallery_id or 0, ()):
            yield _("%s was closed") % instrument.gallery
        if device and (away := outages.devices.get(device.pk)) and away[day] >= (device.count or 1):
            yield _("There was no %s") % device
        if self.readers and all(day in outages.readers.get(pk, ()) for pk in self.readers):
            yield _("Every reader was away")
