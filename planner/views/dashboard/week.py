"""The week's pages, and the parts that they fetch."""

from __future__ import annotations

import gzip
import time
from collections import Counter
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Q
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe
from django.views.decorators.vary import vary_on_headers

from planner.access import STAFF, Role, SiteRequest, site_view
from planner.jobs import workers_alive
from planner.models import Job, Site
from planner.planning import conflicts, morning
from planner.planning.quality import plan_quality
from planner.schedule import is_superseded, monday_of
from planner.schedule.measures import plan_measures
from planner.views.dashboard.board import Board
from planner.views.dashboard.choice import Choice, choose, nearest_planned_week
from planner.views.dashboard.coverage import coverage, not_in_plan
from planner.views.dashboard.devices import holdings
from planner.views.dashboard.findings import mapped_findings
from planner.views.dashboard.planned import PlannedWeek, planned_week
from planner.views.dashboard.turns import Turns

_LINES_A_PAGE = 50
_SEARCH_LENGTH = 200
_RECENT_JOBS = 20
_DECISION_LINES = 6
_turns = Turns()


@site_view()
@require_safe
def week(request: SiteRequest, site: Site) -> HttpResponse:
    if request.role == Role.READER:
        return redirect("my-round", site.pk)
    asked, key = time.monotonic(), (request.get_full_path(), request.role)
    with _turns.one_at_a_time():
        context = _turns.shared(key, asked, lambda: _frame(request, site))
        return render(request, "dashboard/week.html" if "week" in context else "dashboard/no_plan.html", context)


@site_view(*STAFF)
@require_safe
def instruments(request: SiteRequest, site: Site) -> HttpResponse:
    context = _frame(request, site)
    if "week" not in context:
        return render(request, "dashboard/no_plan.html", context)
    search, show = request.GET.get("q", "").strip()[:_SEARCH_LENGTH], request.GET.get("show", "")
    lines = coverage(context["week"], search)
    shown = [line for line in lines if line.state == show] if show in ("moved", "missed") else lines
    context |= {
        "search": search,
        "show": show if shown is not lines else "",
        "found": len(lines),
        "others_shown": 2 if len(shown) > 10 else None,
        "states": Counter(line.state for line in lines),
        "page": Paginator(shown, _LINES_A_PAGE).get_page(request.GET.get("page")),
        "unplanned": not_in_plan(site, context["week"], search) if search else [],
    }
    return render(request, "dashboard/instruments.html", context)


@site_view(*STAFF)
@require_safe
def devices(request: SiteRequest, site: Site) -> HttpResponse:
    context = _frame(request, site)
    if "week" not in context:
        return render(request, "dashboard/no_plan.html", context)
    return render(request, "dashboard/devices.html", context | {"holdings": holdings(context["week"])})


@site_view(*STAFF)
@require_safe
@vary_on_headers("Accept-Encoding")
@_turns.one_at_a_time()
def map_data(request: SiteRequest, site: Site) -> HttpResponse:
    _, planned = _planned(request, site)
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        return HttpResponse(planned.map_gzip, content_type="application/json", headers={"Content-Encoding": "gzip"})
    return HttpResponse(gzip.decompress(planned.map_gzip), content_type="application/json")


@site_view(*STAFF)
@require_safe
@_turns.one_at_a_time()
def round_panel(request: SiteRequest, site: Site) -> HttpResponse:
    """The stops of one round, or with no reader named, the rounds of one day."""
    choice, planned = _planned(request, site)
    dates = [date.isoformat() for date in planned.dates]
    wanted, reader = request.GET.get("date") or dates[0], request.GET.get("reader", "")
    if wanted not in dates:
        raise Http404
    day = dates.index(wanted)
    cells = [row.cells[day] for row in Board(planned).rows if reader in ("", row.reader)]
    context = _basics(request, site, choice) | {
        "week": planned,
        "date": planned.dates[day],
        "reader": reader,
        "cells": [cell for cell in cells if cell.round],
    }
    return render(request, f"dashboard/{'round' if reader and context['cells'] else 'day'}.html", context)


def _planned(request: SiteRequest, site: Site) -> tuple[Choice, PlannedWeek]:
    choice = choose(site, request.GET)
    if choice.plan is None:
        raise Http404
    return choice, planned_week(site, choice.plan, choice.monday)


def _basics(request: SiteRequest, site: Site, choice: Choice) -> dict[str, Any]:
    is_planner = request.role == Role.PLANNER
    return {
        "site": site,
        "choice": choice,
        "plan": choice.plan,
        "today": site.today(),
        "is_planner": is_planner,
        "can_change": is_planner and choice.plan is not None and not choice.plan.what_if,
    }


def _frame(request: SiteRequest, site: Site) -> dict[str, Any]:
    """What stands above each of the week's tables."""
    choice = choose(site, request.GET)
    context = _basics(request, site, choice)
    planned = planned_week(site, choice.plan, choice.monday) if choice.plan else None
    found = morning(site, _DECISION_LINES, planned.plan if planned else None)
    context |= {
        "this_monday": monday_of(context["today"]),
        "morning": found,
        "workers_alive": workers_alive(),
        "jobs": _jobs_to_mention(site),
    }
    if choice.plan is None or planned is None:
        nearest = nearest_planned_week(site, choice.monday)
        return context | {"nearest": nearest != choice.monday and nearest, "is_empty": not site.instruments.exists()}
    told = any(decision.kind == "clash" and decision.plan_id == choice.plan.pk for decision in found.decisions)
    published = site.publications.filter(monday=choice.monday).values_list("plan", "plan__number").first()
    drafts = site.plans.filter(start__lte=choice.monday, end__gte=choice.monday, what_if=False, publications=None)
    return context | {
        "week": planned,
        "findings": mapped_findings(site, planned) if any(one.kind == "found" for one in found.decisions) else [],
        "measures": plan_measures(planned.plan),
        "totals": planned.schedule.totals,
        "board": Board(planned),
        "conflicts": [] if told else conflicts(planned.plan, site),
        "proof": plan_quality(planned.plan),
        "is_published": bool(published and published[0] == choice.plan.pk),
        "is_superseded": is_superseded(choice.plan, choice.monday),
        "published_number": published[1] if published else None,
        "newer_draft": drafts.filter(number__gt=choice.plan.number).first(),
    }


def _jobs_to_mention(site: Site) -> list[Job]:
    """Those under way, or else the last one if it failed: whoever left it running must learn how it ended."""
    recent = list(
        site.jobs.filter(Q(request__study=None) | Q(request__study__isnull=True)).only("site", "state")[:_RECENT_JOBS]
    )
    return [job for job in recent if job.active][:3] or [job for job in recent[:1] if job.state == Job.State.FAILED]
