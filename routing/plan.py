"""A plan: the routes that answer a problem, and what is proven about them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Literal

from pydantic import StrictFloat, StrictInt

from routing.document import Day, Document, Id, Item

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Step(Item):
    """One link walked to `to`, or, with no link, a pause where the reader stands."""

    link: Id | None = None
    to: Id | None = None
    tasks: tuple[Id, ...] = ()


class Route(Item):
    """One reader's walk on one day, from the office back to it."""

    day: Day
    reader: Id
    devices: tuple[Id, ...] = ()
    steps: tuple[Step, ...]

    def task_ids(self) -> Iterator[str]:
        """The tasks done, in walking order."""
        return (task for step in self.steps for task in step.tasks)


class Plan(Document):
    """`bound` limits the primary objective. `penalty` and `missed` come from calendars. With no plan, see `reasons`."""

    format: Literal["damrounds-plan/1"] = "damrounds-plan/1"
    status: Status = "feasible"
    distance: StrictFloat = 0.0
    penalty: StrictFloat = 0.0
    missed: StrictInt = 0
    bound: StrictFloat | None = None
    routes: tuple[Route, ...] = ()
    reasons: tuple[str, ...] = ()

    @property
    def found(self) -> bool:
        """Whether there is a plan. One with no routes counts, where nothing needs reading."""
        return self.status in ("optimal", "feasible")

    def to_dict(self) -> dict[str, Any]:
        routes = [{"devices": []} | route for route in super().to_dict().get("routes", [])]
        return self.model_dump(mode="json", exclude={"routes"}) | {"routes": routes}
