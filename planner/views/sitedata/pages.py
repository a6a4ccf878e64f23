from __future__ import annotations

from typing import Any

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db import IntegrityError, transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from planner.access import Role, SiteRequest, UserRequest, can_create_site, grant, site_view
from planner.admin import links
from planner.admin.changes import change_rows, changes_page
from planner.admin.settings import SiteForm
from planner.models import Junction, Reader, Site
from planner.sitecheck import Finding, check_site
from planner.views.sitedata.drawing import key_of, site_drawing

_MOST_LINKS = 12


@login_required
def new_site(request: UserRequest) -> HttpResponse:
    if not can_create_site(request.user):
        raise PermissionDenied(_("Only a planner can add a site."))
    form = SiteForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            with transaction.atomic():
                site = form.save()
                grant(request.user, site, Role.PLANNER)
                form.record(request.user)
        except IntegrityError:
            form.add_error("name", _("Someone has just added a site of that name."))
        else:
            return redirect("set-up", site.pk)
    return render(request, "sitedata/new.html", {"form": form})


@site_view(Role.PLANNER)
def overview(request: SiteRequest, site: Site) -> HttpResponse:
    tables: dict[Any, dict[str, Any]] = {
        model._meta.model_name: {
            "name": model._meta.verbose_name_plural,
            "count": model._default_manager.filter(site=site).count(),
            "url": links.list_url(model, site.pk),
            "add_url": links.add_url(model, site.pk),
        }
        for model in links.TABLES
    }
    findings = check_site(site)
    context = {
        "menu": links.menu(site, request.path),
        "tables": tables,
        "has_plan": site.plans.exists(),
        "errors": sum(finding.is_error for finding in findings),
        "findings": len(findings),
        "rows": change_rows(site.changes.all()[:6]),
    }
    return render(request, "sitedata/overview.html", context)


@site_view(Role.PLANNER)
def changes(request: SiteRequest, site: Site) -> HttpResponse:
    context = {"menu": links.menu(site, request.path), **changes_page(request, site.changes.all())}
    return render(request, "sitedata/changes.html", context)


@site_view(Role.PLANNER)
def site_check(request: SiteRequest, site: Site) -> HttpResponse:
    findings = check_site(site)
    page = Paginator(findings, 50).get_page(request.GET.get("page"))
    errors = sum(finding.is_error for finding in findings)
    context = {
        "page": page,
        "findings": [shown_finding(finding, site) for finding in page],
        "errors": errors,
        "warnings": len(findings) - errors,
        "drawing": site_drawing(site),
        "marks": [{"level": finding.level, "keys": list(map(key_of, finding.records))} for finding in page],
    }
    return render(request, "sitedata/check.html", context)


def shown_finding(finding: Finding, site: Site) -> dict[str, Any]:
    """A finding about something that is missing links to where it is added."""
    missing = {
        "no-office": [(_("Junctions"), links.list_url(Junction, site.pk))],
        "no-readers": [(_("Add a reader"), links.add_url(Reader, site.pk))],
        "no-instruments": [(_("What to do next"), reverse("set-up", args=[site.pk]))],
    }
    records = [(str(record), links.record_url(record)) for record in finding.records[:_MOST_LINKS]]
    more = len(finding.records) - len(records)
    return {"finding": finding, "links": missing.get(finding.code, records), "more": more}
