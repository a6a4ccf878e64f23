"""`damrounds solve` and `damrounds benchmark`. Neither needs a database, a broker or settings."""

from __future__ import annotations

import argparse
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from routing import benchmark, limits
from routing.document import ProblemError
from routing.plan import Plan
from routing.problem import Problem
from routing.solver import solve
from routing.words import counted, number

_SECONDS_TO_WRITE = 0.5  # for each second that reading took


def main(argv: Sequence[str]) -> int:
    """Exit 0 with a plan, 1 with none, 2 on bad input."""
    options = _parser().parse_args(argv)
    try:
        return int(options.run(options))
    except ProblemError as error:
        print(f"damrounds {argv[0]}: {error}", file=sys.stderr)
        return 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="damrounds")
    commands = parser.add_subparsers(required=True)
    one = commands.add_parser("solve", description="Plan one problem file. Ctrl-C stops and keeps the best plan.")
    one.add_argument("problem", type=Path, help="a problem file (JSON)")
    one.add_argument("--out", type=Path, help="where to write the plan (default: standard output)")
    one.add_argument("--start", type=Path, help="a plan file to start from")
    one.add_argument("--iterations", type=_within(int, 0, 10**15), help="limit on steps; repeats with --threads 1")
    one.set_defaults(run=_solve)
    many = commands.add_parser("benchmark", description="Solve and check each problem in a folder's reference.csv.")
    many.add_argument("folder", type=Path)
    many.add_argument("names", nargs="*", help="only these problems")
    many.add_argument("--out", type=Path, help="a folder to keep the plans in")
    many.set_defaults(run=_benchmark)
    for command in one, many:
        command.add_argument("--seconds", type=_within(float, 0, limits.SECONDS), default=10.0, help="default: 10")
        command.add_argument("--seed", type=int, default=1, help="default: 1")
        command.add_argument("--threads", type=_within(int, 1, limits.THREADS), default=2, help="default: 2")
    return parser


def _within(kind: Callable[[str], float], least: float, most: float) -> Callable[[str], float]:
    def number_in_range(text: str) -> float:
        try:
            if least <= (value := kind(text)) <= most:
                return value
        except ValueError:
            pass
        whole = "whole " if kind is int else ""
        raise argparse.ArgumentTypeError(f"needs a {whole}number from {least} to {most:,}, not {text!r}")

    return number_in_range


def _solve(options: argparse.Namespace) -> int:
    started = time.monotonic()
    problem = Problem.read(options.problem)
    start = Plan.read(options.start) if options.start else None
    if options.out and (options.out.is_dir() or not options.out.parent.is_dir()):
        raise ProblemError(f"{options.out}: cannot be written: name a file in a folder that exists")
    seconds = max(0.0, options.seconds - (1 + _SECONDS_TO_WRITE) * (time.monotonic() - started))
    with _stop_on_signal() as stop:
        plan = solve(
            problem,
            seconds,
            seed=options.seed,
            threads=options.threads,
            iterations=options.iterations,
            start=start,
            should_stop=stop.is_set,
        )
    if options.out:
        plan.write(options.out)
    else:
        print(plan.to_json())
    print(_summary(plan), file=sys.stderr)
    return 0 if plan.found else 1


def _benchmark(options: argparse.Namespace) -> int:
    return benchmark.run(options.folder, options.names, options.seconds, options.seed, options.threads, options.out)


def _summary(plan: Plan) -> str:
    if not plan.found:
        return "\n".join([f"{plan.status}:", *plan.reasons])
    parts = [f"{number(plan.distance)} m in {counted(len(plan.routes), 'route')}"]
    parts += [f"penalties {number(plan.penalty)}"] if plan.penalty else []
    parts += [f"{counted(plan.missed, 'visit')} missed"] if plan.missed else []
    parts += [f"bound {number(plan.bound)}"] if plan.bound is not None else []
    return f"{plan.status}: {', '.join(parts)}"


@contextmanager
def _stop_on_signal() -> Iterator[threading.Event]:
    stop = threading.Event()
    signals = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {kind: signal.signal(kind, lambda *_: stop.set()) for kind in signals}
    try:
        yield stop
    finally:
        for kind, handler in before.items():
            signal.signal(kind, handler)
