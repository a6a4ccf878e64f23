"""Even loads and habits: two plans in a row, and their price beside a plan without even loads in the same time.

python -m tests.benchmarks.crews [SITE_FOLDER ...] [--dams small middling] [--seeds 1 2] [--seconds 20]
"""

import argparse
import os
import tempfile
from collections import Counter, defaultdict
from datetime import date, timedelta
from pathlib import Path

import django
from django.core.management import call_command

import routing
from tests.benchmarks.made_up import DAMS, write_dam

MONDAY = date(2027, 1, 4)


def planned(site, start, options, seed, **fields):
    from planner.planning import PlanRequest, prepare, store_plan

    prepared = prepare(site, PlanRequest(start=start, **fields))
    return store_plan(site, prepared, routing.solve(prepared.problem, options.seconds, seed=seed, start=prepared.start))


def widest_spread(plan):
    """In points of the readers' hours, from the plan's own files."""
    problem, worked = plan.problem, Counter()
    for route in plan.solution.routes:
        worked[(route.day - 1) // 7, route.reader] += problem.route_seconds(route)
    hours = {name: 5 * info.shift_seconds for name, info in plan.snapshot.readers.items()}
    weeks = ([worked[week, name] / hours[name] for name in hours] for week in range(plan.weeks))
    return max(100 * (max(shares) - min(shares)) for shares in weeks)


def habit(*plans):
    """The percentage of the instruments that are read once a week which have one reader throughout."""
    readers, weeks = defaultdict(set), defaultdict(list)
    for plan in plans:
        for round_ in plan.rounds.all():
            for pk in round_.instruments:
                readers[pk].add(round_.reader_name)
                weeks[pk].append(round_.date.isocalendar()[:2])
    weekly = [pk for pk in readers if len(weeks[pk]) == len(set(weeks[pk])) == sum(plan.weeks for plan in plans)]
    return 100 * sum(len(readers[pk]) == 1 for pk in weekly) / len(weekly)


def measure(name, folder, options, seed):
    from planner.models import Site
    from planner.planning import publish

    with open(os.devnull, "w") as quiet:
        call_command("import", f"{name} {seed}", folder, stdout=quiet, stderr=quiet)
    site = Site.objects.get(name=f"{name} {seed}")
    plain = planned(site, MONDAY, options, seed, even_loads=False)
    publish(first := planned(site, MONDAY, options, seed, even_loads=True))
    second = planned(site, first.end + timedelta(days=1), options, seed, even_loads=True)
    metres = [plan.figures.own.length_m for plan in (plain, first, second)]
    print(
        f"{name}, seed {seed}: without even loads {metres[0]:,.0f} m, spread {widest_spread(plain):.0f},"
        f" habit {habit(plain):.0f} %; with them, spread {widest_spread(first):.1f} then {widest_spread(second):.1f},"
        f" walking {100 * (metres[1] / metres[0] - 1):+.1f} % then {100 * (metres[2] / metres[0] - 1):+.1f} %,"
        f" habit {habit(first):.1f} % in one plan and {habit(first, second):.1f} % through both",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="*")
    parser.add_argument("--dams", nargs="*", choices=DAMS, default=list(DAMS))
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2])
    parser.add_argument("--seconds", type=float, default=20)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(DAMROUNDS_HOME=home, DATABASE_URL="", DJANGO_SETTINGS_MODULE="planner.settings")
        django.setup()
        django.utils.timezone.localdate = lambda **_zone: MONDAY - timedelta(days=3)
        for seed in options.seeds:
            for name in options.dams:
                measure(name, write_dam(Path(home, f"{name} {seed}"), name, seed), options, seed)
            for folder in options.folders:
                measure(folder.name, folder, options, seed)


if __name__ == "__main__":
    main()
