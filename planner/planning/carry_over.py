"""Carry an earlier plan's rounds into a new Problem, although the site may have been edited since.

Renamed things are followed by their primary key. What a past round needs and the site no longer has is kept, for
the past days only.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Protocol

from django.utils.translation import gettext as _

from planner.models import Plan
from planner.models.snapshot import Piece, TaskInfo
from planner.planning.groups import Group
from planner.planning.names import unused_name
from planner.planning.resources import Resources
from routing import Route, Step
from routing.network import Network
from routing.problem import Combinations, Device, Problem, Task
from routing.sequences import route_of, sequence_of


class _Keyed(Protocol):
    @property
    def pk(self) -> int | None: ...


def _renaming(old: Mapping[str, _Keyed], new: Mapping[str, _Keyed]) -> dict[str, str]:
    """Today's name for each old one. A row that was deleted and made again is found by its name."""
    by_pk = {item.pk: name for name, item in new.items() if item.pk}
    names = {name: by_pk[item.pk] for name, item in old.items() if item.pk in by_pk}
    free = new.keys() - names.values()
    return {name: name for name in old if name in free} | names


class CarryOver:
    """An earlier plan in today's names. Carrying a round that is past adds what it lacks to the resources."""

    def __init__(self, plan: Plan, resources: Resources, groups: Iterable[Group]) -> None:
        self.plan, self.resources = plan, resources
        self.junctions = _renaming(plan.snapshot.junctions, resources.junctions)
        self.galleries = _renaming(plan.snapshot.galleries, resources.galleries)
        self.readers = _renaming(plan.snapshot.readers, resources.readers)
        self.groups = {group.id: group for group in groups}
        self._owners = {row.pk: group for group in self.groups.values() for row in group.instruments}
        self._shift = (resources.horizon.start - plan.start).days
        self.links = dict(resources.problem.link_by_id)
        self.crew = dict(resources.problem.reader_by_id)
        self.devices = dict(resources.problem.device_by_id)
        self.retired: dict[str, tuple[Task, TaskInfo]] = {}
        self._retired_ids: dict[str, str] = {}
        self._retired_links: dict[str, str] = {}
        self._retired_galleries: dict[str, str] = {}
        self._networks: dict[frozenset[str], Network] = {}
        self._same_links = {old: now for old, now in self.galleries.items() if now in self.links}
        self._match_pieces()

    def _match_pieces(self) -> None:
        """A piece of a gallery is the same link as before if it has the same chainages."""
        today = {piece: name for name, piece in self.resources.pieces.items()}
        for old, piece in self.plan.snapshot.pieces.items():
            if name := today.get(piece.model_copy(update={"gallery": self.galleries.get(piece.gallery)})):
                was, now = self.plan.problem.link_by_id[old], self.links[name]
                ends = (was.source, now.source), (was.target, now.target)
                self._same_links[old] = name
                self.junctions |= {a: b for a, b in ends if a not in self.plan.snapshot.junctions}

    @cached_property
    def unplanned(self) -> Problem:
        """Today's resources with today's tasks, which have no days: enough to find the way between them."""
        tasks = [group.task for group in self.groups.values()]
        calendars = {task.calendar: Combinations(combinations=()) for task in tasks}
        return self.resources.problem.replace(tasks=tasks, calendars=calendars)

    def heirs(self, old: str) -> list[Group]:
        """Today's tasks for those instruments of an old one that are still in the same place."""
        info = self.plan.snapshot.tasks[old]
        place = self.galleries.get(info.gallery or ""), self.junctions.get(info.junction or "")
        owners = {group.id: group for one in info.instruments if (group := self._owners.get(one.pk))}
        return [group for group in owners.values() if (group.info.gallery, group.info.junction) == place]

    def carry(self, route: Route, day: int) -> Route:
        """A round that is still to be walked, without the tasks that are gone. It may now break a rule."""
        seen: set[str] = set()
        steps = []
        for step in route.steps:
            heirs = dict.fromkeys(group.id for name in step.tasks for group in self.heirs(name) if group.id not in seen)
            seen.update(heirs)
            link = step.link and self._same_links.get(step.link, step.link)
            steps.append(Step(link=link, to=step.to and self.junctions.get(step.to, step.to), tasks=tuple(heirs)))
        needed = {self.groups[name].info.device for name in seen}
        kit = tuple(name for name in self.devices if name in needed)
        carried = Route(day=day, reader=self.readers.get(route.reader, route.reader), devices=kit, steps=tuple(steps))
        if any(step.link and self._is_cut_anew(step.link) for step in route.steps):
            with suppress(LookupError):
                return route_of(self._network(day), sequence_of(self.unplanned, carried))
        return carried

    def _network(self, day: int) -> Network:
        closed = self.unplanned.closures[day - 1]
        if closed not in self._networks:
            self._networks[closed] = Network(self.unplanned, closed)
        return self._networks[closed]

    def _is_cut_anew(self, link: str) -> bool:
        """Whether its gallery is still there, but readers now turn at other places in it."""
        return link not in self._same_links and self.plan.snapshot.piece(link).gallery in self.galleries

    def keep(self, route: Route) -> Route:
        """A round that has been walked, with just the readings that it had."""
        steps = tuple(
            Step(
                link=step.link and self._kept_link(step.link),
                to=step.to and self._kept_junction(step.to),
                tasks=tuple(self.kept_task(name) for name in step.tasks),
            )
            for step in route.steps
        )
        for old, step in zip(route.steps, steps, strict=True):
            if old.link and step.link and self._is_cut_anew(old.link):  # it may have begun on an open day
                closed = tuple(day for day in self.links[step.link].closed_days if day != route.day)
                self.links[step.link] = self.links[step.link].model_copy(update={"closed_days": closed})
        for name in route.devices:
            self._keep_device(name, route.day)
        return Route(day=route.day, reader=self._kept_reader(route), devices=route.devices, steps=steps)

    def kept_task(self, old: str) -> str:
        """Today's task where nothing about it has changed, else a copy of the old one."""
        info, task = self.plan.snapshot.tasks[old], self.plan.problem.task_by_id[old]
        heir = next(iter(self.heirs(old)), None)
        link, node = task.link and self._kept_link(task.link), task.node and self._kept_junction(task.node)
        if heir and _keys(heir.info) == _keys(info):
            now = heir.task
            if (now.link, now.node, now.device, now.seconds, now.load) == (
                link,
                node,
                task.device,
                task.seconds,
                task.load,
            ):
                return heir.id
        if old not in self._retired_ids:
            name = self._retired_ids[old] = unused_name(old, self.groups.keys() | self.retired.keys())
            copy = Task(id=name, link=link, node=node, calendar=name, device=task.device, seconds=task.seconds)
            if info.gallery and link:
                place = {"gallery": self.resources.pieces[link].gallery if link in self.resources.pieces else link}
            else:
                place = {"gallery": self._kept_gallery(info.gallery)} if info.gallery else {"junction": node or ""}
            self.retired[name] = copy, info.model_copy(update=place)
            if task.device and task.device not in self.devices:
                self.devices[task.device] = self._old_device(task.device)
        return self._retired_ids[old]

    def problem(self) -> Problem:
        """The resources with all that the kept rounds need."""
        return self.resources.problem.replace(
            links=list(self.links.values()), readers=list(self.crew.values()), devices=list(self.devices.values())
        )

    def _kept_junction(self, old: str) -> str:
        if old not in self.junctions:
            taken = {*self.resources.junctions, *self.resources.problem.nodes, *self.junctions.values()}
            self.junctions[old] = unused_name(old, taken)
            if old in self.plan.snapshot.junctions:
                self.resources.junctions[self.junctions[old]] = self.plan.snapshot.junctions[old]
        return self.junctions[old]

    def _kept_link(self, old: str) -> str:
        was, now = self.plan.problem.link_by_id[old], self.links.get(self._same_links.get(old, ""))
        start, end = self._kept_junction(was.source), self._kept_junction(was.target)
        if now and (now.source, now.target) == (start, end) and _no_harder(now.ways, was.ways):
            return now.id
        if old not in self._retired_links:
            name = _("%(gallery)s (as it was)") % {"gallery": old} if now or old in self.galleries else old
            name = self._retired_links[old] = unused_name(name, {*self.links, *self.resources.galleries})
            closed = tuple(self.resources.horizon.open_days)
            self.links[name] = was.model_copy(
                update={"id": name, "source": start, "target": end, "closed_days": closed}
            )
            piece = self.plan.snapshot.piece(old)
            if old in self.plan.snapshot.pieces or self._is_cut_anew(old):
                gallery = self._kept_gallery(piece.gallery)
                self.resources.pieces[name] = Piece(gallery=gallery, from_m=piece.from_m, to_m=piece.to_m)
            else:
                self._retire_gallery(old, name)
        return self._retired_links[old]

    def _kept_gallery(self, old: str) -> str:
        """The gallery that old pieces lie in: today's, if it has the same ends and length."""
        was, name = self.plan.snapshot.galleries[old], self.galleries.get(old, "")
        shape = self._kept_junction(was.start), self._kept_junction(was.end), was.length
        if (now := self.resources.galleries.get(name)) and (now.start, now.end, now.length) == shape:
            return name
        if old not in self._retired_galleries:
            wanted = _("%(gallery)s (as it was)") % {"gallery": old} if now else old
            self._retire_gallery(old, unused_name(wanted, {*self.links, *self.resources.galleries}))
        return self._retired_galleries[old]

    def _retire_gallery(self, old: str, name: str) -> None:
        info = self.plan.snapshot.galleries[old]
        ends = {"start": self._kept_junction(info.start), "end": self._kept_junction(info.end)}
        self.resources.galleries[name], self._retired_galleries[old] = (
            info.model_copy(update={"pk": None, **ends}),
            name,
        )

    def _kept_reader(self, route: Route) -> str:
        if route.reader not in self.readers:
            name = self.readers[route.reader] = unused_name(route.reader, self.crew)
            was = self.plan.problem.reader_by_id[route.reader]
            self.crew[name] = was.model_copy(update={"id": name, "days": (), "devices": None})
            self.resources.readers[name] = self.plan.snapshot.readers[route.reader]
        reader = self.crew[self.readers[route.reader]]
        self.crew[reader.id] = reader.model_copy(update={"days": tuple(sorted({route.day, *(reader.days or ())}))})
        return reader.id

    def _old_device(self, name: str) -> Device:
        """Without its stock day by day, which is for another plan's days."""
        return self.plan.problem.device_by_id[name].model_copy(update={"day_counts": None})

    def _keep_device(self, name: str, day: int) -> None:
        """A past day has as many of a device as it had then."""
        was = self.plan.problem.device_by_id[name]
        now = self.devices.setdefault(name, self._old_device(name))
        then = was.stock(day + self._shift)
        if now.stock(day) < then:
            plenty = len(self.plan.problem.readers) + len(self.crew)
            stocks = [int(min(plenty, then if d == day else now.stock(d))) for d in self.resources.problem.horizon]
            self.devices[name] = now.model_copy(update={"count": max(stocks), "day_counts": tuple(stocks)})


def _keys(info: TaskInfo) -> set[int]:
    return {instrument.pk for instrument in info.instruments}


def _no_harder(now: tuple[tuple[str, str, float], ...], was: tuple[tuple[str, str, float], ...]) -> bool:
    return len(now) >= len(was) and all(new[2] <= old[2] for new, old in zip(now, was, strict=False))
