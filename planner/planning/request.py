"""What a planner asks for."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from typing import Annotated, Any, Literal, Self

from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from planner.calendars.words import MAX_WEEKS
from planner.formats.dates import in_figures
from planner.models import Plan, Site
from planner.schedule import monday_of
from routing.problem import Objective

SETTLING_SECONDS = 300.0
MAX_SECONDS = 3_600
REPLANNING_SECONDS = 2
MAX_STUDY_DAYS = 371
MOST_EXTRA_READERS = 20
FIRST_DATE, LAST_DATE = date(1970, 1, 5), date(2200, 1, 1)

Change = Annotated[int, Field(ge=-20, le=20)]


class PlanningError(Exception):
    """Why the site cannot be planned as asked, in sentences for the planner."""

    def __init__(self, reasons: str | Iterable[str]) -> None:
        self.reasons = [reasons] if isinstance(reasons, str) else list(reasons)
        super().__init__(" ".join(self.reasons))


class WhatIf(BaseModel):
    """Changes to try without touching the site's data. Keys are names."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    extra_readers: Annotated[int, Field(ge=0, le=MOST_EXTRA_READERS)] = 0
    without_readers: tuple[str, ...] = ()
    devices: dict[str, Change] = {}

    def check_names(self, site: Site) -> None:
        """Raises PlanningError for a reader or device that the site does not have."""
        for name in self.without_readers:
            if name not in site.readers.values_list("name", flat=True):
                raise PlanningError(_("There is no reader called “%(name)s”.") % {"name": name})
        for name in self.devices:
            if name not in site.devices.exclude(count=None).values_list("name", flat=True):
                raise PlanningError(_("There is no device called “%(name)s” with a count to change.") % {"name": name})

    def describe(self) -> str:
        changes = [_("without %(name)s") % {"name": name} for name in self.without_readers]
        if self.extra_readers:
            more = ngettext("%(count)d more reader", "%(count)d more readers", self.extra_readers)
            changes.append(more % {"count": self.extra_readers})
        for name, change in self.devices.items():
            wording = _("%(count)d more of %(name)s") if change > 0 else _("%(count)d fewer of %(name)s")
            changes.append(wording % {"count": abs(change), "name": name})
        return ", ".join(changes) or _("nothing changes")


class PlanRequest(BaseModel):
    """A plan has `weeks` weeks, by default four for a site with periods, but never less than its longest cycle.

    With `revises` (a plan's id), that plan is changed as little as it can be: its days before `from_date`
    (default: today) and its locked rounds stay. With `what_if`, the plan can be compared but never published.
    Left out, `even_loads` follows the site's setting. With `until_settled`, the search ends when the plan stops
    improving, and `seconds` is only its limit. That is the default for a new plan that names no `seconds`.

    A `study` makes no plan: its job ends with an answer. `crew` asks how many readers these weeks need. `savings` sets
    the rounds of the log, from `from_date` to `to_date`, beside planned ones.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    start: Annotated[date, Field(ge=FIRST_DATE, le=LAST_DATE)]
    weeks: Annotated[int, Field(ge=1, le=MAX_WEEKS)] | None = None
    seconds: Annotated[float, Field(gt=0, le=MAX_SECONDS)] = 30.0
    until_settled: bool = False
    aim: Objective = "distance"
    publish: bool = False
    even_loads: bool = False
    short_handed: bool = False
    revises: Annotated[int, Field(ge=1, lt=2**63)] | None = None
    from_date: Annotated[date, Field(ge=FIRST_DATE, le=LAST_DATE)] | None = None
    what_if: WhatIf | None = None
    study: Literal["crew", "savings"] | None = None
    to_date: Annotated[date, Field(ge=FIRST_DATE, le=LAST_DATE)] | None = None

    @property
    def has_preferences(self) -> bool:
        """A trial of another crew leaves out even loads and habits, which would blur what the change itself does."""
        return self.what_if is None and self.study != "crew"

    def for_site(self, site: Site) -> Self:
        return (
            self if "even_loads" in self.model_fields_set else self.model_copy(update={"even_loads": site.even_loads})
        )

    @staticmethod
    def kept_from(plan: Plan) -> dict[str, Any]:
        """The fields of a request that builds on a plan, and keeps its dates and options."""
        options = {name: plan.request_data.get(name, False) for name in ("even_loads", "short_handed")}
        return {"start": plan.start, "revises": plan.pk, "aim": plan.aim, **options}

    def model_post_init(self, _context: Any) -> None:
        given = self.model_fields_set
        is_new_plan = not (self.revises or self.what_if or self.study)
        if is_new_plan and "seconds" not in given and (self.until_settled or "until_settled" not in given):
            self.__dict__.update(until_settled=True, seconds=SETTLING_SECONDS)

    @field_validator("start")
    @classmethod
    def _is_monday(cls, start: date) -> date:
        if start.weekday():
            message = _("A plan starts on a Monday, and %(start)s is not one. That week starts on %(monday)s.")
            raise ValueError(message % {"start": in_figures(start), "monday": in_figures(monday_of(start))})
        return start

    @model_validator(mode="after")
    def _options_agree(self) -> Self:
        if self.what_if and self.publish:
            raise ValueError(_("A what-if cannot be published."))
        if self.study and (self.publish or self.revises or self.what_if):
            raise ValueError(_("A study neither changes nor publishes a plan."))
        if self.study == "savings":
            if not (self.from_date and self.to_date and self.from_date <= self.to_date):
                raise ValueError(_("Give a first and a last day, in that order."))
            if (self.to_date - self.from_date).days >= MAX_STUDY_DAYS:
                raise ValueError(_("Savings are worked out for at most %d days at a time.") % MAX_STUDY_DAYS)
        elif self.to_date:
            raise ValueError(_("Only a study of savings has a last day."))
        elif self.from_date and not self.revises:
            raise ValueError(_("A date to re-plan from needs a plan to revise."))
        return self
