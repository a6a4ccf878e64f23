"""A site with thousands of monthly drains added, and readers enough for them, planned by the command.

python -m tests.benchmarks.drains SITE_FOLDER [--drains 5300] [--readers 2] [--seconds 45] [--even-loads]
"""

import argparse
import resource
import sys
import tempfile
import time
from pathlib import Path
from random import Random

from routing import Plan, Problem, check
from tests.benchmarks.site_tables import read_csv, write_csv
from tests.benchmarks.worker_plan import MONDAY, exported
from tests.installation import Installation

IN_ONE_GALLERY = 1_500


def more_tables(folder, options):
    """Some stand in one gallery, which takes many shifts. The others are spread over a third of the galleries."""
    random = Random(1)
    galleries = [row["name"] for row in read_csv(options.folder / "galleries.csv") if row["kind"] == "gallery"]
    crowded, *others = random.sample(galleries, len(galleries) // 3)
    places = [crowded if n < IN_ONE_GALLERY else random.choice(others) for n in range(options.drains)]
    like = read_csv(options.folder / "readers.csv")[0]
    tables = {
        "instrument_types": [("name", "reading_seconds", "calendar"), ("drain", 60, "monthly")],
        "instruments": [("tag", "type", "gallery"), *((f"DR-{n}", "drain", place) for n, place in enumerate(places))],
        "readers": [like, *((like | {"name": f"Drain reader {n + 1}"}).values() for n in range(options.readers))],
    }
    return [write_csv(folder / f"{name}.csv", rows) for name, rows in tables.items()]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--drains", type=int, default=5_300)
    parser.add_argument("--readers", type=int, default=2)
    parser.add_argument("--seconds", type=float, default=45)
    parser.add_argument("--even-loads", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home, Installation(Path(home)) as installation:
        installation.run("import", "Site", options.folder.resolve())
        installation.run("import", "Site", *more_tables(Path(home), options))
        began, even = time.monotonic(), ["--even-loads"] if options.even_loads else []
        print(installation.run("plan", "Site", "--start", MONDAY, "--seconds", options.seconds, *even))
        took, peak = time.monotonic() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        verdict = check(Problem.read(exported(installation, "problem")), Plan.read(exported(installation, "plan")))
    print(f"The command took {took:.1f} s and {peak:.0f} MB; checker: {'passed' if verdict.ok else verdict.faults}")
    sys.exit(not verdict.ok)


if __name__ == "__main__":
    main()
