"""Given sets of tasks, each walked in the shortest order that the search finds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence

import routing
from planner.planning import PlanningError
from planner.studies.trials import StoppedError
from routing.problem import Combinations, Reader, Rules, Task

_SETS_AT_A_TIME = 8
_STEPS_FOR_A_TASK = 25
_LEAST_STEPS = 500
_MOST_SECONDS = 120.0


def shortest_routes(
    ground: routing.Problem, sets: Sequence[Sequence[Task]], readers: Sequence[Reader], stopped: Callable[[], bool]
) -> list[list[routing.Route]]:
    """For each set, its routes by these readers. Closures, devices and the site's rules play no part."""
    links = tuple(link.model_copy(update={"closed_days": ()}) for link in ground.links)
    found: list[list[routing.Route]] = []
    for first in range(0, len(sets), _SETS_AT_A_TIME):
        batch = sets[first : first + _SETS_AT_A_TIME]  # each set is a day of one problem
        tasks = [
            Task(id=f"{day} {task.id}", link=task.link, node=task.node, seconds=task.seconds, calendar=str(day))
            for day, each in enumerate(batch, start=1)
            for task in each
        ]
        problem = routing.Problem(
            days=len(batch),
            office=ground.office,
            rules=Rules(),
            links=links,
            readers=tuple(readers),
            calendars={str(day): Combinations(combinations=((day,),)) for day in range(1, len(batch) + 1)},
            tasks=tuple(tasks),
        )
        steps = max(_LEAST_STEPS, _STEPS_FOR_A_TASK * len(tasks))
        plan = routing.solve(problem, _MOST_SECONDS, threads=1, iterations=steps, should_stop=stopped)
        if stopped():
            raise StoppedError
        if not plan.found:
            raise PlanningError(plan.reasons)
        routes = defaultdict(list)
        for route in plan.routes:
            routes[route.day].append(route)
        found += [routes[day] for day in problem.horizon]
    return found


def task_id(name: str) -> str:
    """Of the task that a route of `shortest_routes` reads under this name."""
    return name.partition(" ")[2]
