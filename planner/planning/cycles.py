"""Options for a calendar that repeats in cycles of whole weeks.

An option repeats one pattern in every cycle, which keeps the rhythm and the list short. Only a cycle with an absence
in it may take another pattern, and a reading moves off its calendar only where no pattern can be worked.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice, product
from typing import NamedTuple

from planner.planning.options import Option, Setting, cheapest, drift, lateness, moving_cost
from planner.planning.rules import Days, patterns

MOST_OPTIONS = 150
_NEAREST_DAYS = 3
_MOVES_FOR_A_PATTERN = 27


class _Chain(NamedTuple):
    """The choices of the cycles so far. It sorts by its faults, then by how far it strays from its pattern."""

    lost: int
    gap_error: int
    stray: float
    days: Days
    moved: tuple[tuple[int, int], ...]
    lost_days: Days


def cycle_options(setting: Setting) -> list[Option]:
    rule = setting.rule
    start = rule.cycle_start(min([setting.first, *setting.owed]), setting.origin) - 1
    cycles = [_Cycle(setting, base) for base in range(start, setting.last, rule.length)]
    anchors = usual_patterns(setting)
    width = max(1, MOST_OPTIONS // len(anchors))
    chains: list[_Chain] = []
    for anchor in anchors:
        change = 0.0 if setting.rhythm is None else drift(anchor, setting.rhythm) * len(cycles)
        found = _follow(setting, cycles, [cycle.needed(anchor) for cycle in cycles], width)
        chains += [chain._replace(stray=chain.stray + change) for chain in found]
    if len(cycles) == 1 and setting.rhythm is None:
        chains += [_extend(setting, _START, choice, 0.0) for choice in cycles[0].choices]
    if setting.wanted is not None:
        targets = [tuple(day for day in setting.wanted if day in cycle.span) for cycle in cycles]
        chains += _follow(setting, cycles, targets, MOST_OPTIONS // 3, free=True)
        chains = [chain._replace(stray=drift(chain.days, setting.wanted)) for chain in chains]
    return _best(setting, chains)


def usual_days(setting: Setting) -> frozenset[int]:
    """The days of a cycle that can be worked when nobody is away."""
    return frozenset(day for day in range(1, setting.rule.length + 1) if (day - 1) % 7 + 1 in setting.weekdays)


def usual_patterns(setting: Setting) -> list[Days]:
    rule = setting.rule
    found = patterns(rule, usual_days(setting)).sets or patterns(rule, frozenset(range(1, rule.length + 1))).sets
    kept = [setting.rhythm] if setting.rhythm and rule.allows(setting.rhythm) else []
    return list(dict.fromkeys([*found, *kept])) or [()]


class _Cycle:
    """One cycle, from the day after `base`, and the ways to read the task in it."""

    def __init__(self, setting: Setting, base: int) -> None:
        self.setting = setting
        self.base = base
        self.span = range(base + 1, base + setting.rule.length + 1)
        self.unusual = not setting.unusual.isdisjoint(self.span)
        self.read = {day for day in setting.read if day in self.span}
        due = list(dict.fromkeys(map(self.needed, self._patterns())))
        workable = [Option(days) for days in due if setting.workable.issuperset(days)]
        self.choices = workable or cheapest([option for days in due for option in self._moves(days)])

    def needed(self, pattern: Days) -> Days:
        """The pattern's days that this plan has to cover."""
        setting = self.setting
        days = (self.base + day for day in pattern)
        return tuple(
            day
            for day in days
            if day in setting.owed or (setting.first <= day <= setting.last and day not in self.read)
        )

    def _patterns(self) -> list[Days]:
        """The allowed patterns that agree best with what was read before the first open day."""
        setting, rule = self.setting, self.setting.rule
        found = usual_patterns(setting)
        if not patterns(rule, usual_days(setting)).complete:
            found += patterns(rule, frozenset(self._pattern(setting.workable | self.read))).sets
        planned = self._pattern({*self.read, *setting.owed, *(setting.wanted or ())})
        if setting.wanted is not None and rule.allows(planned):
            found.append(planned)
        settled = self.read.union(day for day in setting.owed if day in self.span)

        def disagreement(pattern: Days) -> tuple[int, int]:
            past = {day for day in (self.base + day for day in pattern) if day < setting.first or day in settled}
            past -= setting.excused - settled
            return abs(len(past) - len(settled)), len(past ^ settled)

        least = min(map(disagreement, found))
        return [pattern for pattern in found if disagreement(pattern) == least]

    def _pattern(self, days: Iterable[int]) -> Days:
        return tuple(sorted(day - self.base for day in days if day in self.span))

    def _moves(self, due: Days) -> Iterator[Option]:
        """Ways to shift the days that cannot be worked to near ones: in this cycle, unless all of it is shut."""
        workable = self.setting.workable
        kept = [day for day in due if day in workable]
        blocked = [day for day in due if day not in workable]
        free = (workable.intersection(self.span) or workable).difference(kept)
        nearest = [sorted(free, key=lambda day, aim=aim: (abs(day - aim), -day)) for aim in blocked]  # type: ignore[misc]
        for ranks in islice(product(range(_NEAREST_DAYS), repeat=len(blocked)), _MOVES_FOR_A_PATTERN):
            moved: dict[int, int] = {}
            for aim, days, rank in zip(blocked, nearest, ranks, strict=True):
                if left := [day for day in days if day not in moved]:
                    moved[left[min(rank, len(left) - 1)]] = aim
            lost = tuple(day for day in blocked if day not in moved.values())
            days_read = tuple(sorted([*kept, *moved]))
            pairs = () if self._on_calendar(days_read, len(due)) else tuple(moved.items())
            yield Option(days_read, moving_cost(pairs), pairs, lost)

    def _on_calendar(self, days: Days, count: int) -> bool:
        """A sample of patterns can miss one that the rule allows."""
        inside = len(days) == count and all(day in self.span for day in days)
        return inside and self.setting.rule.allows(self._pattern({*days, *self.read}))


_START = _Chain(0, 0, 0.0, (), (), ())


def _follow(
    setting: Setting, cycles: list[_Cycle], targets: list[Days], width: int, free: bool = False
) -> list[_Chain]:
    """The chains that stay closest to the targets. A change that an absence forces costs nothing."""
    chains = [_START]
    for cycle, target in zip(cycles, targets, strict=True):
        flexible = free or cycle.unusual
        exact = Option(target)
        if not flexible and exact in cycle.choices and not _has_gaps(setting):
            chains = [_extend(setting, chain, exact, 0.0) for chain in chains]
            continue
        strays = [drift(choice.days, target) for choice in cycle.choices]
        least = min(strays)
        steps = [(choice, stray - least) for choice, stray in zip(cycle.choices, strays, strict=True)]
        longer = [sorted(_extend(setting, chain, *step) for step in steps) for chain in chains]
        chains = sorted(chain for group in longer for chain in (group if flexible else group[:1]))[:width]
    return chains


def _has_gaps(setting: Setting) -> bool:
    return setting.rule.min_gap > 1 or setting.rule.max_gap is not None


def _extend(setting: Setting, chain: _Chain, choice: Option, stray: float) -> _Chain:
    """Add a cycle's choice. Where a reading was moved onto the day of another, it is lost."""
    moved, lost = dict(chain.moved), [*chain.lost_days, *choice.lost]
    arrivals = dict(choice.moved)
    for day in set(chain.days).intersection(choice.days):
        lost.append(arrivals.pop(day) if day in arrivals else moved.pop(day, day))
    days = tuple(sorted({*chain.days, *choice.days}))
    error = sum(abs(error) for _, error in _gap_errors(setting, days))
    return _Chain(len(lost), error, round(chain.stray + stray, 6), days, tuple((moved | arrivals).items()), tuple(lost))


def _gap_errors(setting: Setting, days: Days) -> list[tuple[int, int]]:
    """(day, error) for each reading that is too early or late. One that was overdue from the start is not in error."""
    if not _has_gaps(setting):
        return []
    before = None if _overdue(setting) else setting.last_read
    errors = zip(days, map(setting.rule.gap_error, (before, *days), days), strict=False)
    return [(day, error) for day, error in errors if error]


def _overdue(setting: Setting) -> bool:
    return setting.rule.gap_error(setting.last_read, setting.first) > 0


def _best(setting: Setting, chains: list[_Chain]) -> list[Option]:
    """Options from the chains with the fewest faults, so that a gap is broken only where all of them break it."""
    fewest = min(chain[:2] for chain in chains)
    chains = [chain for chain in chains if chain[:2] == fewest]
    if _overdue(setting):
        chains = [c._replace(stray=c.stray + lateness(c.days[0] - setting.first)) if c.days else c for c in chains]
    least = min(chain.stray for chain in chains)
    options = []
    for chain in chains:
        off_gap = {day: day - error for day, error in _gap_errors(setting, chain.days)}
        option = Option(chain.days, 0.0, tuple(sorted((off_gap | dict(chain.moved)).items())), chain.lost_days)
        options.append(option._replace(cost=chain.stray - least + moving_cost(option.moved)))
    return cheapest(options)
