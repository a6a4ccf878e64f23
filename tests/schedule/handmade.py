"""Plans for the factories' site whose every step is known, so that tests can state exact orders and times."""

from datetime import timedelta

from planner.models import Plan
from planner.planning import PlanRequest, prepare, publish, store_plan
from routing import Plan as Solution
from routing import Route, Step
from routing.check import check_routes
from tests.factories import MONDAY

THURSDAY = MONDAY + timedelta(days=3)
_RING = [("Crest 1", "A"), ("Crest 2", "B"), ("East stairs", "E"), ("Drain 2", "D"), ("Drain 1", "C")]
_RING.append(("West stairs", "Office"))


def handmade_plan(site, start=MONDAY, published=True, readers=("Reader 1", "Reader 2"), pendulum_day=1):
    """Rings clockwise from the office. The first reader reads piezometers and weirs on Monday, and weirs on Thursday;
    the second reads the pendulum."""
    prepared = prepare(site, PlanRequest(start=start))
    problem, (first, second) = prepared.problem, readers
    routes = (
        _ring(problem, 1, first, {"dip meter", None}),
        _ring(problem, pendulum_day, second, {"coordinometer"}),
        _ring(problem, 4, first, {None}),
    )
    plan = store_plan(site, prepared, Solution(routes=routes, distance=check_routes(problem, routes).distance), None)
    if published:
        publish(plan, None)
    return Plan.objects.get(pk=plan.pk)


def _ring(problem, day, reader, devices):
    tasks = [task for task in problem.tasks if task.device in devices]
    steps = [
        Step(link=link, to=to, tasks=tuple(task.id for task in tasks if task.link == link or task.node == to))
        for link, to in _RING
    ]
    return Route(day=day, reader=reader, devices=tuple(filter(None, devices)), steps=tuple(steps))
