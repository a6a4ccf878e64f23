"""The guided set-up: the one next step for a new site."""

from __future__ import annotations

import datetime as dt

from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from planner.access import Role, SiteRequest, site_view
from planner.locking import lock_site
from planner.models import Site
from planner.schedule import monday_of
from planner.sitecheck import check_site
from planner.sitecheck.set_up import STEPS, steps_done
from planner.views.importing.pages import PICKER
from planner.views.sitedata.drawing import site_drawing
from planner.views.sitedata.pages import shown_finding
from planner.views.sitedata.set_up_forms import LengthsForm, LongWaysForm, OfficeForm, ReadersForm, StepForm

_NAMES = (_("Instruments"), _("Ways"), _("Office"), _("Readers"), _("Check"), _("First plan"))
_FORMS: dict[str, type[StepForm]] = {
    "ways": LengthsForm,
    "office": OfficeForm,
    "readers": ReadersForm,
    "check": LongWaysForm,
    "plan": LongWaysForm,
}
_MOST_FINDINGS = 5


@site_view(Role.PLANNER)
@require_http_methods(["GET", "HEAD", "POST"])
def set_up(request: SiteRequest, site: Site) -> HttpResponse:
    posted, form = request.POST.get("step", ""), None
    if posted in _FORMS and _save(form := _FORMS[posted](site, request.user, request.POST)):
        return redirect("set-up", site.pk)
    findings = check_site(site)
    done = steps_done(site, findings)
    step = posted if form else next((name for name in STEPS if not done[name]), "")
    is_far = any(finding.code in ("long-way", "reading-too-long") for finding in findings)
    if form is None and step in _FORMS and (is_far or _FORMS[step] is not LongWaysForm):
        form = _FORMS[step](site, request.user)
    context = {
        "site": site,
        "step": step,
        "steps": [(name, label, done[name]) for name, label in zip(STEPS, _NAMES, strict=True)],
        "form": form,
        "findings": [shown_finding(finding, site) for finding in findings[:_MOST_FINDINGS]],
        "more": max(0, len(findings) - _MOST_FINDINGS),
        "drawing": site_drawing(site) if step == "office" else None,
        "monday": monday_of(site.today() + dt.timedelta(days=6)),
        "plan": site.plans.filter(what_if=False).first(),
    }
    return render(request, "sitedata/set_up.html", context | PICKER)


def _save(form: StepForm) -> bool:
    if form.is_valid():
        try:
            with transaction.atomic():
                lock_site(form.site)
                form.save()
        except ValidationError as error:
            form.add_error(None, " ".join(error.messages))
    return not form.errors
