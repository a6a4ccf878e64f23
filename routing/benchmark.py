"""Solve every problem that a folder's reference.csv names, check each plan, and print a Markdown table.

The file needs a column `name`. It may have `best` (least cost known), `status`, `readers` and `coverage`.
"""

from __future__ import annotations

import csv
import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from routing.check import TOLERANCE, Verdict, check
from routing.document import ProblemError
from routing.plan import Plan
from routing.problem import Problem
from routing.solver import Progress, solve, warm_up
from routing.words import number

_COLUMNS = (
    "problem",
    "status",
    "cost",
    "best",
    "above best",
    "first aim",
    "bound",
    "gap",
    "first plan",
    "time",
    "faults",
)


@dataclass(frozen=True)
class _Reference:
    name: str
    status: str
    best: float | None
    readers: float | None
    coverage: float | None


@dataclass(frozen=True)
class _Result:
    reference: _Reference
    problem: Problem
    plan: Plan
    verdict: Verdict
    first_plan: float | None
    seconds: float

    @property
    def above_best(self) -> float | None:
        best = self.reference.best
        return 100 * (self.verdict.cost - best) / best if best and self.plan.found else None

    @property
    def gap(self) -> float | None:
        value, bound = self.verdict.primary_objective(self.problem.objective), self.plan.bound
        return 100 * abs(value - bound) / max(value, bound) if self.plan.found and bound and value else None

    def faults(self) -> Iterator[str]:
        """An invalid or missing plan, a primary objective that falls short, or a proof that the reference refutes."""
        reference, verdict, objective = self.reference, self.verdict, self.problem.objective
        if not self.plan.found:
            if (reference.status, self.plan.status) != ("infeasible", "infeasible"):
                yield "no plan"
            return
        yield from verdict.faults[:1]
        if objective == "readers" and verdict.readers > (reference.readers or math.inf):
            yield f"the reference has {number(reference.readers or 0)} readers"
        if objective == "coverage" and verdict.coverage < (reference.coverage or 0) - TOLERANCE:
            yield f"the reference covers {number(reference.coverage or 0)}"
        if objective == "distance" and (self.plan.bound or 0) > (reference.best or math.inf) + TOLERANCE:
            yield "the reference beats the bound"

    def cells(self) -> list[str]:
        found = self.plan.found
        return [
            self.reference.name,
            self.plan.status,
            _shown(self.verdict.cost if found else None),
            _shown(self.reference.best),
            _shown(self.above_best, " %"),
            _shown(self.verdict.primary_objective(self.problem.objective) if found else None),
            _shown(self.plan.bound),
            _shown(self.gap, " %"),
            _shown(self.first_plan, " s"),
            _shown(self.seconds, " s"),
            "; ".join(self.faults()),
        ]


def run(folder: Path, names: Sequence[str], seconds: float, seed: int, threads: int, out: Path | None) -> int:
    """Returns 1 if any row has a fault."""
    references = _references(folder / "reference.csv", names)
    if out:
        out.mkdir(parents=True, exist_ok=True)
    warm_up()
    print(_row(_COLUMNS), _row(["---"] * len(_COLUMNS)), sep="\n")
    results = []
    for reference in references:
        results.append(_measure(folder, reference, seconds, seed, threads))
        print(_row(results[-1].cells()), flush=True)
        if out:
            results[-1].plan.write(out / f"{Path(reference.name).name}.json")
    faulty = sum(any(result.faults()) for result in results)
    proven = sum(result.plan.status in ("optimal", "infeasible") for result in results)
    print(f"\n{len(results)} problems, {proven} proven, {faulty} with faults.")
    if above := [result.above_best for result in results if result.above_best is not None]:
        print(f"Cost above best: mean {fmean(above):+.2f} %, worst {max(above):+.2f} %.")
    return int(faulty > 0)


def _measure(folder: Path, reference: _Reference, seconds: float, seed: int, threads: int) -> _Result:
    started, plans_at = time.monotonic(), []
    problem = Problem.read(folder / f"{reference.name}.json")

    def note_time(progress: Progress) -> None:
        if progress.plan is not None:
            plans_at.append(time.monotonic() - started)

    left = max(0.0, seconds - (time.monotonic() - started))
    plan = solve(problem, left, seed=seed, threads=threads, on_progress=note_time)
    spent = time.monotonic() - started
    return _Result(reference, problem, plan, check(problem, plan), min(plans_at, default=None), spent)


def _references(path: Path, names: Sequence[str]) -> list[_Reference]:
    try:
        rows = list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
    except (OSError, UnicodeError, csv.Error) as error:
        raise ProblemError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}") from None
    references = [_reference(f"{path}, row {line}", row) for line, row in enumerate(rows, start=2)]
    if unknown := set(names).difference(reference.name for reference in references):
        raise ProblemError(f"{path}: has no problem {min(unknown)!r}")
    return [reference for reference in references if not names or reference.name in names]


def _reference(where: str, row: dict[str, str]) -> _Reference:
    if not row.get("name"):
        raise ProblemError(f"{where}, name: is missing")
    figures = []
    for column in "best", "readers", "coverage":
        try:
            figures.append(float(row[column]) if row.get(column) else None)
        except ValueError:
            raise ProblemError(f"{where}, {column}: should be a number, not {row[column]!r}") from None
    return _Reference(row["name"], row.get("status") or "", *figures)


def _shown(value: float | None, unit: str = "") -> str:
    return "" if value is None else number(round(value, 2) + 0.0) + unit


def _row(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"
