"""A bound for `same_direction`: each link is walked so often each way, and as many passes enter a node as leave it.

Tasks that share passes must share their direction. A fractional model would let each go half one way, half the other.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import product

from ortools.sat.python.cp_model import CpModel, LinearExpr

from routing.counting import least_penalty
from routing.exact.runner import Runner
from routing.exact.scaling import scaled
from routing.kits import Kit, fullest_kits, joint_choices, joint_tasks, kits_needed
from routing.preprocessing import Preprocessed
from routing.problem import Combinations, Task

Passes = tuple[int, int]  # forth and back
_MOST_TASKS = 5  # on a link, whose directions are all tried


def bound_by_directions(prepared: Preprocessed, runner: Runner) -> None:
    problem, model = prepared.problem, CpModel()
    most = sum(map(prepared.most_visits, problem.tasks)) + 2 * len(problem.readers) * problem.days
    balance: dict[str, list[LinearExpr]] = defaultdict(list)
    needs, walked = _needs(prepared), []
    for link in problem.links:
        counts = [model.new_int_var(0, most, "") for _ in link.ways]
        for (start, end, length), count in zip(link.ways, counts, strict=True):
            balance[start].append(count)
            balance[end].append(-count)
            walked.append((length, count))
        options = [passes for passes in needs[link.id] if len(counts) == 2 or not passes[1]]
        taken = [model.new_bool_var("") for _ in options]
        model.add_exactly_one(taken)
        for way, count in enumerate(counts):
            model.add(count >= sum(passes[way] * one for passes, one in zip(options, taken, strict=True)))
    for terms in balance.values():
        model.add(sum(terms) == 0)
    total, penalty = scaled(walked), least_penalty(prepared)
    model.minimize(total.expression)
    runner.solve(model, on_bound=lambda raw: runner.state.bound_primary_objective(raw / total.scale + penalty))


def _needs(prepared: Preprocessed) -> dict[str, set[Passes]]:
    """For each link, the passes of which every plan makes at least one pair."""
    problem = prepared.problem
    visits = dict.fromkeys(problem.link_by_id, 0)
    for task in problem.tasks:
        if task.link is not None:
            visits[task.link] = max(visits[task.link], prepared.fewest_visits(task))
    needs = {link: {(count, 0), (0, count)} for link, count in visits.items()}
    kits, known = tuple(fullest_kits(problem, problem.readers)), {}
    for link, tasks in joint_tasks(problem).items():
        if len(tasks) <= _MOST_TASKS:
            if (key := frozenset((task.calendar, task.device) for task, _ in tasks)) not in known:
                known[key] = _joint_needs(tasks, kits)
            needs[link] = known[key]
    return needs


def _joint_needs(tasks: Sequence[tuple[Task, Combinations]], kits: tuple[Kit, ...]) -> set[Passes]:
    def fewest(is_taken: Sequence[bool]) -> int:
        choices = joint_choices([task for task, taken in zip(tasks, is_taken, strict=True) if taken]).values()
        return min(sum(kits_needed(kits, devices) for devices in days.values()) for days in choices)

    counts = {forth: fewest(forth) for forth in product((False, True), repeat=len(tasks))}
    return {(count, counts[tuple(not one for one in forth)]) for forth, count in counts.items()}
