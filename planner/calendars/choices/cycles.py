"""Drafts for a calendar that repeats in cycles of whole weeks.

A draft repeats one pattern in every cycle, which keeps the rhythm and the list short. A cycle takes another pattern
only for an absence, a slip or a gap, and a reading moves off its calendar only where no pattern can be worked.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice, product
from typing import NamedTuple

from planner.calendars.choices.patterns import patterns
from planner.calendars.choices.prices import OFF_RHYTHM, Option, cheapest, drift, early_cost, moving_cost
from planner.calendars.choices.situation import Situation
from planner.calendars.days import Day, Days
from planner.calendars.duties import Term

_MOST_DRAFTS = 150
_NEAREST_DAYS = 3
_MOVES_FOR_A_PATTERN = 27
_WIDE = 25  # chains kept while every cycle may change


class _Chain(NamedTuple):
    """A choice for each of the cycles so far. `faults` is a first guess at what its gaps will cost."""

    total: float
    days: Days
    cost: float
    faults: float
    choices: tuple[Option, ...]


_START = _Chain(0.0, (), 0.0, 0.0, ())


def cycle_drafts(situation: Situation, term: Term) -> list[Option]:
    cycles = [_Cycle(situation, term, span) for span in term.rule.spans(term.origin, situation.first, situation.last)]
    anchors = _usual_patterns(situation, term)
    width, weeks_in_rhythm = max(1, _MOST_DRAFTS // len(anchors)), len(cycles) - situation.hurry
    chains: list[_Chain] = []
    for anchor in anchors:
        targets = [cycle.open_days(anchor) for cycle in cycles]
        found = _follow(situation, cycles, targets, width)
        if found[0].faults and len(anchors) <= _WIDE and len(cycles) > 1:
            # A gap that an absence stretches may be mended by the cycle before it.
            other = _follow(situation, cycles, targets, _WIDE, free=True)
            found += [chain for chain in other[:width] if chain.total < found[0].total]
        change = drift(anchor, situation.rhythm) * weeks_in_rhythm if situation.rhythm else 0.0
        chains += [chain._replace(cost=chain.cost + change) for chain in found]
    if len(cycles) == 1 and situation.rhythm is None:
        chains += [_extend(situation, _START, choice, 0.0) for choice in cycles[0].choices]
    if situation.wanted is not None:
        targets = [tuple(day for day in situation.wanted if day in cycle.span) for cycle in cycles]
        chains += _follow(situation, cycles, targets, _MOST_DRAFTS // 3, free=True)
        chains = [chain._replace(cost=0.0) for chain in chains]  # changes from the revised plan are priced later
    least = min(chain.cost for chain in chains)
    return cheapest(
        Option(
            chain.days,
            chain.cost - least + sum(choice.cost for choice in chain.choices),
            tuple(pair for choice in chain.choices for pair in choice.moved),
        )
        for chain in chains
    )


def _usual_patterns(situation: Situation, term: Term) -> list[Days]:
    rule = term.rule
    every_day = frozenset(range(1, rule.length + 1))
    found = patterns(rule, rule.working_days(term.weekdays)).sets or patterns(rule, every_day).sets
    return list(dict.fromkeys([*found, *([situation.rhythm] if situation.rhythm else [])])) or [()]


class _Cycle:
    """One cycle, and the ways to read the instrument on its open days."""

    def __init__(self, situation: Situation, term: Term, span: range) -> None:
        self.situation, self.term, self.span = situation, term, span
        self.read = {day for day in situation.read if day in span and term.first <= day < situation.first}
        self.needs = [need for need in situation.needs if need.period.last in span]
        self.begun = span.start < situation.first
        self.unusual = self.begun or not situation.unusual.isdisjoint(span)

    @cached_property
    def choices(self) -> list[Option]:
        situation, agreeing = self.situation, self._agreeing()
        sets = dict.fromkeys(map(self.open_days, agreeing))
        found = [Option(days) for days in sets if situation.open.issuperset(days) and not self._lacking(days)]
        if not found:
            found = cheapest(option for pattern in agreeing for option in self._moves(pattern))
            fewest = min(self._lacking(option.days) for option in found)
            found = [option for option in found if self._lacking(option.days) == fewest]
        if self.term.alert and self.term.last < self.span[-1]:  # an alert must not be dodged by a pattern outside it
            most = max(len(option.days) for option in found)
            found = [option for option in found if len(option.days) == most]
        if self.begun and situation.may_fall_short:
            usual = min(len(option.days) for option in found)
            fewer = {(), *map(self.open_days, self._patterns)}
            fewer = {days for days in fewer if len(days) < usual and situation.open.issuperset(days)}
            found += [Option(days, OFF_RHYTHM * (usual - len(days))) for days in sorted(fewer)]
        return found

    def open_days(self, pattern: Days) -> Days:
        return tuple(day for day in self._days(pattern) if self.situation.first <= day <= self.situation.last)

    def _days(self, pattern: Days) -> Iterator[Day]:
        return (self.span[number - 1] for number in pattern)

    def _pattern(self, days: Iterable[Day]) -> Days:
        return tuple(sorted(day - self.span.start + 1 for day in days if day in self.span))

    def _lacking(self, days: Iterable[Day]) -> int:
        chosen = set(days)
        return sum(need.lacking(chosen) for need in self.needs)

    @cached_property
    def _patterns(self) -> list[Days]:
        situation, rule = self.situation, self.term.rule
        found = _usual_patterns(situation, self.term)
        if not patterns(rule, rule.working_days(self.term.weekdays)).complete:
            usable = self._pattern({*situation.open, *situation.later, *self.read})
            found += patterns(rule, frozenset(usable)).sets
        if situation.wanted is not None and rule.allows(planned := self._pattern({*self.read, *situation.wanted})):
            found.append(planned)
        return found

    def _agreeing(self) -> list[Days]:
        """The allowed patterns that agree best with what was read before the first open day."""

        def disagreement(pattern: Days) -> tuple[int, int]:
            past = {day for day in self._days(pattern) if day < self.situation.first}
            return abs(len(past) - len(self.read)), len(past ^ self.read)

        least = min(map(disagreement, self._patterns))
        return [pattern for pattern in self._patterns if disagreement(pattern) == least]

    def _moves(self, pattern: Days) -> Iterator[Option]:
        """Ways to shift the days that cannot be worked, or were let pass, to near ones of this cycle."""
        situation, days = self.situation, list(self._days(pattern))
        kept = [day for day in days if day in situation.open]
        blocked = [day for day in self.open_days(pattern) if day not in situation.open]
        gone = [day for day in reversed(days) if day not in {*self.read, *kept, *blocked, *situation.later}]
        free = situation.open.intersection(self.span).difference(kept)
        aims = [*blocked, *gone] if free and self._lacking(kept) else []
        nearest = {aim: sorted(free, key=lambda day, aim=aim: (abs(day - aim), -day)) for aim in aims}  # type: ignore[misc]
        for ranks in islice(product(range(_NEAREST_DAYS), repeat=len(aims)), _MOVES_FOR_A_PATTERN * 3):
            moved: dict[Day, Day] = {}
            for aim, rank in zip(aims, reversed(ranks), strict=True):
                short = [need for need in self.needs if need.lacking([*kept, *moved])]
                left = [day for day in nearest[aim] if day not in moved] if short else []
                useful = [day for day in left if any(day in need.days for need in short)]
                if left := useful or (left if aim in blocked else []):
                    moved[left[min(rank, len(left) - 1)]] = aim
            chosen = tuple(sorted([*kept, *moved]))
            # A sample of patterns can miss one that the rule allows.
            pairs = () if self.term.rule.allows(self._pattern({*chosen, *self.read})) else tuple(sorted(moved.items()))
            yield Option(chosen, moving_cost(pairs), pairs)


def _follow(
    situation: Situation, cycles: list[_Cycle], targets: list[Days], width: int, free: bool = False
) -> list[_Chain]:
    """The chains that stay closest to the targets, best first. A change that an absence forces costs nothing."""
    chains = [_START]
    for cycle, target in zip(cycles, targets, strict=True):
        is_first, exact = cycle is cycles[0], Option(target)
        flexible = free or cycle.unusual or (is_first and situation.hurry)
        if not flexible and exact in cycle.choices:
            longer = [_extend(situation, chain, exact, 0.0) for chain in chains]
            if all(new.faults == old.faults for new, old in zip(longer, chains, strict=True)):
                chains = longer
                continue
            flexible = is_first
        strays = [0.0 if is_first and situation.hurry else drift(choice.days, target) for choice in cycle.choices]
        least = min(stray for stray, choice in zip(strays, cycle.choices, strict=True) if not _is_fewer(choice))
        steps = [(choice, max(0.0, stray - least)) for choice, stray in zip(cycle.choices, strays, strict=True)]
        groups = [sorted(_extend(situation, chain, *step) for step in steps) for chain in chains]
        chains = _varied([chain for group in groups for chain in (group if flexible else group[:1])], width)
    return sorted(_with_ending(situation, chain) for chain in chains)


def _is_fewer(choice: Option) -> bool:
    return bool(choice.cost) and not choice.moved


def _extend(situation: Situation, chain: _Chain, choice: Option, stray: float) -> _Chain:
    before, faults = chain.days[-1] if chain.days else situation.last_read, 0.0
    for day in choice.days:
        soon = situation.too_soon(before, day)
        faults += situation.harm(before, day) + (early_cost(soon) if soon else 0.0)
        before = day
    total = round(chain.total + stray + choice.cost + faults, 6)
    return _Chain(total, chain.days + choice.days, chain.cost + stray, chain.faults + faults, (*chain.choices, choice))


def _with_ending(situation: Situation, chain: _Chain) -> _Chain:
    harm = situation.harm(chain.days[-1] if chain.days else situation.last_read, situation.later[0])
    return chain._replace(total=chain.total + harm, faults=chain.faults + harm)


def _varied(chains: list[_Chain], width: int) -> list[_Chain]:
    """The best ones, but first those that bring a choice which no better one has: the solver needs room to move."""
    if len(chains) <= width:
        return chains
    seen: set[tuple[int, Days]] = set()
    new: list[_Chain] = []
    others: list[_Chain] = []
    for chain in sorted(chains):
        choices = {(index, choice.days) for index, choice in enumerate(chain.choices)}
        (others if choices <= seen else new).append(chain)
        seen |= choices
    return [*new, *others][:width]
