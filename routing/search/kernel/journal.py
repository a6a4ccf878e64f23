"""Accepting or undoing a step by copying only the routes and tasks that it touched."""

from __future__ import annotations

from routing.search.kernel.arrays import Array, Journal, Solution
from routing.search.kernel.compiled import inline, kernel


@inline
def note(items: Array, marks: Array, item: int) -> None:
    if not marks[item]:
        marks[item] = True
        items[0] += 1
        items[items[0]] = item


@kernel
def carry_over(journal: Journal, into: Journal) -> None:
    for index in range(1, journal.routes[0] + 1):
        note(into.routes, into.route_marks, journal.routes[index])
    for index in range(1, journal.tasks[0] + 1):
        note(into.tasks, into.task_marks, journal.tasks[index])


@kernel
def copy_changes(shifts: Array, journal: Journal, source: Solution, target: Solution) -> None:
    """Make the target equal to the source, and empty the journal."""
    for index in range(1, journal.routes[0] + 1):
        route = journal.routes[index]
        journal.route_marks[route] = False
        target.routes[route] = source.routes[route]
        for position in range(source.routes[route].size + 2):
            target.stops[route, position] = source.stops[route, position]
        _copy_row(source.kits, target.kits, route)
        shift = shifts[route]
        _copy_row(source.out, target.out, shift.day)
        target.worked[shift.week, shift.reader] = source.worked[shift.week, shift.reader]
    for index in range(1, journal.tasks[0] + 1):
        task = journal.tasks[index]
        journal.task_marks[task] = False
        target.placements[task] = source.placements[task]
        _copy_row(source.route_of, target.route_of, task)
        _copy_row(source.load_of, target.load_of, task)
    target.totals[0] = source.totals[0]
    journal.routes[0] = journal.tasks[0] = 0


@inline
def _copy_row(source: Array, target: Array, row: int) -> None:
    for column in range(source.shape[1]):
        target[row, column] = source[row, column]
