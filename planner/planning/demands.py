"""Turn groups of instruments into the Problem's tasks and calendars."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cache

from django.utils.translation import gettext as _
from pydantic import BaseModel

from planner.models.snapshot import MissedReading, MovedReading, TaskInfo
from planner.planning.cycles import cycle_options, usual_days
from planner.planning.deadlines import Deadline
from planner.planning.ground import Ground
from planner.planning.groups import Group, unused_name
from planner.planning.history import History
from planner.planning.inheriting import Commitments
from planner.planning.intervals import interval_options
from planner.planning.options import MISSED, OFF_RHYTHM, Option, Setting, cheapest, lateness
from planner.planning.request import PlanRequest
from planner.planning.rules import patterns
from planner.schedule import monday_of
from routing import calendars, limits
from routing.problem import Calendar, Combinations, Period, Periods, Spacing, Task
from routing.words import listed

_SHORTEST_TRIP = 100.0
_PRIORITY_STEP = 3  # a miss costs this many times more for each step of priority
_DAYS_TO_CATCH_UP = 10


class Remark(BaseModel):
    """What a combination of days means: (day, due day) of its moved readings, and due days that have no day."""

    moved: tuple[tuple[int, int], ...] = ()
    lost: tuple[int, ...] = ()


@dataclass
class Demands:
    """Call `add` for each group. `stuck` holds a sentence for each task that no day of the plan can take."""

    ground: Ground
    history: History
    request: PlanRequest
    origin: int
    groups: list[Group]
    commitments: Commitments | None = None
    tasks: list[Task] = field(default_factory=list)
    infos: dict[str, TaskInfo] = field(default_factory=dict)
    calendars: dict[str, Calendar] = field(default_factory=dict)
    remarks: dict[str, dict[int, Remark]] = field(default_factory=dict)
    obstacles: dict[str, dict[int, str]] = field(default_factory=dict)
    moved: list[MovedReading] = field(default_factory=list)
    missed: list[MissedReading] = field(default_factory=list)
    stuck: list[str] = field(default_factory=list)
    deadlines: list[Deadline] = field(default_factory=list)

    def __post_init__(self) -> None:
        trips = (self.ground.round_trip(group.task, self.ground.network) for group in self.groups)
        self._trip = math.ceil(max([_SHORTEST_TRIP, *filter(math.isfinite, trips)]))
        alerts = {extra.alert for group in self.groups for extra in group.extras if extra.alert}
        alert_days = (self.ground.horizon.between(alert.start, alert.end) for alert in alerts)
        self._unusual = frozenset(self.ground.outages.days).union(*alert_days)
        self._options, self._with_past = cache(_options), cache(_with_past)
        self._names: dict[tuple[str, Calendar | tuple[Option, ...]], str] = {}

    def add(self, group: Group) -> None:
        """An alert level takes over its days from the group's own calendar, so nothing is read twice in a day."""
        chosen: list[tuple[Group, list[Option]]] = []
        covered: frozenset[int] = frozenset()
        for extra in group.extras:
            setting = self._setting(extra, covered)
            options = _fullest(_without(self._options(setting), covered))
            chosen.append((extra, options))
            if covered:
                self._watch_gap(group, setting)
            if options[0].days or (self.commitments and self.commitments.past[extra.id]):
                covered = covered.union(range(setting.first, setting.last + 1))
        setting = self._setting(group, covered)
        if not (chosen or group.again) and (calendar := self._unlisted(setting)):
            self._add_task(group, self._calendar_id(group.rule.name, calendar))
            return
        options = _without(self._options(setting), covered)
        deadline = self._watch_gap(group, setting) if covered else None
        if deadline and group.rule.cycle is None:
            chosen = [(extra, self._hastened(extra, choices, deadline)) for extra, choices in chosen]
            alerts = [choices for _, choices in chosen]
            options = deadline.safe(options, alerts) or deadline.safe(self._beside(group, alerts), alerts) or options
        chosen.append((group, options))
        for member, options in self._with_catch_up(group.again, chosen) if group.again else chosen:
            self._add_listed(member, options)

    def add_retired(self, task: Task, info: TaskInfo, days: list[int]) -> None:
        """A task that only past rounds have."""
        name = self._calendar_id(info.calendar, (Option(tuple(sorted(days))),))
        self.tasks.append(task.model_copy(update={"calendar": name}))
        self.infos[task.id] = info

    def offers_again(self, group: Group, day: int) -> bool:
        """Whether a reading that was missed on a past day is still asked for, later in its cycle."""
        calendar = next((self.calendars[task.calendar] for task in self.tasks if task.id == group.id), None)
        if not isinstance(calendar, Combinations):
            return False
        rule, fullest = group.rule, max(calendar.combinations, key=len)
        if rule.cycle is None or group.info.again:
            return any(later >= self.ground.horizon.first for later in fullest)
        start = rule.cycle_start(day, self._origin(group))
        return sum(start <= later < start + rule.length for later in fullest) >= round(rule.density * rule.length)

    def _watch_gap(self, group: Group, setting: Setting) -> Deadline | None:
        if setting.rule.max_gap is None:
            return None
        deadline = Deadline(
            tasks=(group.id, *(extra.id for extra in group.extras)),
            gap=setting.rule.max_gap,
            last_read=setting.last_read,
            first=setting.first,
            last=setting.last,
        )
        self.deadlines.append(deadline)
        return deadline

    def _hastened(self, extra: Group, options: list[Option], deadline: Deadline) -> list[Option]:
        """A locked round keeps its day, late or not."""
        locked = self.commitments.locked[extra.id] if self.commitments else set()
        options = [option for option in options if locked.issubset(option.days)] or options
        return deadline.hasten(options, self._span(extra))

    def _beside(self, group: Group, alerts: list[list[Option]]) -> list[Option]:
        """The group's own readings on days that its alerts leave free, for when theirs would come too late."""
        setting = self._setting(group, frozenset())
        free = setting.workable.difference(day for options in alerts for option in options for day in option.days)
        return [
            option for option in self._options(replace(setting, workable=free)) if not (option.moved or option.lost)
        ]

    def _span(self, group: Group) -> range:
        horizon = self.ground.horizon
        return horizon.between(group.alert.start, group.alert.end) if group.alert else horizon.open_days

    def _origin(self, group: Group) -> int:
        return self.ground.horizon.day_of(monday_of(group.alert.start)) if group.alert else self.origin

    def _setting(self, group: Group, covered: frozenset[int]) -> Setting:
        horizon, rule, alert = self.ground.horizon, group.rule, group.alert
        span, origin = self._span(group), self._origin(group)
        due = self.history.due_days((row.pk for row in group.instruments), group.info.alert)
        owed = tuple(self.commitments.owed[group.id]) if self.commitments else ()
        cycle_start = rule.cycle_start(min([span.start, *owed]), origin)
        weekdays = self.ground.usual_weekdays(group.task)
        alerts = (extra.alert for extra in group.extras if extra.alert)
        windows = (
            range(max(cycle_start, horizon.day_of(a.start)), min(horizon.first, horizon.day_of(a.end) + 1))
            for a in alerts
        )
        revised, cyclic = self.commitments, rule.cycle is not None
        return Setting(
            rule=rule,
            first=span.start,
            last=span.stop - 1,
            origin=origin,
            workable=(self.ground.workable_days(group.task) | covered).intersection(span),
            weekdays=weekdays,
            unusual=self._unusual,
            read=tuple(sorted(day for day in due if day >= cycle_start)) if cyclic else (),
            owed=owed,
            excused=frozenset(day for days in windows for day in days) if cyclic else frozenset(),
            last_read=self._last_read(group, span.start),
            rhythm=self.history.rhythm(due, rule.length, origin) if cyclic and not revised else None,
            wanted=tuple(sorted({visit.day for visit in revised.usual[group.id]})) if revised else None,
            may_be_late=self.request.short_handed,
            pause=0 if alert or cyclic else self.ground.pause(weekdays),
        )

    def _last_read(self, group: Group, first: int) -> int | None:
        """Of the instrument that has waited longest. Only gaps depend on it."""
        rule = group.rule
        if rule.max_gap is None and rule.min_gap == 1:
            return None
        days = [self.history.last_read(row.pk, row.last_read) for row in group.instruments]
        known = [day for day in days if day is not None]
        if rule.cycle is None:
            return None if len(known) < len(days) else max(min(known), first - 1 - (rule.max_gap or 0))
        return min((day for day in known if day < first), default=None)

    def _unlisted(self, setting: Setting) -> Calendar | None:
        """The rule itself, where a list would leave out days that it allows and nothing calls for a list."""
        rule, days = setting.rule, setting.last
        aligned = (setting.origin - 1) % rule.length == 0 and days % rule.length == 0
        if self.commitments or self.request.short_handed or not aligned or rule.cycle is None:
            return None
        too_many = not patterns(rule, usual_days(setting)).complete and setting.rhythm is None
        calendar: Calendar | None = None
        if isinstance(rule.cycle, Spacing) and too_many and days == rule.length and setting.last_read is None:
            calendar = rule.cycle
        elif isinstance(rule.cycle, Periods) and (too_many or self.request.aim == "coverage"):
            periods = (
                Period(days=tuple(base + day for day in period.days), at_least=period.at_least)
                for base in range(0, days, rule.length)
                for period in rule.cycle.periods
            )
            calendar = Periods(periods=tuple(periods))
        return calendar if calendar and calendars.can_be_met(calendar, days, setting.workable) else None

    def _with_catch_up(
        self, again: Group, chosen: list[tuple[Group, list[Option]]]
    ) -> list[tuple[Group, list[Option]]]:
        """Offer a skipped reading on the days before the next usual one, which then keeps off those days."""
        skipped_on = again.skipped_on or 0
        coming = (day for _, options in chosen for day in options[0].days if day > skipped_on)
        usual = min(coming, default=self.ground.horizon.days + 1)
        days = sorted(day for day in self.ground.workable_days(again.task) if skipped_on < day < usual)
        del days[_DAYS_TO_CATCH_UP:]
        if not days and usual > self.ground.horizon.days:
            due = self.ground.horizon.date_of(max(1, skipped_on))
            self.missed.append(MissedReading(task=again.id, date=due, reason=_("It was skipped, and no day is left.")))
        offers = [Option((day,), lateness(wait) / 4) for wait, day in enumerate(days)] or [Option()]
        apart = [(member, [o for o in options if set(o.days).isdisjoint(days)]) for member, options in chosen]
        return [*apart, (again, offers)]

    def _add_listed(self, group: Group, options: list[Option]) -> None:
        past: tuple[int, ...] = ()
        if self.commitments:
            past, locked = (
                tuple(visit.day for visit in self.commitments.past[group.id]),
                self.commitments.locked[group.id],
            )
            options = [option for option in options if locked.issubset(option.days)] or options
        lost = sorted({day for option in options for day in option.lost})
        if lost:
            self._explain_losses(group, lost, everything=not past and not any(option.days for option in options))
        if past or lost or any(option.days for option in options) or any(m.task == group.id for m in self.missed):
            whole = self._with_past(tuple(options), past)
            self._add_task(group, self._calendar_id(group.rule.name, whole))

    def _explain_losses(self, group: Group, lost: list[int], everything: bool) -> None:
        horizon = self.ground.horizon
        causes = {day: self.ground.obstacle(group.task, max(day, horizon.first)) for day in lost}
        sentence = _("On that day %(cause)s, and no other day is free.")
        self.obstacles[group.id] = {day: sentence % {"cause": cause} for day, cause in causes.items()}
        if everything and not group.alert and not self.commitments and not self.request.short_handed:
            facts = {"tags": listed(row.tag for row in group.instruments), "task": group.id, "cause": causes[lost[0]]}
            self.stuck.append(_("%(tags)s, %(task)s, cannot be read on any day of this plan: %(cause)s.") % facts)

    def _add_task(self, group: Group, calendar: str) -> None:
        changes: dict[str, object] = {"calendar": calendar}
        if self.request.short_handed:
            worth = sum(_PRIORITY_STEP ** (row.priority - 1) for row in group.instruments)
            changes["miss_penalty"] = self._metres(MISSED * worth)
        if self.commitments and (usual := self.commitments.usual[group.id]):
            # A move by hand may put two visits on one day; the checker is the one to say so.
            visits = {visit.day: visit for visit in (*self.commitments.past[group.id], *usual)}.values()
            known = self.ground.readers
            changes |= {
                "usual": tuple(visit for visit in visits if visit.reader in known),
                "change_penalty": self._metres(OFF_RHYTHM),
            }
        self.tasks.append(group.task.model_copy(update=changes))
        self.infos[group.id] = group.info

    def _calendar_id(self, name: str, content: Calendar | tuple[Option, ...]) -> str:
        """Tasks with the same days share a calendar. Further ones of the same name are numbered."""
        if (name, content) not in self._names:
            key = self._names[name, content] = unused_name(name, self.calendars)
            if isinstance(content, tuple):
                costs = tuple(self._metres(option.cost) for option in content)
                days = tuple(option.days for option in content)
                self.calendars[key] = Combinations(combinations=days, penalties=costs if any(costs) else None)
                remarks = {i: Remark(moved=o.moved, lost=o.lost) for i, o in enumerate(content) if o.moved or o.lost}
                self.remarks[key] = remarks
            else:
                self.calendars[key] = content
        return self._names[name, content]

    def _metres(self, trips: float) -> float:
        return float(min(round(trips * self._trip), limits.NUMBER))


def _options(setting: Setting) -> list[Option]:
    if setting.first > setting.last:
        return [Option()]
    return cycle_options(setting) if setting.rule.cycle else interval_options(setting)


def _with_past(options: tuple[Option, ...], past: tuple[int, ...]) -> tuple[Option, ...]:
    return tuple(option._replace(days=tuple(sorted({*past, *option.days}))) for option in options)


def _without(options: list[Option], covered: frozenset[int]) -> list[Option]:
    if not covered:
        return options
    return cheapest(
        [
            option._replace(
                days=tuple(day for day in option.days if day not in covered),
                moved=tuple(pair for pair in option.moved if pair[0] not in covered),
            )
            for option in options
        ]
    )


def _fullest(options: list[Option]) -> list[Option]:
    """An alert that starts or ends in mid-cycle must not be dodged by a pattern that lies outside it."""
    most = max(len(option.days) for option in options)
    return [option for option in options if len(option.days) == most]
