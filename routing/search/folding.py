"""A horizon of several weeks, folded onto one. Its plan, unfolded, is a far better start than a greedy one.

Moving a weekly task changes a route in every week, and all must have room at once. In the fold it is one move.
A task read in only some of the weeks takes that share of its time. The fold is a guess and proves nothing.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from routing import calendars
from routing.preprocessing import Preprocessed
from routing.problem import Calendar, Combinations, Problem, Task
from routing.sequences import ServiceSequence

DaySet = tuple[int, ...]
WEEK = 7
_MOST_SETS = 400


def _penalties(calendar: Calendar) -> dict[DaySet, float]:
    if not isinstance(calendar, Combinations):
        return {}
    return {tuple(sorted(days)): calendar.penalty(index) for index, days in enumerate(calendar.combinations)}


class Fold:
    def __init__(self, prepared: Preprocessed, period: int, sets: dict[str, list[DaySet]]) -> None:
        self.whole, self.period, self.sets = prepared.problem, period, sets
        self.turns = self.whole.days // period
        self.unfolded: dict[str, dict[DaySet, list[DaySet]]] = {name: defaultdict(list) for name in sets}
        for name, choices in sets.items():
            for days in choices:
                self.unfolded[name][self._fold_days(days)].append(days)
        self.penalties = {name: _penalties(self.whole.calendars[name]) for name in sets}
        self.problem = self._problem()

    @classmethod
    def of(cls, prepared: Preprocessed, period: int = WEEK) -> Fold | None:
        """None unless the horizon has several such periods, and every calendar's sets of days can be listed."""
        problem = prepared.problem
        if problem.days % period or problem.days == period or problem.fixed_routes or problem.objective != "distance":
            return None
        working = {day for day in problem.horizon if prepared.free_readers(day)}
        used = dict.fromkeys(task.calendar for task in problem.tasks)
        listed = {
            n: calendars.day_sets(problem.calendars[n], problem.days, within=working, limit=_MOST_SETS) for n in used
        }
        sets = {name: choices for name, choices in listed.items() if choices}
        return cls(prepared, period, sets) if len(sets) == len(used) else None

    def _fold_days(self, days: Iterable[int]) -> DaySet:
        """The days of the period that are most used: a visit moved for a holiday does not count."""
        counts = Counter((day - 1) % self.period + 1 for day in days)
        return tuple(sorted(day for day, count in counts.items() if 2 * count > max(counts.values())))

    def _problem(self) -> Problem:
        whole = self.whole
        readers = [
            reader.model_copy(update={"days": self._fold_days(filter(reader.works, whole.horizon))})
            for reader in whole.readers
        ]
        return Problem(
            days=self.period,
            office=whole.office,
            rules=whole.rules,
            links=tuple(link.model_copy(update={"closed_days": ()}) for link in whole.links),
            devices=tuple(device.model_copy(update={"day_counts": None}) for device in whole.devices),
            readers=tuple(readers),
            calendars={name: self._calendar(name) for name in self.sets},
            tasks=tuple(map(self._task, whole.tasks)),
        )

    def _calendar(self, name: str) -> Combinations:
        choices, penalties = self.unfolded[name], self.penalties[name]
        least = (min(penalties.get(days, 0.0) for days in each) / self.turns for each in choices.values())
        return Combinations(combinations=tuple(choices), penalties=tuple(least))

    def _task(self, task: Task) -> Task:
        folded, choices = next(iter(self.unfolded[task.calendar].items()))
        share = min(1.0, len(choices[0]) / max(1, self.turns * len(folded)))
        load = task.load + sum(task.daily_loads(self.whole.days)) / max(1, len(choices[0]))
        miss = None if task.miss_penalty is None else task.miss_penalty * share
        changes = {"seconds": task.seconds * share, "load": load * share, "miss_penalty": miss}
        return task.model_copy(update=changes | {"daily_load": 0.0, "loads": None, "usual": (), "change_penalty": 0.0})

    def unfold(self, sequences: Sequence[ServiceSequence]) -> list[ServiceSequence]:
        """Every week walks the fold's routes, and reads its share of the rarer tasks on them."""
        days = self._share_out(sequences)
        return [
            ServiceSequence(
                day, self._reader(sequence, week), [one for one in sequence.readings if day in days[one.task]]
            )
            for sequence in sequences
            for week, day in enumerate(range(sequence.day, self.whole.days + 1, self.period))
        ]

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
                level[sequence.day, sequence.reader] += self.problem.task_by_id[reading.task].seconds
        filled: dict[tuple[int, str], float] = defaultdict(float)
        chosen = {}
        for name in sorted(readers, key=lambda name: -len(self.sets[self.whole.task_by_id[name].calendar][0])):
            task, options = self.whole.task_by_id[name], []
            for days in self.unfolded[task.calendar].get(tuple(sorted(readers[name])), [()]):
                folded = ((day, (day - 1) % self.period + 1) for day in days)
                routes = [(day, at, readers[name][at]) for day, at in folded if at in readers[name]]
                above = (filled[day, reader] + task.seconds - level[at, reader] for day, at, reader in routes)
                penalty = round(self.penalties[task.calendar].get(days, 0.0))
                options.append((penalty, max([0.0, *above]), days, routes))
            *_, chosen[name], routes = min(options)
            for day, _, reader in routes:
                filled[day, reader] += task.seconds
        return chosen
