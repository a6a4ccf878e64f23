"""What a visit collects."""

from __future__ import annotations

from routing.search.kernel.arrays import NONE, Tables
from routing.search.kernel.compiled import inline


@inline
def load_since(data: Tables, task: int, before: int, day: int) -> float:
    """The load on `day`, when the visit before it was on `before`. The horizon wraps round."""
    job = data.tasks[task]
    if job.pile == NONE:
        return float(job.load)
    until = day if day > before else day + len(data.days)
    return float(job.load + data.piles[job.pile, until + 1] - data.piles[job.pile, before + 1])


@inline
def listed_load(data: Tables, task: int, option: int, index: int) -> float:
    """The load on the day at `option_days[index]`, if all the option's visits are made."""
    job, row = data.tasks[task], data.options[option]
    if job.loads != NONE:
        return float(data.loads[job.loads + index - data.options[job.first].first])
    before = data.option_days[index - 1 if index > row.first else row.last - 1]
    return load_since(data, task, before, data.option_days[index])


@inline
def typical_load(data: Tables, task: int) -> float:
    """A guess for days that are still being chosen: the visits share the pile equally."""
    job = data.tasks[task]
    return float(job.load + (0.0 if job.pile == NONE else data.piles[job.pile, len(data.days)] / job.fewest))
