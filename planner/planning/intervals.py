"""Options for a calendar that falls due so many days after the last reading."""

from __future__ import annotations

from planner.planning.options import Option, Setting, cheapest, drift, lateness, moving_cost
from planner.planning.rules import Days


def interval_options(setting: Setting) -> list[Option]:
    gap = setting.rule.max_gap or 1
    due = setting.first - 1 if setting.last_read is None else setting.last_read + gap
    if due > setting.last + setting.pause:
        return cheapest([Option(), *_as_planned(setting, due)])
    days = sorted(setting.workable)
    if not days:
        return [Option(lost=(max(due, setting.first),) if due <= setting.last else ())]
    on_time = [day for day in days if day <= due]
    rested = [day for day in on_time if not setting.rule.gap_error(setting.last_read, day)] or on_time
    late = [day for day in days if day > due] if setting.may_be_late or not on_time else []
    # A stride of whole weeks keeps the weekday; the full gap needs the fewest readings.
    strides = {gap, gap // 7 * 7 or gap}
    chains = [_chain(setting, first, stride) for first in rested + late for stride in strides]
    options = [_priced(setting, chain, due) for chain in chains] + _as_planned(setting, due)
    if setting.wanted:
        options = [option._replace(cost=option.cost + drift(option.days, setting.wanted)) for option in options]
    return cheapest(options)


def _chain(setting: Setting, first: int, stride: int) -> Days:
    """From a first reading, each further one that falls due in this plan, as late as it can be."""
    days, gap = [first], setting.rule.max_gap or 1
    while days[-1] + gap <= setting.last + setting.pause and (
        later := [day for day in setting.workable if day > days[-1]]
    ):
        days.append(max((day for day in later if day <= days[-1] + stride), default=min(later)))
    return tuple(days)


def _priced(setting: Setting, days: Days, due: int) -> Option:
    """An overdue reading pays for each working day that it waits. One that becomes late in this plan is moved."""
    gap = setting.rule.max_gap or 1
    dues = [due, *(day + gap for day in days)]
    moved = tuple((day, by) for day, by in zip(days, dues, strict=False) if day > by >= setting.first)
    waited = sum(day < days[0] for day in setting.workable) if due < setting.first else 0
    lost = (dues[-1],) if dues[-1] <= setting.last else ()
    return Option(days, moving_cost(moved) + lateness(waited), moved, lost)


def _as_planned(setting: Setting, due: int) -> list[Option]:
    """The days of the plan that is being revised, if they are still in time."""
    if not setting.wanted or not setting.workable.issuperset(setting.wanted):
        return []
    option = _priced(setting, setting.wanted, due)
    return [] if option.moved or option.lost else [option]
