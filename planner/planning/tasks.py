"""Groups of instruments, with the days that `planner.calendars` offers each, as the Problem's tasks and calendars."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from functools import cache, lru_cache

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from pydantic import BaseModel

from planner.calendars.choices.options import options_for, whole_calendar
from planner.calendars.choices.prices import MISSED, OFF_RHYTHM, Option
from planner.calendars.choices.situation import Situation
from planner.calendars.days import Day, weekday
from planner.formats.languages import Phrase, phrase
from planner.models.snapshot import ListedBreach, MissedReading, MovedReading, TaskInfo
from planner.planning.groups import Group
from planner.planning.names import unused_name
from planner.planning.outlook import Outlook, no_room
from planner.planning.request import PlanRequest
from planner.planning.resources import Resources
from planner.planning.situations import Commitment, Situations
from routing import limits
from routing.preferences import most_gain
from routing.problem import Calendar, Combinations, Task
from routing.words import listed

_SHORTEST_TRIP = 100.0
_PRIORITY_STEP = 3  # lateness and a miss cost this many times more for each step of priority
_UNEVEN_DAY = 0.01  # metres: only enough to tell equally short plans apart


class Remark(BaseModel):
    """What a combination of days means: (day, due day) of its moved readings, and due days that have no day."""

    moved: tuple[tuple[int, int], ...] = ()
    lost: tuple[int, ...] = ()


@lru_cache(maxsize=1024)
def _lost(cause: Phrase) -> Phrase:
    return Phrase.of(lambda: _("On that day %(cause)s, and no other day is free.") % {"cause": cause.local})


class TaskTable:
    """`stuck` holds a sentence for each task that no day of the plan can take.

    `moved`, `missed` and `breaches` are for what an earlier plan had on days that are past.
    """

    def __init__(
        self,
        resources: Resources,
        request: PlanRequest,
        groups: list[Group],
        commitments: Mapping[str, Commitment] | None,
    ) -> None:
        self.resources, self.request, self.horizon = resources, request, resources.horizon
        self.tasks: list[Task] = []
        self.infos: dict[str, TaskInfo] = {}
        self.calendars: dict[str, Calendar] = {}
        self.remarks: dict[str, dict[int, Remark]] = {}
        self.obstacles: dict[str, dict[int, Phrase]] = {}
        self.outlooks: dict[object, Outlook] = {}
        self.moved: list[MovedReading] = []
        self.missed: list[MissedReading] = []
        self.breaches: list[ListedBreach] = []
        self.stuck: list[str] = []
        trips = (resources.round_trip(group.task, resources.network) for group in groups)
        self.longest_walk = self._trip = math.ceil(max([_SHORTEST_TRIP, *filter(math.isfinite, trips)]))
        # Dropping a reading may also even out the loads. No fault may come to pay that way.
        self._trip += math.ceil(
            most_gain(resources.problem, self._trip, max((g.task.seconds for g in groups), default=0))
        )
        self._in_round = Counter(group.info.round for group in groups if group.info.round)
        self._priorities = sorted({row.priority for group in groups for row in group.instruments})
        self._options, self._listed = cache(options_for), cache(self._listed_calendar)
        self._names: dict[object, str] = {}
        self._is_new = commitments is None
        situations, asked = Situations(resources, groups, request.short_handed), commitments or {}
        self._situations = {group.id: situations.of(group, asked.get(group.id, Commitment())) for group in groups}
        for group in groups:
            self._add(group, self._situations[group.id], asked.get(group.id, Commitment()))

    def add_retired(self, task: Task, info: TaskInfo, days: list[int]) -> None:
        """A task that only past rounds have."""
        name = self._calendar_id(info.calendar, Combinations(combinations=(tuple(sorted(days)),)))
        self.tasks.append(task.model_copy(update={"calendar": name}))
        self.infos[task.id] = info

    def round_weight(self, name: str) -> int:
        """Leaving a named round must cost more than moving all its tasks. When short-handed, priorities come first."""
        return 1 if self.request.short_handed else self._in_round.get(name, 1)

    def makes_good(self, group: Group, day: Day) -> bool:
        """Whether a reading that was missed on a past day is asked for again in time for its period, or listed anew."""
        situation = self._situations[group.id]
        best = self._options(situation)[0]
        needs = [need for need in situation.needs if day in need.period.days]
        if not needs:
            return bool(best.days) and not group.rule.weeks
        return all(need.lacking(best.days) <= need.period.made(best.lost) for need in needs)

    def _add(self, group: Group, situation: Situation, commitment: Commitment) -> None:
        options, past = self._options(situation), tuple(visit.day for visit in commitment.past)
        self._watch(group, situation, options[0])
        whole = None
        if self._is_new and not self.request.short_handed:
            whole = whole_calendar(situation, self.horizon.ordinal(1), more_is_better=self.request.aim == "coverage")
        if whole:
            self._add_task(group, self._calendar_id(group.rule.name, whole), commitment)
            return
        is_read = any(option.days for option in options)
        if lost := sorted({day for option in options for day in option.lost}):
            self._explain_losses(group, situation, lost, everything=not is_read)
        if past or lost or is_read:
            worth = sum(_PRIORITY_STEP ** self._priorities.index(row.priority) for row in group.instruments)
            worth *= self.round_weight(group.info.round) ** 2  # so that none is made late to keep a named round whole
            worth = worth if any(option.harm for option in options) else 0
            self._add_task(group, self._listed(group.rule.name, situation, past, worth), commitment)

    def _listed_calendar(self, name: str, situation: Situation, past: tuple[int, ...], worth: int) -> str:
        number = self.horizon.number
        prices = {o: self.metres(o.cost + o.harm * worth) + _UNEVEN_DAY * o.uneven for o in self._options(situation)}
        options = sorted(prices, key=lambda option: (prices[option], option.days))
        costs = tuple(round(min(prices[option], limits.NUMBER), 2) for option in options)
        days = tuple((*past, *map(number, option.days)) for option in options)
        remarks = {
            index: Remark(moved=tuple((number(a), number(b)) for a, b in o.moved), lost=tuple(map(number, o.lost)))
            for index, o in enumerate(options)
            if o.moved or o.lost
        }
        return self._calendar_id(
            name, Combinations(combinations=days, penalties=costs if any(costs) else None), remarks
        )

    def _watch(self, group: Group, situation: Situation, best: Option) -> None:
        """Keep what storing needs to list this task's breaches."""
        standing, usable = group.standing, {*situation.workable, *situation.later}
        weekdays = standing.duties.own[-1].weekdays
        days = range(situation.first, situation.later[-1])
        blocked = (day for day in days if day not in usable and weekday(day) in weekdays)
        obstacles = {day: self.resources.obstacle(group.task, day) for day in blocked}
        key = situation, standing.duties, *obstacles.items()
        if key not in self.outlooks:
            self.outlooks[key] = Outlook(
                tasks={},
                duties=standing.duties,
                first=situation.first,
                last=situation.last,
                read=situation.read,
                later=situation.later,
                best=best.days,
                obstacles=obstacles,
                is_fresh=standing.afresh is not None,
            )
        self.outlooks[key].tasks[group.id] = {row.pk: row.tag for row in group.instruments}

    def _explain_losses(self, group: Group, situation: Situation, lost: list[Day], everything: bool) -> None:
        causes = {day: self.resources.obstacle(group.task, day) for day in lost if day not in situation.open}
        self.obstacles[group.id] = {
            self.horizon.number(day): _lost(causes[day]) if day in causes else no_room() for day in lost
        }
        weekdays = group.standing.duties.own[-1].weekdays
        for day in (day for day in causes if situation.hurry and weekday(day) not in weekdays):
            too_late = phrase(gettext_noop("It was not read when due, and no day is left."))
            self.obstacles[group.id][self.horizon.number(day)] = too_late
        if everything and causes and self._is_new and self.horizon.first == 1 and not self.request.short_handed:
            tags, cause = listed(row.tag for row in group.instruments), next(iter(causes.values()))
            message = _("%(tags)s, %(task)s, cannot be read on any day of this plan: %(cause)s.")
            self.stuck.append(message % {"tags": tags, "task": group.id, "cause": cause.local})

    def _add_task(self, group: Group, calendar: str, commitment: Commitment) -> None:
        changes: dict[str, object] = {"calendar": calendar}
        if self.request.short_handed:
            worth = sum(_PRIORITY_STEP ** (row.priority - 1) for row in group.instruments)
            changes["miss_penalty"] = self.metres(MISSED * worth)
        if commitment.usual:
            # A move by hand may put two visits on one day; the checker is the one to say so.
            visits = {visit.day: visit for visit in (*commitment.past, *commitment.usual)}.values()
            changes |= {
                "usual": tuple(visit for visit in visits if visit.reader in self.resources.readers),
                "change_penalty": self.metres(OFF_RHYTHM),
            }
        self.tasks.append(group.task.model_copy(update=changes))
        self.infos[group.id] = group.info

    def _calendar_id(self, name: str, calendar: Calendar, remarks: dict[int, Remark] | None = None) -> str:
        """Tasks with the same days share a calendar. Further ones of the same name are numbered."""
        key = name, calendar, repr(remarks or {})
        if key not in self._names:
            self._names[key] = free = unused_name(name, self.calendars)
            self.calendars[free] = calendar
            if remarks:
                self.remarks[free] = remarks
        return self._names[key]

    def metres(self, trips: float) -> float:
        """The solver's price for a cost of `planner.calendars.choices.prices`."""
        return float(min(round(trips * self._trip), limits.NUMBER))
