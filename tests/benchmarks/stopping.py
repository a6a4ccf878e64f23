"""How long a solve takes to return after it is asked to stop, at moments spread over its first seconds.

python -m tests.benchmarks.stopping PROBLEM.json [--moments 0.3 1 2 4 8]
"""

import argparse
import time
from pathlib import Path

from routing import Problem, solve, warm_up


def delay(path, moment):
    problem = Problem.read(path)
    asked = time.monotonic() + moment
    solve(problem, 60, should_stop=lambda: time.monotonic() > asked)
    return time.monotonic() - asked


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", type=Path)
    parser.add_argument("--moments", type=float, nargs="+", default=[0.1, 0.6, 1.3, 2, 3, 5, 8])
    options = parser.parse_args()
    warm_up()
    print(", ".join(f"at {moment:g} s: {delay(options.problem, moment):.2f} s" for moment in options.moments))


if __name__ == "__main__":
    main()
