"""Which week, and which plan of it, an address asks for."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from urllib.parse import urlencode

from django import forms
from django.core.exceptions import BadRequest
from django.db.models import Max, Min, Q
from django.http import QueryDict
from django.shortcuts import get_object_or_404

from planner.models import Plan, Site
from planner.planning import plan_for
from planner.planning.request import FIRST_DATE, LAST_DATE
from planner.schedule import monday_of
from planner.views.fields import DayField

WEEK = dt.timedelta(weeks=1)


class _Query(forms.Form):
    week = DayField(required=False)
    plan = forms.IntegerField(required=False)


@dataclass(frozen=True)
class Choice:
    """`pinned` where the address named the plan. Otherwise it is the one that the week follows."""

    monday: dt.date
    plan: Plan | None
    pinned: bool

    @property
    def sunday(self) -> dt.date:
        return self.monday + dt.timedelta(days=6)

    @property
    def query(self) -> str:
        """Names the plan, so that every part of a page shows the same one even if another is published meanwhile."""
        return urlencode({"week": self.monday} | ({"plan": self.plan.pk} if self.plan else {}))

    @property
    def previous(self) -> str:
        return self._step(self.monday - WEEK)

    @property
    def next(self) -> str:
        return self._step(self.monday + WEEK)

    def _step(self, monday: dt.date) -> str:
        if self.pinned and self.plan and self.plan.start <= monday <= self.plan.end:
            return urlencode({"week": monday, "plan": self.plan.pk})
        return urlencode({"week": monday}) if FIRST_DATE <= monday <= LAST_DATE else ""


def choose(site: Site, query: QueryDict) -> Choice:
    form = _Query(query)
    if not form.is_valid():
        raise BadRequest(form.errors.as_text())
    date, plan_id = form.cleaned_data["week"], form.cleaned_data["plan"]
    if plan_id is None:
        monday = monday_of(date) if date else nearest_planned_week(site, site.today())
        return Choice(monday, plan_for(site, monday), pinned=False)
    plan = get_object_or_404(site.plans, pk=plan_id)
    date = date or site.today()
    return Choice(monday_of(date) if plan.start <= date <= plan.end else plan.start, plan, pinned=True)


def nearest_planned_week(site: Site, date: dt.date) -> dt.date:
    """The week of this date if it has a plan, else the next one that has, else the last one."""
    spans = site.plans.filter(what_if=False).aggregate(next=Min("start", filter=Q(end__gte=date)), last=Max("end"))
    return monday_of(max(spans["next"], date) if spans["next"] else spans["last"] or date)
