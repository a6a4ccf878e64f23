"""A horizon of several weeks, folded onto one. Its plan, unfolded, is a far better start than a greedy one.

Moving a weekly task changes a route in every week, and all must have room at once. In the fold it is one move.
A task read in only some of the weeks takes that share of its time, and neighbouring tasks are merged. The fold is a
guess and proves nothing.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import itemgetter

import numpy as np

from routing import calendars
from routing.preferences import WEEK
from routing.preprocessing import Preprocessed
from routing.problem import Calendar, Combinations, Problem, Task
from routing.search.encoding import Encoding
from routing.search.kernel.arrays import Array
from routing.search.merging import TaskCluster, merge_tasks
from routing.search.translation import visits_of
from routing.sequences import Service, ServiceSequence

DaySet = tuple[int, ...]
LARGE = 400  # tasks; fewer are not merged
_MOST_SETS = 400


def _penalties(calendar: Calendar) -> dict[DaySet, float]:
    if not isinstance(calendar, Combinations):
        return {}
    return {tuple(sorted(days)): calendar.penalty(index) for index, days in enumerate(calendar.combinations)}


class Fold:
    def __init__(self, encoding: Encoding, sets: dict[str, list[DaySet]]) -> None:
        self.whole, self.sets = encoding.problem, sets
        self.turns = self.whole.days // WEEK
        self.unfolded: dict[str, dict[DaySet, list[DaySet]]] = {name: defaultdict(list) for name in sets}
        for name, choices in sets.items():
            for days in choices:
                self.unfolded[name][self._fold_days(days)].append(days)
        self.penalties = {name: _penalties(self.whole.calendars[name]) for name in sets}
        self._encoding, self._calendars = encoding, {name: self._calendar(name) for name in sets}
        self._tasks = {task.id: self._task(task) for task in self.whole.tasks}
        self._groups = self._merge()
        self.encoding = Encoding(Preprocessed(self._problem()), like=encoding)

    @classmethod
    def of(cls, encoding: Encoding) -> Fold | None:
        """None unless the horizon is several weeks or one large week, and every calendar's days can be listed."""
        prepared, problem = encoding.prepared, encoding.problem
        is_small = problem.days == WEEK and len(problem.tasks) < LARGE
        if problem.days % WEEK or is_small or problem.fixed_routes or problem.objective != "distance":
            return None
        working = {day for day in problem.horizon if prepared.free_readers(day)}
        used = dict.fromkeys(task.calendar for task in problem.tasks)
        listed = {
            n: calendars.day_sets(problem.calendars[n], problem.days, within=working, limit=_MOST_SETS) for n in used
        }
        sets = {name: choices for name, choices in listed.items() if choices}
        return cls(encoding, sets) if len(sets) == len(used) else None

    def _fold_days(self, days: Iterable[int]) -> DaySet:
        """The days of the period that are most used: a visit moved for a holiday does not count."""
        counts = Counter((day - 1) % WEEK + 1 for day in days)
        return tuple(sorted(day for day, count in counts.items() if 2 * count > max(counts.values())))

    def _problem(self) -> Problem:
        whole, names = self.whole, dict[Combinations, str]()
        tasks = tuple(self._merged(group, names) for group in self._groups)
        readers = [
            reader.model_copy(update={"days": self._fold_days(filter(reader.works, whole.horizon))})
            for reader in whole.readers
        ]
        return Problem(
            days=WEEK,
            office=whole.office,
            rules=whole.rules,
            links=tuple(link.model_copy(update={"closed_days": ()}) for link in whole.links),
            devices=tuple(device.model_copy(update={"day_counts": None}) for device in whole.devices),
            readers=tuple(readers),
            calendars={name: calendar for calendar, name in names.items()},
            tasks=tasks,
        )

    def _calendar(self, name: str) -> Combinations:
        choices, penalties = self.unfolded[name], self.penalties[name]
        least = (min(penalties.get(days, 0.0) for days in each) / self.turns for each in choices.values())
        days, costs = zip(*sorted(zip(choices, least, strict=True)), strict=True)
        return Combinations(combinations=days, penalties=costs)

    def _share(self, task: Task) -> float:
        """Of the weeks, in which it is read."""
        folded, choices = next(iter(self.unfolded[task.calendar].items()))
        return min(1.0, len(choices[0]) / max(1, self.turns * len(folded)))

    def _merge(self) -> list[TaskCluster]:
        tasks = self.whole.tasks
        bundled = {name for task in tasks if task.read_with for name in (task.id, task.read_with)}
        kinds = [
            None
            if task.id in bundled or len(tasks) < LARGE
            else (
                self._calendars[task.calendar].combinations,
                task.device,
                task.usual_readers,
                task.miss_penalty is None,
            )
            for task in tasks
        ]
        return merge_tasks(self._encoding, kinds, np.array([self._share(task) for task in tasks]))

    def _merged(self, group: TaskCluster, names: dict[Combinations, str]) -> Task:
        """One task for the group. Its calendar is added to `names`."""
        tasks, place = [self._tasks[self.whole.tasks[n].id] for n in group.members], self.whole.tasks[group.stands_at]
        sums: dict[str, object] = {
            name: sum(getattr(task, name) for task in tasks)
            for name in ("seconds", "load", "reader_penalty", "miss_penalty")
            if getattr(tasks[0], name) is not None
        }
        penalties = tuple(
            map(sum, zip(*(self._calendars[task.calendar].penalties or () for task in tasks), strict=True))
        )
        calendar = self._calendars[tasks[0].calendar].model_copy(update={"penalties": penalties})
        name = names.setdefault(calendar, str(len(names)))
        return tasks[0].model_copy(update=sums | {"link": place.link, "node": place.node, "calendar": name})

    def _task(self, task: Task) -> Task:
        share, choices = self._share(task), next(iter(self.unfolded[task.calendar].values()))
        load = task.load + sum(task.daily_loads(self.whole.days)) / max(1, len(choices[0]))
        miss = None if task.miss_penalty is None else task.miss_penalty * share
        changes = {"seconds": task.seconds * share, "load": load * share, "miss_penalty": miss}
        return task.model_copy(update=changes | {"daily_load": 0.0, "loads": None, "usual": (), "change_penalty": 0.0})

    def unfold(self, visits: Array) -> tuple[Array, int]:
        """The whole problem's visits for the fold's, and how many at their end have no position yet."""
        tasks, shifts, sequences = self.whole.tasks, self.encoding.shifts, []
        for route, rows in groupby(visits.tolist(), key=itemgetter(2)):
            ways = ((group, spot - self.encoding.places.first_spot[group]) for group, spot, _ in rows)
            readings = [Service(tasks[task].id, way) for group, way in ways for task in self._groups[group].members]
            sequences.append(ServiceSequence(shifts[route][0], shifts[route][1].id, readings))
        whole = visits_of(self._encoding, self._repeat(sequences))
        in_place = np.isin(
            whole[:, 0], [group.stands_at for group in self._groups if group.stands_at == group.members[0]]
        )
        return np.concatenate((whole[in_place], whole[~in_place])), int(np.count_nonzero(~in_place))

    def _repeat(self, sequences: Sequence[ServiceSequence]) -> list[ServiceSequence]:
        """Every week walks the fold's routes, and reads its share of the rarer tasks on them."""
        days = self._share_out(sequences)
        wanted = [
            ServiceSequence(
                day, self._reader(sequence, week), [one for one in sequence.readings if day in days[one.task]]
            )
            for sequence in sequences
            for week, day in enumerate(range(sequence.day, self.whole.days + 1, WEEK))
        ]
        free = dict.fromkeys(self._encoding.route_numbers)
        unstaffed = [one for one in wanted if free.pop((one.day, one.reader), True)]
        for one in unstaffed:  # of a reader who is away
            if shift := next((shift for shift in free if shift[0] == one.day), None):
                del free[shift]
                wanted.append(one._replace(reader=shift[1]))
        return wanted

    def _reader(self, sequence: ServiceSequence, week: int) -> str:
        whole = self.whole
        number = whole.reader_numbers[sequence.reader] + week * whole.rules.rotate_readers
        return whole.readers[number % len(whole.readers)].id

    def _share_out(self, sequences: Sequence[ServiceSequence]) -> dict[str, DaySet]:
        """Fill a route's weeks one after another, in walking order, so that neighbours stay together.

        Days that cost a penalty come last.
        """
        readers: dict[str, dict[int, str]] = defaultdict(dict)
        level: dict[tuple[int, str], float] = defaultdict(float)
        for sequence in sequences:
            for reading in sequence.readings:
                readers[reading.task][sequence.day] = sequence.reader
                level[sequence.day, sequence.reader] += self._tasks[reading.task].seconds
        filled: dict[tuple[int, str], float] = defaultdict(float)
        chosen = {}
        for name in sorted(readers, key=lambda name: -len(self.sets[self.whole.task_by_id[name].calendar][0])):
            task, options = self.whole.task_by_id[name], []
            for days in self.unfolded[task.calendar].get(tuple(sorted(readers[name])), [()]):
                folded = ((day, (day - 1) % WEEK + 1) for day in days)
                routes = [(day, at, readers[name][at]) for day, at in folded if at in readers[name]]
                above = (filled[day, reader] + task.seconds - level[at, reader] for day, at, reader in routes)
                penalty = round(self.penalties[task.calendar].get(days, 0.0))
                options.append((penalty, max([0.0, *above]), days, routes))
            *_, chosen[name], routes = min(options)
            for day, _, reader in routes:
                filled[day, reader] += task.seconds
        return chosen
