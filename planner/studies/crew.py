"""How many readers a site needs: the same weeks planned for crews of several sizes, with nobody on leave."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

import routing
from planner.models import Site
from planner.planning import PlanningError, PlanRequest, Prepared
from planner.schedule.measures import Measurer
from planner.studies.answers import Bottleneck, CrewAnswer, CrewSize
from planner.studies.trials import NOISE, Searching, StoppedError, Trial, best_of, is_gain, prepared_now, trial_of
from routing.counting import fewest_routes
from routing.preprocessing import Preprocessed
from routing.problem import Reader

_SEARCHES = 10  # about so many share the time
_MOST_SIZES = 6
_KINDS_AWAY = 3  # of unlike readers, whose absence is tried for each size
_DEVICES_TRIED = 2
_REAL_RELIEF = 0.75  # a device is the bottleneck if one more leaves at most this share of the misses


def crew_study(site: Site, request: PlanRequest, searching: Searching) -> CrewAnswer:
    """Raises PlanningError where the site cannot be planned at all, and StoppedError."""
    crews = _Crews(prepared_now(site, request, short_handed=True), searching)
    present, snapshot = crews.present, crews.prepared.snapshot
    floor = crews.missed(present) and crews.missed(len(crews.readers))
    fewest = crews.likely_size()
    while crews.missed(fewest) > floor:
        fewest += 1
    while fewest > 1 and crews.missed(fewest - 1) <= floor:
        fewest -= 1
    upwards = range(fewest, min(max(fewest + 3, present + 2), fewest + _MOST_SIZES, len(crews.readers) + 1))
    return CrewAnswer(
        first=snapshot.start,
        last=snapshot.date_of(crews.prepared.problem.days),
        present=present,
        sizes=crews.table(sorted({*upwards, max(fewest, present)})),
        is_proven=not floor and crews.proven_fewest() >= fewest,
        bottleneck=crews.bottleneck(fewest + 1 if floor else fewest - 1, fewest),
    )


class _Crews:
    """A crew of any size is the first so many of `readers`: the site's own, then copies of the one who works most."""

    def __init__(self, prepared: Prepared, searching: Searching) -> None:
        self.prepared, self.searching = prepared, searching
        own = [reader for reader in prepared.problem.readers if prepared.snapshot.readers[reader.id].pk]
        self.readers = [*_most_needed_first(own, prepared.problem), *prepared.problem.readers[len(own) :]]
        self.present = len(own)
        self.trials: dict[tuple[str, ...], Trial] = {}
        self.plans: list[routing.Plan] = []

    def missed(self, size: int) -> int:
        return round(self.trial(self.readers[:size]).measures.missed)

    def trial(self, crew: Sequence[Reader]) -> Trial:
        """Crews that differ only in their names are planned once."""
        if (key := tuple(sorted(map(_kind, crew)))) not in self.trials:
            self.trials[key] = self._search(self._with(readers=crew))
            self.plans.append(self.trials[key].plan)
        return self.trials[key]

    def _with(self, **changes: object) -> Prepared:
        return self.prepared.model_copy(update={"problem": self.prepared.problem.replace(**changes)})

    def _search(self, prepared: Prepared) -> Trial:
        """From the best plan so far that fits, or else from the last one, which the search mends."""
        known, names = best_of(prepared, self.plans), prepared.problem.reader_by_id
        last = self.plans[-1].routes if self.plans else ()
        start = known.plan if known and not known.measures.missed else None
        start = start or routing.Plan(routes=tuple(route for route in last if route.reader in names))
        found = self.searching.search(prepared.problem, self.prepared.request.seconds / _SEARCHES, start)
        if self.searching.stopped:
            raise StoppedError
        best = best_of(prepared, [found, known and known.plan, routing.Plan()])
        if best is None:
            raise PlanningError(found.reasons)
        return best

    def likely_size(self) -> int:
        """The fewest whose shifts hold the hours of the fullest plan so far."""
        seconds, size = min(self.trials.values(), key=lambda trial: trial.faults).measures.seconds, 1
        while size < len(self.readers) and sum(map(_hours, self.readers[:size])) < seconds:
            size += 1
        return size

    def proven_fewest(self) -> int:
        tasks = [task.model_copy(update={"miss_penalty": None}) for task in self.prepared.problem.tasks]
        return fewest_routes(Preprocessed(self._with(tasks=tasks).problem))

    def table(self, sizes: list[int]) -> tuple[CrewSize, ...]:
        """A larger crew keeps the smaller one's plan unless it really gains."""
        for size in sizes:
            self.trial(self.readers[:size])
        rows: list[CrewSize] = []
        shown: Trial | None = None
        for size in sizes:
            crew = self.readers[:size]
            best = best_of(self._with(readers=crew), self.plans) or self.trial(crew)
            shown = best if shown is None or is_gain(shown, best, NOISE * shown.measures.effort_m) else shown
            away, missed = self._worst_absence(crew, rows[-1].missed_when_away if rows else math.inf)
            weekday, share = self._weekday_shares(shown, crew).most_common(1)[0]
            snapshot = self.prepared.snapshot
            rows.append(
                CrewSize(
                    readers=size,
                    measures=shown.measures,
                    available=sum(len(one.days or ()) * snapshot.readers[one.id].shift_seconds for one in crew),
                    away=away,
                    missed_when_away=max(missed, round(shown.measures.missed)),
                    busiest_weekday=weekday,
                    busiest_share=share,
                )
            )
        return tuple(rows)

    def _worst_absence(self, crew: list[Reader], at_most: float) -> tuple[str, int]:
        """`at_most` is what a smaller crew missed, whose plans this one could follow too."""
        kinds = list({_kind(reader): reader for reader in crew}.values())[: _KINDS_AWAY if at_most else 0]
        missed = {one.id: self.trial([other for other in crew if other is not one]).measures.missed for one in kinds}
        worst = max(missed, key=missed.__getitem__, default="")
        return worst if len(set(missed.values())) > 1 else "", round(min(missed.get(worst, 0), at_most))

    def _weekday_shares(self, trial: Trial, crew: list[Reader]) -> Counter[int]:
        snapshot = self.prepared.snapshot
        measurer, worked, hours = Measurer(self.prepared.problem, snapshot), Counter[int](), Counter[int]()
        for route in trial.plan.routes:
            worked.update({(route.day - 1) % 7 + 1: measurer.round(route).seconds})
        for reader in crew:
            for day in reader.days or ():
                hours.update({(day - 1) % 7 + 1: snapshot.readers[reader.id].shift_seconds})
        return Counter({day: worked[day] / hours[day] for day in hours} or {1: 0})

    def bottleneck(self, size: int, enough: int) -> Bottleneck | None:
        """What a crew of this size lacks. A device is named only where a trial with one more shows it,
        and a day where the work would fit into the shifts of the whole week.
        """
        if not size:
            return None
        crew, problem = self.readers[:size], self.prepared.problem
        trial = self.trial(crew)
        found = Bottleneck(kind="other", readers=len(crew), missed=round(trial.measures.missed))
        needed: Counter[str] = Counter()
        for task in (trial.snapshot.tasks[one.task] for one in trial.snapshot.missed):
            count = problem.device_by_id[task.device].count if task.device else None
            needed[task.device or ""] += len(task.instruments) * (count is not None and count < size)
        for name, _count in (+needed).most_common(_DEVICES_TRIED):
            devices = [
                one.model_copy(update={"count": (one.count or 0) + 1, "day_counts": None}) if one.id == name else one
                for one in problem.devices
            ]
            prepared = self._with(readers=crew, devices=devices)
            after = self._search(prepared)
            if after.measures.missed <= _REAL_RELIEF * found.missed and not trial_of(
                self._with(readers=crew), after.plan
            ):
                return found.model_copy(
                    update={"kind": "device", "device": name, "missed_after": round(after.measures.missed)}
                )
        if size > enough:
            return found
        weekday, _share = self._weekday_shares(trial, crew).most_common(1)[0]
        would_fit = self.trial(self.readers[:enough]).measures.seconds <= sum(map(_hours, crew))
        return found.model_copy(update={"kind": "day" if would_fit else "hours", "weekday": weekday})


def _kind(reader: Reader) -> str:
    return reader.model_dump_json(exclude={"id"})


def _hours(reader: Reader) -> float:
    return len(reader.days or ()) * (reader.shift_seconds or 0.0)


def _most_needed_first(readers: list[Reader], problem: routing.Problem) -> list[Reader]:
    """Each next one covers most devices and days that nobody before covers, and then works most hours."""
    devices = {task.device for task in problem.tasks}
    covers = {
        reader.id: {(name, day) for name in devices for day in reader.days or () if not name or reader.may_use(name)}
        for reader in readers
    }
    order: list[Reader] = []
    covered: set[tuple[str | None, int]] = set()
    while left := [reader for reader in readers if reader not in order]:
        order.append(max(left, key=lambda reader: (len(covers[reader.id] - covered), _hours(reader))))
        covered |= covers[order[-1].id]
    return order
