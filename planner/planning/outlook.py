"""All that it takes to tell which breaches a solution leaves, and why, with no further look at the site."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from pydantic import BaseModel

from planner.calendars.breaches import DutyResult, breaches
from planner.calendars.days import Day, Days, between, date_of
from planner.calendars.duties import Duties
from planner.calendars.wording import calendar_name
from planner.formats.languages import Phrase, phrase
from planner.models.snapshot import ListedBreach
from routing.words import listed, opening


def no_room() -> Phrase:
    return phrase(gettext_noop("There are not enough readers or devices for it."))


class Outlook(BaseModel):
    """For tasks in the same situation. After the plan, each is taken to be read on every day that can be worked."""

    tasks: dict[str, dict[int, str]]  # the tags of each one's instruments, by pk
    duties: Duties
    first: Day
    last: Day
    read: Days
    later: Days
    best: Days  # the cheapest days that were offered
    obstacles: dict[Day, Phrase]  # for working days that cannot be worked
    is_fresh: bool = False

    def breaches(self, days: Sequence[Day]) -> list[DutyResult]:
        """Those that fall due on the open days, or begin in the plan and cannot be avoided after it."""
        readings = sorted({*self.read, *between(days, self.first, self.last), *self.later})
        found = breaches(self.duties, readings, self.first, readings[-1], readings[-1] + 400)
        return [breach for breach in found if breach.due >= self.first and breach.first <= self.last]

    def listed(self, visits: Mapping[str, Sequence[Day]]) -> Iterator[ListedBreach]:
        """`visits` has the days of each task. Tasks with the same breach share an entry."""
        found, instruments = cache(self.breaches), dict[DutyResult, dict[int, str]]()
        for name, tags in self.tasks.items():
            for breach in found(tuple(visits.get(name, ()))):
                instruments.setdefault(breach, {}).update(tags)
        for breach, tags in instruments.items():
            yield ListedBreach(
                instruments=tags,
                calendar=calendar_name(breach),
                kind=breach.kind,
                first=date_of(breach.first),
                last=date_of(breach.last),
                due=date_of(breach.due),
                asked=breach.asked,
                found=breach.found,
                cause=Phrase.of(partial(self._cause, breach, found(self.best))),
            )

    def _cause(self, breach: DutyResult, unavoidable: list[DutyResult]) -> str:
        if self.is_fresh and breach.first < self.first:
            return _("It has never been read, and no plan covers the days before this one.")
        alike = (other for other in unavoidable if other.kind == breach.kind)
        if not any(other.due <= breach.last and breach.due <= other.last for other in alike):
            return no_room().local
        days = breach.days or range(breach.first, breach.last)
        if causes := [cause.local for day, cause in sorted(self.obstacles.items()) if day in days]:
            return opening(listed(causes, 3)) + "."
        if breach.kind == "period" and breach.first < self.first:
            return _("It was not read on the days before, and too few are left.")
        return _("Its calendar and the readers' working days leave no day for it.")
