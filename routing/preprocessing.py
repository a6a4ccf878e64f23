"""What every engine wants to know first: the day's network, what is fixed, and who could read what when."""

from __future__ import annotations

from collections import Counter, defaultdict
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from routing import calendars, preferences
from routing.check import SLACK, can_take
from routing.network import daily_networks
from routing.problem import Device, Problem, Reader, Task
from routing.sequences import sequence_of


class Preprocessed:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.networks = daily_networks(problem)
        self.task_numbers = {task.id: number for number, task in enumerate(problem.tasks)}
        self.fixed = {(route.day, route.reader): route for route in problem.fixed_routes}
        self._open_days: dict[bytes, frozenset[int]] = {}
        self._taken = Counter((route.day, name) for route in problem.fixed_routes for name in set(route.devices))
        self.fixed_visits: dict[str, dict[int, tuple[str, int]]] = defaultdict(dict)  # task -> day -> reader, way
        for route in problem.fixed_routes:
            for reading in sequence_of(problem, route).readings:
                self.fixed_visits[reading.task][route.day] = route.reader, reading.way

    @cached_property
    def changes_cost(self) -> bool:
        """Whether a visit may pay for leaving its usual day or reader."""
        return any(task.change_penalty for task in self.problem.tasks)

    @cached_property
    def has_preferences(self) -> bool:
        return preferences.has_preferences(self.problem)

    def spare(self, device: Device, day: int) -> float:
        """How many are left for the routes that are not fixed."""
        return max(0, device.stock(day) - self._taken[day, device.id])

    def free_readers(self, day: int) -> list[Reader]:
        return [reader for reader in self.problem.readers if reader.works(day) and (day, reader.id) not in self.fixed]

    def can_take(self, reader: Reader, device: str | None) -> bool:
        return can_take(reader, None if device is None else self.problem.device_by_id[device])

    @cached_property
    def round_trips(self) -> NDArray[np.float64]:
        """[task, day - 1]: the shortest route that does the task; infinite where there is none."""
        tasks = self.problem.tasks
        lengths = {network: [network.round_trip(task) for task in tasks] for network in set(self.networks)}
        return np.array([lengths[network] for network in self.networks]).T

    @cached_property
    def open(self) -> NDArray[np.bool_]:
        """[task, day - 1]: whether some free reader could do the task that day, if there were nothing else to do."""
        problem = self.problem
        seconds = np.array([task.seconds for task in problem.tasks])[:, None]
        kinds = {name: number for number, name in enumerate([None, *problem.device_by_id])}
        kind = np.array([kinds[task.device] for task in problem.tasks], dtype=int)
        stocked = [[True] * problem.days] + [
            [self.spare(d, day) > 0 for day in problem.horizon] for d in problem.devices
        ]
        possible = np.zeros((len(problem.tasks), problem.days), dtype=bool)
        for reader in problem.readers:
            free = np.array([reader.works(day) and (day, reader.id) not in self.fixed for day in problem.horizon])
            able = np.array([self.can_take(reader, name) for name in kinds])[kind]
            shift = np.finfo(float).max if reader.route_seconds is None else reader.route_seconds + SLACK
            possible |= (self.round_trips / reader.speed + seconds <= shift) & able[:, None] & free
        return np.ascontiguousarray(possible & np.array(stocked)[kind])

    def usable_days(self, number: int) -> frozenset[int]:
        """The days on which that task could be read, or is in a fixed route."""
        fixed = self.fixed_visits.get(self.problem.tasks[number].id, ())
        if (days := self._open_days.get(key := self.open[number].tobytes())) is None:
            days = self._open_days[key] = frozenset((np.flatnonzero(self.open[number]) + 1).tolist())
        return days.union(fixed) if fixed else days

    @cached_property
    def _visit_ranges(self) -> dict[str, tuple[int, int]]:
        return {name: calendars.visit_range(c, self.problem.days) for name, c in self.problem.calendars.items()}

    def fewest_visits(self, task: Task) -> int:
        return 0 if task.miss_penalty is not None else self._visit_ranges[task.calendar][0]

    def most_visits(self, task: Task) -> int:
        return self._visit_ranges[task.calendar][1]

    def least_load(self, task: Task) -> float:
        """The least that all the task's visits collect together."""
        visits = self.fewest_visits(task)
        if task.loads is not None and visits:
            return min(map(sum, task.loads))
        return visits * task.load + sum(task.daily_loads(self.problem.days)) if visits else 0.0
