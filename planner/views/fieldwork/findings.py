"""What readers have found, and closing it."""

from __future__ import annotations

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from planner.access import STAFF, Role, SiteRequest, site_view
from planner.fieldwork.findings import close_finding, reopen_finding
from planner.models import Photo, Site
from planner.models.findings import NOTE_LENGTH
from planner.views.fieldwork.paging import page_of


class _ClosingForm(forms.Form):
    note = forms.CharField(required=False, max_length=NOTE_LENGTH)


@site_view(*STAFF)
@require_safe
def findings_page(request: SiteRequest, site: Site) -> HttpResponse:
    closed = "closed" in request.GET
    page = page_of(request, site.findings.filter(closed_on__isnull=not closed), "findings", size=50)
    context = {"site": site, "page": page, "closed": closed, "note_length": NOTE_LENGTH}
    return render(request, "fieldwork/findings.html", context)


@site_view(Role.PLANNER)
@require_POST
def close_or_reopen(request: SiteRequest, site: Site, finding_id: int) -> HttpResponse:
    finding, form = get_object_or_404(site.findings, pk=finding_id), _ClosingForm(request.POST)
    if "reopen" in request.POST:
        reopen_finding(finding)
        messages.success(request, _("Open again: %s.") % finding)
    elif not form.is_valid():
        messages.error(request, " ".join(map(str, form.errors["note"])))
    elif finding.closed_on:
        messages.warning(request, _("%(name)s has closed it already.") % {"name": finding.closed_by})
    else:
        close_finding(finding, request.user, form.cleaned_data["note"])
        messages.success(request, _("Closed: %s.") % finding)
    return redirect("findings", site.pk)


@site_view(*STAFF)
@require_safe
@never_cache
def photo(request: SiteRequest, site: Site, finding_id: int) -> HttpResponse:
    return HttpResponse(bytes(get_object_or_404(Photo, finding=finding_id, finding__site=site).content), "image/jpeg")
