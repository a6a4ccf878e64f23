"""From drafts to the priced sets of days that a plan may choose for one instrument."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from planner.calendars.choices.cycles import cycle_drafts
from planner.calendars.choices.patterns import patterns
from planner.calendars.choices.prices import (
    MOVED,
    OFF_RHYTHM,
    SHORT,
    Option,
    cheapest,
    drift,
    early_cost,
)
from planner.calendars.choices.situation import Late, Need, Situation
from planner.calendars.choices.spaced import spaced_drafts
from planner.calendars.days import Day, Days, between, latest, weekday
from planner.calendars.duties import Duties, Term
from routing import calendars, problem

MOST_OPTIONS = 300
_UNDER_AN_ALERT = 12  # drafts of the denser calendars, each of which is joined with the drafts of the next
_TO_CATCH_UP = 30  # options that get an extra reading
_DAYS_TO_CATCH_UP = 5


def options_for(situation: Situation) -> list[Option]:
    """Cheapest first. No period is left short that could be met; a gap may pass its limit, at a price."""
    if situation.first > situation.last:
        return [Option()]
    drafts = [_with_periods_met(situation, draft) for draft in _drafts(situation)]
    drafts += list(_with_gaps_kept(situation, drafts))
    drafts += list(_catching_up(situation, drafts))
    planned = situation.planned
    if planned and situation.open.issuperset(planned.days) and set(planned.days).issuperset(situation.locked):
        drafts.append(planned)
    lacking = {draft.days: _lacking(situation, draft.days) for draft in drafts}
    fewest = min(lacking.values())
    options = cheapest(_priced(situation, draft) for draft in drafts if lacking[draft.days] == fewest)
    options = _rested(situation, options)[:MOST_OPTIONS]
    if situation.by_hand and planned and planned in drafts:
        options = cheapest([*options, _priced(situation, planned)])
    harm, uneven = min(option.harm for option in options), options[0].uneven
    return [option._replace(harm=option.harm - harm, uneven=max(0, option.uneven - uneven)) for option in options]


def whole_calendar(situation: Situation, start: Day, *, more_is_better: bool) -> problem.Calendar | None:
    """The rule itself for a plan from `start`, where a list would leave out days that it allows and is not needed."""
    term, days = situation.duties.own[-1], situation.last - start + 1
    rule = term.rule
    if situation.duties.alerts or situation.locked or not rule.cycle or days % rule.length:
        return None
    if (start - term.origin) % rule.length or situation.first != start:
        return None
    too_many = not (patterns(rule, rule.working_days(term.weekdays)).complete or situation.rhythm or situation.hurry)
    calendar: problem.Calendar | None = None
    if isinstance(rule.cycle, problem.Spacing) and too_many and days == rule.length and not situation.read:
        calendar = rule.cycle
    elif rule.minimums and (too_many or more_is_better):
        periods = (
            problem.Period(days=tuple(base + day for day in numbers), at_least=count)
            for base in range(0, days, rule.length)
            for numbers, count in rule.minimums
        )
        calendar = problem.Periods(periods=tuple(periods))
    workable = [day - start + 1 for day in situation.workable]
    return calendar if calendar and calendars.can_be_met(calendar, days, workable) else None


def _drafts(situation: Situation) -> list[Option]:
    """The densest calendar sets the days on which it is in force. The others fill in around it."""
    own = situation.duties.own[-1]
    alerts = [term for term in situation.duties.alerts if term.first <= situation.last and situation.first <= term.last]
    terms = sorted([own, *alerts], key=lambda term: (-term.rule.density, term.gap or 0))
    drafts, covered = [Option()], frozenset[Day]()
    for term in terms[: terms.index(own) + 1]:
        span = range(max(situation.first, term.first), min(situation.last, term.last) + 1)
        if span and not covered.issuperset(span):
            alone = _alone(situation, term, span, covered)
            drafts = _joined(alone, term, drafts[:_UNDER_AN_ALERT], covered)
            covered = covered.union(span)
    locked = set(situation.locked)
    kept = [draft for draft in drafts if locked.issubset(draft.days)]
    return kept or [draft._replace(days=tuple(sorted(locked.union(draft.days)))) for draft in drafts]


def _alone(situation: Situation, term: Term, span: range, covered: frozenset[Day]) -> Situation:
    """As if this were the instrument's only calendar. A cycle counts the days of denser calendars as read."""
    if not situation.duties.alerts:
        return situation
    usable = sorted({*situation.workable, *situation.later, *(covered if term.rule.weeks else ())})
    own, is_first = situation.duties.own, span.start == situation.first
    return replace(
        situation,
        duties=Duties((), (term,)) if term.alert else Duties(own),
        first=span.start,
        last=span[-1],
        workable=tuple(between(usable, span.start, span[-1])),
        later=tuple(day for day in usable if day > span[-1]),
        hurry=situation.hurry and is_first,
        may_fall_short=situation.may_fall_short and is_first,
        rhythm=None if term.alert else situation.rhythm,
        wanted=None if situation.wanted is None else tuple(between(situation.wanted, span.start, span[-1])),
        locked=tuple(between(situation.locked, span.start, span[-1])),
    )


def _joined(situation: Situation, term: Term, denser: list[Option], covered: frozenset[Day]) -> list[Option]:
    cycles = cheapest(_without(draft, covered) for draft in cycle_drafts(situation, term)) if term.rule.weeks else []
    joined = []
    for other in denser:
        fixed = tuple(sorted({*situation.locked, *between(other.days, 0, situation.last)}))
        for draft in cycles or spaced_drafts(situation, term, fixed):
            days = tuple(sorted({*other.days, *draft.days}))
            joined.append(draft._replace(days=days, cost=draft.cost + other.cost, moved=draft.moved + other.moved))
    return cheapest(joined)


def _without(draft: Option, covered: frozenset[Day]) -> Option:
    days = tuple(day for day in draft.days if day not in covered)
    return draft._replace(days=days, moved=tuple(pair for pair in draft.moved if pair[0] in days))


def _adding(situation: Situation, draft: Option, day: Day, due: Day, cost: float) -> Option:
    moved = () if situation.allows(day) else ((day, due),)
    return draft._replace(days=tuple(sorted({day, *draft.days})), cost=draft.cost + cost, moved=draft.moved + moved)


def _with_periods_met(situation: Situation, draft: Option) -> Option:
    for need in situation.needs:
        if (lacking := need.lacking(draft.days)) and not situation.may_lack(need):
            free = sorted(need.days.difference(draft.days), key=lambda day: (not situation.allows(day), -day))
            for day in free[:lacking]:
                draft = _adding(situation, draft, day, need.period.last, MOVED)
    return draft


def _with_gaps_kept(situation: Situation, drafts: list[Option]) -> Iterator[Option]:
    """Where every draft lets a gap pass its limit, the drafts with further readings on allowed days."""
    lates = [[late for late in situation.lates(draft.days) if late.due >= situation.first] for draft in drafts]
    if not all(lates):
        return
    allowed = [day for day in situation.workable if situation.allows(day)]
    for draft, found in zip(drafts, lates, strict=True):
        if days := [day for late in found for day in _bridge(situation, allowed, late)]:
            yield draft._replace(days=tuple(sorted({*draft.days, *days})), cost=draft.cost + OFF_RHYTHM * len(days))


def _bridge(situation: Situation, allowed: list[Day], late: Late) -> Days:
    """The fewest readings that keep the gap, or none if it cannot be kept."""
    days: list[Day] = []
    before, due = late.before or 0, late.due
    while due < late.day:
        day = latest(allowed, due)
        if day is None or day <= before:
            return ()
        days.append(before := day)
        due = situation.due_after(day)
    return tuple(days)


def _catching_up(situation: Situation, drafts: list[Option]) -> Iterator[Option]:
    """What is overdue, or would be before its calendar's next day, gets an extra reading on any day."""
    options = cheapest(_priced(situation, draft) for draft in drafts)
    best = {option.days for option in options[:_TO_CATCH_UP]}
    due = situation.due_after(situation.last_read)
    soonest = min((option.days[0] for option in options if option.days), default=situation.later[0])
    days: Days = ()
    if situation.hurry:
        days = situation.open_between(0, soonest - 1)[:_DAYS_TO_CATCH_UP]
    elif due < soonest:
        days = situation.open_between(0, due)[-_DAYS_TO_CATCH_UP:]
        days = tuple(day for day in days if situation.due_after(day) >= soonest)
    for draft in (draft for draft in drafts if draft.days in best):
        for day in days:
            yield _adding(situation, draft, day, min(due, day - 1) if situation.hurry else due, 0.25)
        for late in situation.lates(draft.days):
            if late.due >= situation.first and late.due not in situation.open:  # a closure: read when it ends
                reopened = situation.open_between(late.due, late.day - 1)
                yield from (_adding(situation, draft, day, late.due, 0.25) for day in reopened[:1])


def _lacking(situation: Situation, days: Days) -> int:
    """The readings that these days leave out, though the duties ask them of this plan."""
    short = sum(need.lacking(days) for need in situation.needs if not situation.may_lack(need))
    due = situation.due_after(max([*days, *situation.read], default=None))
    return short + (not situation.duties.own[-1].rule.weeks and bool(situation.open_between(due, situation.last)))


def _priced(situation: Situation, draft: Option) -> Option:
    days, cost, moved = draft.days, draft.cost, dict(draft.moved)
    harm = SHORT * min(2, sum(need.lacking(days) for need in situation.needs if situation.may_lack(need)))
    before = situation.last_read
    for day in days:
        harm += situation.harm(before, day)
        if soon := situation.too_soon(before, day):
            cost += early_cost(soon)
        if soon := situation.too_soon(before, day, stated=True):
            moved.setdefault(day, day + soon)
        if situation.first <= (due := situation.due_after(before)) < day and _states_gap(situation, due):
            moved.setdefault(day, due)
        before = max(day, before or day)
    harm += situation.harm(before, situation.later[0])
    if (wanted := situation.wanted) is not None:
        rest = [(days[1:], wanted), (days[1:], wanted[1:])] if situation.hurry else []
        cost += min(drift(*pair) for pair in [(days, wanted), *rest])
    lost = _lost(situation, days, set(moved.values()))
    return Option(days, cost, tuple(sorted(moved.items())), lost, harm, draft.uneven if wanted is None else 0)


def _states_gap(situation: Situation, day: Day) -> bool:
    return any(term.rule.max_gap for term in situation.duties.in_force(day))


def _lost(situation: Situation, days: Days, moved_from: set[Day]) -> Days:
    """The open days on which a reading is due, and is neither made nor moved."""
    lost: set[Day] = set()
    for need in situation.needs:
        if lacking := need.lacking(days) - len(lost.intersection(need.period.days)):
            lost.update(_due_days(situation, need, {*days, *lost})[: max(0, lacking)])
    due = situation.due_after(max([*days, *situation.read], default=None))
    if not lost and due <= situation.last and not (days and situation.duties.own[-1].rule.weeks):
        lost.add(max(due, situation.first))
    return tuple(sorted(lost - moved_from))


def _due_days(situation: Situation, need: Need, taken: set[Day]) -> list[Day]:
    """The latest days on which the period's calendar would have it read."""
    term = need.period.term
    days = [day for day in reversed(need.period.days) if situation.first <= day <= situation.last and day not in taken]
    named = [day for day in days if term.allows(day)]
    return [day for day in named if weekday(day) in term.weekdays] or named


def _rested(situation: Situation, options: list[Option]) -> list[Option]:
    """A cycle's least gap binds: an option that breaks it stays only if it is less late than all that keep it."""
    if not situation.duties.own[-1].rule.weeks:
        return options
    reads = situation.read[-1:]
    early = [sum(bool(situation.too_soon(*pair)) for pair in pairwise((*reads, *option.days))) for option in options]
    fewest = min(early)
    harm = min(option.harm for option, count in zip(options, early, strict=True) if count == fewest)
    return [option for option, count in zip(options, early, strict=True) if count == fewest or option.harm < harm]
