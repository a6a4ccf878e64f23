import pytest

import routing
from planner.jobs import queue_job
from planner.planning import PlanRequest, prepare
from tests.factories import MONDAY, make_site


@pytest.fixture
def site(db):
    return make_site()


@pytest.fixture
def queue(site):
    return lambda **options: queue_job(site, PlanRequest(start=MONDAY, **{"seconds": 5} | options), None)


@pytest.fixture
def good(site):
    """A valid plan for the site, which claims nothing."""
    plan = routing.solve(prepare(site, PlanRequest(start=MONDAY)).problem, 60, threads=1, iterations=200)
    return plan.model_copy(update={"status": "feasible", "bound": None})


@pytest.fixture
def worse(site, good):
    """The same, with a needless walk up and down a gallery."""
    problem = prepare(site, PlanRequest(start=MONDAY)).problem
    first, *others = good.routes
    out = first.steps[0] if first.steps[0].link else first.steps[1]
    detour = (routing.Step(link=out.link, to=out.to), routing.Step(link=out.link, to=problem.office))
    plan = good.model_copy(update={"routes": (first.model_copy(update={"steps": detour + first.steps}), *others)})
    return plan.model_copy(update={"distance": routing.check(problem, plan).distance})


@pytest.fixture
def answers(monkeypatch):
    """`answers(a, b)` makes the solver give these plans in turn. A function among them is called as the solver."""

    def script(*turns):
        left = list(turns)

        def solve(problem, seconds, **options):
            turn = left.pop(0)
            return turn(seconds=seconds, **options) if callable(turn) else turn

        monkeypatch.setattr(routing, "solve", solve)

    return script
