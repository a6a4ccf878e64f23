"""A problem as the kernel's tables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from routing import calendars, preferences
from routing.kits import fullest_kits
from routing.preprocessing import Preprocessed
from routing.problem import Calendar, Combinations, Periods, Spacing, Task
from routing.search.kernel import arrays
from routing.search.kernel.arrays import NONE, Array, Tables
from routing.search.places import SearchPlaces

LISTED_SETS = 64  # a spacing calendar with more sets of days is solved by a dynamic programme instead
_NO_LIMIT = 1e30


def _limit(value: float | None) -> float:
    return _NO_LIMIT if value is None else value


def _table(dtype: np.dtype[np.void], rows: Sequence[dict[str, float]]) -> Array:
    """A field that a row leaves out is 0."""
    if unknown := set().union(*rows).difference(dtype.names or ()):
        raise KeyError(f"The table has no field {min(unknown)!r}.")
    zeros = dict.fromkeys(dtype.names or (), 0.0)
    return np.array([tuple((zeros | row).values()) for row in rows], dtype)


class Encoding:
    """The tables, and what is needed to read a solution in the problem's own terms again."""

    def __init__(self, prepared: Preprocessed, like: Encoding | None = None) -> None:
        """`like` has the same links and at least these places of work. It lends its walks if no link closes."""
        self.prepared, self.problem = prepared, prepared.problem
        problem = self.problem
        self.places = SearchPlaces(problem)
        self.shifts = [(day, reader) for day in problem.horizon for reader in problem.readers if reader.works(day)]
        self.route_numbers = {(day, reader.id): number for number, (day, reader) in enumerate(self.shifts)}
        self._networks = list(dict.fromkeys(prepared.networks))
        self._options: list[dict[str, float]] = []
        self._option_days: list[int] = []
        self._loads: list[float] = []
        self._usual: list[int] = []
        self._piles: dict[tuple[float, ...], int] = {}
        self._devices: dict[str | None, int] = {device.id: number for number, device in enumerate(problem.devices)}
        self._calendars: dict[str, dict[str, float]] = {}
        self.longest_shift = max((_limit(reader.shift_seconds) for reader in problem.readers), default=1.0)
        self.largest_load = max((_limit(reader.capacity) for reader in problem.readers), default=1.0)
        self.tables: Tables = self._tables(like if like and not any(like.problem.closures) else None)
        self.width = self._most_stops() + 2

    def _tables(self, lender: Encoding | None) -> Tables:
        problem, places = self.problem, self.places
        tasks = _table(arrays.TASK, [self._task(number, task) for number, task in enumerate(problem.tasks)])
        bundles = self._bundle(tasks)
        walks = places.walks_among(lender.places, lender.tables.walks) if lender else places.walks(self._networks)
        shifts = self._shifts()
        days = np.zeros(problem.days, arrays.DAY)
        days["first"] = np.searchsorted(shifts["day"], np.arange(problem.days))
        days["last"] = np.searchsorted(shifts["day"], np.arange(problem.days), side="right")
        days["week"] = [preferences.week_of(day) for day in problem.horizon]
        piles = np.array([(0.0, *pile, *pile) for pile in self._piles]).reshape(-1, 2 * problem.days + 1)
        weights = [r.weight_of(d) if r.may_use(d.id) else np.inf for r in problem.readers for d in problem.devices]
        stock = [
            min(self.prepared.spare(d, day), len(problem.readers)) for day in problem.horizon for d in problem.devices
        ]
        return Tables(
            tasks=tasks,
            options=_table(arrays.OPTION, self._options),
            option_days=np.array(self._option_days, np.int64),
            loads=np.array(self._loads, np.float64),
            piles=np.cumsum(piles, axis=1),
            usual=np.array(self._usual, np.int64),
            bundles=bundles,
            hours=preferences.free_hours(problem),
            open=self.prepared.open,
            spots=places.spots,
            spot_tasks=np.array([task for members in places.members for task in members], np.int64),
            near=places.neighbours(walks[0]),
            walks=walks,
            shifts=shifts,
            days=days,
            weights=np.array(weights, np.float64).reshape(len(problem.readers), len(problem.devices)),
            stock=np.array(stock, np.int64).reshape(problem.days, len(problem.devices)),
        )

    def _bundle(self, tasks: Array) -> Array:
        """Fill in each task's bundle and depth, and return the bundles one after another."""
        bundles: dict[int, list[int]] = {}
        for number, task in enumerate(self.problem.tasks):
            if leaders := preferences.leaders_of(self.problem, task):
                head = self.prepared.task_numbers[leaders[-1]]
                bundles.setdefault(head, [head]).append(number)
                tasks["depth"][number] = len(leaders)
        listed: list[int] = []
        for members in bundles.values():
            tasks["bundle_first"][members], tasks["bundle_last"][members] = len(listed), len(listed) + len(members)
            listed += members
        return np.array(listed, np.int64)

    def _shifts(self) -> Array:
        weakness = self._weakness()
        rows = [
            {
                "day": day - 1,
                "week": preferences.week_of(day),
                "reader": self.problem.reader_numbers[reader.id],
                "turn": preferences.turn_of(self.problem, day, reader.id),
                "network": self._networks.index(self.prepared.networks[day - 1]),
                "fixed": (day, reader.id) in self.prepared.fixed,
                "pace": 1 / reader.speed,
                "seconds": _limit(reader.route_seconds),
                "capacity": _limit(reader.capacity),
                "carry": _limit(reader.carry),
                "weakness": weakness[reader.id],
            }
            for day, reader in self.shifts
        ]
        return _table(arrays.SHIFT, rows)

    def _weakness(self) -> dict[str, float]:
        """Readers are compared by their limits, their speed, and the work that one kit of theirs can do."""
        problem, seconds = self.problem, defaultdict[str | None, float](float)
        for task in problem.tasks:
            seconds[task.device] += self.prepared.most_visits(task) * (task.seconds + 1)
        strength = {}
        for reader in problem.readers:
            versatility = max(sum(seconds[device] for device in kit) for kit in fullest_kits(problem, [reader]))
            strength[reader.id] = (
                _limit(reader.route_seconds) * _limit(reader.capacity) * (reader.speed * versatility) ** 0.4
            )
        return {name: 1 - value / (max(strength.values()) or 1.0) for name, value in strength.items()}

    def _task(self, number: int, task: Task) -> dict[str, float]:
        problem, calendar = self.problem, self.problem.calendars[task.calendar]
        if task.calendar not in self._calendars:
            self._calendars[task.calendar] = self._calendar(calendar) | {"calendar": len(self._calendars)}
        row = self._calendars[task.calendar] | {
            "spot": self.places.first_spot[number],
            "spots": self.places.spot_count[number],
            "device": self._devices.get(task.device, NONE),
            "seconds": task.seconds,
            "load": task.load,
            "miss_penalty": np.inf if task.miss_penalty is None else task.miss_penalty,
            "change_penalty": task.change_penalty,
            "most_readers": task.most_readers,
            "reader_penalty": task.reader_penalty,
            "apart_penalty": task.apart_penalty if task.read_with else 0.0,
            "leader": self.prepared.task_numbers.get(task.read_with or "", NONE),
            "worth": task.weight if problem.objective == "coverage" else 0.0,
            "reach": min(float(self.prepared.round_trips[number].min()), _NO_LIMIT),
            "pile": NONE,
            "loads": NONE,
            "usual_first": len(self._usual),
        }
        self._usual += [self.route_numbers.get((visit.day, visit.reader), NONE) for visit in task.usual]
        row["usual_last"] = row["turns_first"] = len(self._usual)
        self._usual += [problem.reader_numbers[name] for name in task.usual_readers]
        row["turns_last"] = len(self._usual)
        row["penalised"] = bool(row["penalised"]) or task.miss_penalty is not None
        if task.loads is not None and isinstance(calendar, Combinations):
            row["loads"] = len(self._loads)
            for days, loads in zip(calendar.combinations, task.loads, strict=True):
                self._loads += [load for _, load in sorted(zip(days, loads, strict=True))]
        elif task.daily_load:
            row["pile"] = self._piles.setdefault(task.daily_loads(problem.days), len(self._piles))
        load = self.prepared.least_load(task) / row["fewest"]
        row["bulk"] = task.seconds / (self.longest_shift or 1.0) + load / (self.largest_load or 1.0)
        return row

    def _calendar(self, calendar: Calendar) -> dict[str, float]:
        horizon, first = self.problem.days, len(self._options)
        fewest, most = calendars.visit_range(calendar, horizon)
        row: dict[str, float] = {"kind": arrays.LISTED, "fewest": max(1, fewest), "most": most, "penalised": False}
        if isinstance(calendar, Periods):
            row["kind"] = arrays.PERIODS
            for period in calendar.periods:
                self._add_option(period.days, at_least=period.at_least)
        elif isinstance(calendar, Spacing):
            sets = calendars.day_sets(calendar, horizon, within={day for day, _ in self.shifts}, limit=LISTED_SETS)
            if sets is None:
                gaps = calendar.gap_range(horizon)
                row |= {"kind": arrays.SPACED, "min_gap": gaps[0], "max_gap": gaps[-1]}
            for days in sets or ():
                self._add_option(days)
        else:
            row["penalised"] = any(calendar.penalties or ())
            for index, days in enumerate(calendar.combinations):
                self._add_option(days, penalty=calendar.penalty(index))
        return row | {"first": first, "last": len(self._options)}

    def _add_option(self, days: Iterable[int], **fields: float) -> None:
        first = len(self._option_days)
        self._option_days += sorted(day - 1 for day in days)
        self._options.append({"first": first, "last": len(self._option_days), **fields})

    def _most_stops(self) -> int:
        """No route that is near to fitting a shift has more stops."""
        spots, fastest = self.places.spots[1:], max((reader.speed for reader in self.problem.readers), default=1.0)
        reading = [min(self.problem.tasks[task].seconds for task in members) for members in self.places.members[1:]]
        seconds = np.sort(np.minimum(spots["forth"], spots["back"]) / fastest + reading)
        return min(len(spots), int(np.searchsorted(np.cumsum(seconds), 1.5 * self.longest_shift, side="right")) + 2)
