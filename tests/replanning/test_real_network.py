import pytest
from django.core.management import call_command

from planner.models import Site
from planner.planning import PlanRequest, prepare, store_plan
from routing.solver import solve
from tests.factories import MONDAY

OPTIMUM = pytest.approx(51_692.13, abs=0.005)


def test_sleeping_giant_comes_to_its_published_optimum(db, shared):
    call_command("import", "Trails", shared / "sites" / "sleeping-giant")
    site, seen = Site.objects.get(), []
    prepared = prepare(site, PlanRequest(start=MONDAY))
    solution = solve(
        prepared.problem,
        30,
        on_progress=lambda progress: seen.append(progress.plan and progress.plan.distance),
        should_stop=lambda: OPTIMUM in seen,
    )
    plan = store_plan(site, prepared, solution)
    assert (plan.distance, plan.readings) == (OPTIMUM, 121)
