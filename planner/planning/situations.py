"""A task's standing, its workable days and what an earlier plan asks, as `planner.calendars` takes them."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from planner.calendars.breaches import due_by
from planner.calendars.choices.prices import Option
from planner.calendars.choices.situation import Situation
from planner.calendars.days import FOREVER, Day, Days, between, earliest, latest
from planner.planning.groups import Group
from planner.planning.resources import LOOK_AHEAD, Resources
from routing.problem import Visit

_CROWDED_DAYS = 14
_CROWDED_SHARE = 1 / 3  # of the crew's hours


@dataclass(frozen=True)
class Commitment:
    """What an earlier plan asks of a task. `usual` is None unless that plan is being revised."""

    past: tuple[Visit, ...] = ()
    locked: tuple[Visit, ...] = ()
    usual: tuple[Visit, ...] | None = None
    planned: Option | None = None
    by_hand: bool = False


class Situations:
    def __init__(self, resources: Resources, groups: list[Group], short_handed: bool) -> None:
        self.resources, self.short_handed = resources, short_handed
        self.last = resources.horizon.ordinal(resources.horizon.days)
        self.workable = {group.id: resources.workable_days(group.task) for group in groups}
        self.unusual = frozenset(day for day in resources.outages.days if day <= self.last)
        self.crowded = self._crowded(groups)

    def of(self, group: Group, commitment: Commitment) -> Situation:
        standing, horizon, usable = group.standing, self.resources.horizon, self.workable[group.id]
        duties, last = standing.afresh or standing.duties, self.last

        def days(visits: tuple[Visit, ...]) -> Days:
            return tuple(sorted({day for visit in visits if (day := horizon.ordinal(visit.day)) >= standing.first}))

        resumes = earliest(usable, last + 1) or last + LOOK_AHEAD + 1
        matters = max((period.last for period in duties.periods(last, last)), default=0)
        alert_days = (range(max(term.first, standing.first), min(term.last, last) + 1) for term in standing.alerts)
        is_late_start = commitment.usual is None and horizon.first > 1
        return Situation(
            duties=duties,
            first=standing.first,
            last=last,
            workable=tuple(between(usable, standing.first, last)),
            later=tuple(between(usable, last + 1, matters)) or (resumes,),
            read=standing.read,
            hurry=standing.hurry,
            unusual=self.unusual.union(*alert_days) if standing.alerts else self.unusual,
            rhythm=standing.rhythm,
            wanted=None if commitment.usual is None else days(commitment.usual),
            planned=commitment.planned,
            by_hand=commitment.by_hand,
            locked=days(commitment.locked),
            may_fall_short=(standing.hurry or is_late_start) and not self.short_handed,
            crowded=group.id in self.crowded,
        )

    def _crowded(self, groups: list[Group]) -> set[str]:
        """The tasks that could wait for the next plan, where they would fill too much of its first days."""
        latest_days: dict[str, Day] = {}
        seconds: Counter[Day] = Counter()
        for group in (group for group in groups if not group.rule.weeks):
            due = due_by(group.standing.duties, group.standing.read) or FOREVER
            if self.last < (day := latest(self.workable[group.id], due) or 0) <= self.last + _CROWDED_DAYS:
                latest_days[group.id] = day
                seconds[day] += round(group.task.seconds)
        work, hours, until = 0, 0.0, 0
        for day in range(self.last + 1, self.last + _CROWDED_DAYS + 1):
            work += seconds[day]
            hours += sum(
                self.resources.readers[name].shift_seconds
                for name, days in self.resources.at_work.items()
                if day in days
            )
            until = day if work > _CROWDED_SHARE * hours else until
        return {name for name, day in latest_days.items() if day <= until}
