"""The rules on a task's days. Numbers are the paper's equations; docs/model.md lists the misprints mended."""

from __future__ import annotations

from routing.exact.variables import Days
from routing.problem import Combinations, Periods, Spacing, Task


def add_calendar_rules(model: Days) -> None:
    for task in model.problem.tasks:
        calendar = model.problem.calendars[task.calendar]
        if isinstance(calendar, Combinations):
            one_combination(model, task)
            days_of_combination(model, task, calendar)
            first_cheapest_combination(model, task, calendar)
        elif isinstance(calendar, Spacing):
            spacing(model, task, calendar)
        else:
            period_minimums(model, task, calendar)
        for day in model.prepared.fixed_visits.get(task.id, ()):
            model.cp.add(model.visited[task.id][day] == 1)


def one_combination(model: Days, task: Task) -> None:
    """Equation 31: each task takes exactly one of its combinations."""
    model.cp.add_at_most_one(model.chosen[task.id])
    model.cp.add_bool_or(model.chosen[task.id]).only_enforce_if(model.guard("task", task.id))


def days_of_combination(model: Days, task: Task, calendar: Combinations) -> None:
    """Equation 32: it is read on that combination's days and no others. A visit may be missed only at a penalty."""
    chosen, visited = model.chosen[task.id], model.visited[task.id]
    model.penalties += [(calendar.penalty(index), taken) for index, taken in enumerate(chosen)]
    for day in sorted({day for days in calendar.combinations for day in days}.union(visited)):
        due = [taken for taken, days in zip(chosen, calendar.combinations, strict=True) if day in days]
        made = [visited[day]] if day in visited else []
        if task.miss_penalty is not None:
            made.append(model.boolean())
            model.penalties.append((task.miss_penalty, made[-1]))
        model.cp.add(sum(made) == sum(due))


def first_cheapest_combination(model: Days, task: Task, calendar: Combinations) -> None:
    """Where several combinations hold the visits made, the first cheapest counts, and its `loads` with it."""
    if task.loads is None:
        return
    sets, visited = [set(days) for days in calendar.combinations], model.visited[task.id]
    miss = task.miss_penalty or 0.0
    ranked = sorted(range(len(sets)), key=lambda i: (calendar.penalty(i) + miss * len(sets[i]), len(sets[i]), i))
    for place, index in enumerate(ranked):
        for better in ranked[:place]:
            if task.miss_penalty is not None or sets[better] == sets[index]:
                outside = [visited[day] for day in sorted(sets[index] - sets[better]) if day in visited]
                model.cp.add_bool_or(outside).only_enforce_if(model.chosen[task.id][index])


def spacing(model: Days, task: Task, calendar: Spacing) -> None:
    """Equations 14, 20 and 21: so many visits, never too close together and never too far apart, wrapping round."""
    horizon, visited, guard = model.problem.days, model.visited[task.id], model.guard("task", task.id)
    model.cp.add(sum(visited.values()) == calendar.visits).only_enforce_if(guard)
    for first in range(horizon if calendar.visits else 0):
        ahead = [visited.get((first + offset) % horizon + 1, 0) for offset in range(horizon + 1)]
        if calendar.min_gap > 1:
            model.cp.add(sum(ahead[: calendar.min_gap]) <= 1)
        if calendar.max_gap is not None and calendar.max_gap < horizon:
            model.cp.add(sum(ahead[: calendar.max_gap]) >= 1).only_enforce_if(guard)


def period_minimums(model: Days, task: Task, calendar: Periods) -> None:
    """Equation 28: at least so many visits in each period."""
    visited = model.visited[task.id]
    for period in calendar.periods:
        made = sum(visited[day] for day in period.days if day in visited)
        model.cp.add(made >= period.at_least).only_enforce_if(model.guard("task", task.id))
