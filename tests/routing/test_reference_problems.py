"""Problems from outside, refereed by a checker that shares no code with ours."""

import csv
import json
import runpy

import pytest

from routing import Problem, check, solve


@pytest.fixture(scope="module")
def check_offer(shared):
    outside_check = runpy.run_path(str(shared / "check_plan.py"))["check"]
    return lambda path, plan: outside_check(json.loads(path.read_text()), json.loads(plan.to_json())).faults


def test_every_tiny_problem_is_proven_at_its_reference_value(shared, check_offer):
    folder = shared / "problems" / "tiny"
    rows = list(csv.DictReader((folder / "reference.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        path = folder / f"{row['name']}.json"
        problem = Problem.read(path)
        plan = solve(problem, 600, threads=1, iterations=0)
        assert plan.status == row["status"], row
        if plan.found:
            verdict = check(problem, plan)
            assert check_offer(path, plan) == [], row
            assert verdict.cost == pytest.approx(float(row["best"])), row
            if problem.objective != "distance":
                assert verdict.primary_objective(problem.objective) == pytest.approx(float(row[problem.objective])), row


@pytest.mark.parametrize(
    "name", ["paper/gpr2", "dams/dam-m", "periodic/pval8", "irregular/pc_mval1B_f", "roads/egl-e2-B"]
)
def test_searched_plans_pass_the_referee(shared, check_offer, name):
    path = shared / "problems" / f"{name}.json"
    plan = solve(Problem.read(path), 600, threads=1, iterations=5_000)
    assert plan.found
    assert check_offer(path, plan) == []
