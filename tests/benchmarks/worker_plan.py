"""Plans a site through a real server and worker, exports it, and prints the result.

python -m tests.benchmarks.worker_plan SITE_FOLDER [--seconds 60]
"""

import argparse
import csv
import sys
import tempfile
import time
from pathlib import Path

from routing import Plan, Problem, check
from tests.installation import Installation
from tests.visitor import first_visitor

MONDAY = "2027-01-04"


def plan_by_worker(installation, seconds):
    """The ended job, as the API gives it, and the time from the request to its end."""
    server, address = installation.serve()
    visitor = first_visitor(server, address)
    server.says("is ready")
    began = time.monotonic()
    response = visitor.post("/api/v1/sites/1/jobs/", json={"start": MONDAY, "seconds": seconds})
    assert response.ok, response.text
    while (job := visitor.get(response.headers["Location"]).json())["active"]:
        time.sleep(0.5)
    took = time.monotonic() - began
    server.stop()
    return job, took


def exported(installation, kind):
    path = installation.home / f"export.{kind}"
    installation.run("export", "Site", "--week", MONDAY, "--format", kind, "--out", path)
    return path


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=60)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home, Installation(Path(home)) as installation:
        installation.run("import", "Site", options.folder.resolve())
        job, took = plan_by_worker(installation, options.seconds)
        if job["state"] != "done":
            sys.exit(f"No plan after {took:.1f} s. {' '.join(job['reasons'])}")
        plan = Plan.read(exported(installation, "plan"))
        verdict = check(Problem.read(exported(installation, "problem")), plan)
        readings = list(csv.DictReader(exported(installation, "csv").read_text("utf-8-sig").splitlines()))
    bound = "none" if plan.bound is None else f"{plan.bound:,.2f}"
    print(f"{options.folder.name}, given {options.seconds:g} s: {plan.status}, {plan.distance:,.2f} m, bound {bound}")
    print(f"First plan saved after {job['progress'][0]['seconds']:.1f} s; job ended {took:.1f} s after the request")
    print(f"{len(readings)} readings in the first week's CSV; checker: {'passed' if verdict.ok else verdict.faults}")
    sys.exit(not verdict.ok)


if __name__ == "__main__":
    main()
