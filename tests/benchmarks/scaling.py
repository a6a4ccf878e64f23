"""Time and memory of one solve, for a problem and for several copies of it that share an office.

python -m tests.benchmarks.scaling PROBLEM.json [--copies 1 10] [--seconds 60]
"""

import argparse
import json
import multiprocessing
import resource
import time
from pathlib import Path

from routing import Problem, check, solve, warm_up

STEPS = 20_000


def multiplied(data, copies):
    def renamed(item, copy, *fields):
        own = (
            field for field in fields if field in item and (field in ("id", "link") or item[field] != data["office"])
        )
        return item | {field: f"{item[field]} #{copy}" for field in own}

    tables = {
        table: [
            renamed(item, copy, "id", "from", "to", "link", "node") for copy in range(copies) for item in data[table]
        ]
        for table in ("links", "readers", "tasks")
    }
    devices = [d | ({"count": d["count"] * copies} if "count" in d else {}) for d in data.get("devices", ())]
    return data | tables | {"devices": devices}


def measure(path, copies, seconds):
    warm_up()
    data, plans_at = multiplied(json.loads(path.read_text()), copies), []
    started = time.monotonic()
    problem = Problem.from_dict(data)
    plan = solve(problem, seconds, on_progress=lambda now: now.plan and plans_at.append(time.monotonic() - started))
    assert plan.found and check(problem, plan).ok
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    started = time.monotonic()
    solve(problem, 3600, threads=1, iterations=STEPS)
    print(
        f"{copies} x {path.stem}: {len(problem.tasks)} tasks, first plan {plans_at[0]:.2f} s, "
        f"{plan.distance / copies:,.0f} m a copy, peak memory {peak:.0f} MB, "
        f"a whole solve of {STEPS:,} steps {time.monotonic() - started:.1f} s"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", type=Path)
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 10])
    parser.add_argument("--seconds", type=float, default=60)
    options = parser.parse_args()
    for copies in options.copies:  # each in a process of its own, for its own peak of memory
        process = multiprocessing.get_context("spawn").Process(
            target=measure, args=(options.problem, copies, options.seconds)
        )
        process.start()
        process.join()


if __name__ == "__main__":
    main()
