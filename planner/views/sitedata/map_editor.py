"""The map editor. Each record's form is a piece of HTML; a saved one brings the new drawing with it."""

from __future__ import annotations

from contextlib import nullcontext
from typing import Any

from django.db import models, transaction
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from planner import history
from planner.access import Role, SiteRequest, site_view
from planner.admin import links
from planner.admin.forms import conflict_message
from planner.fieldwork.deleting import refusal_to_delete
from planner.locking import lock_site
from planner.models import InstrumentType, Site
from planner.sitecheck.finding import names
from planner.views.sitedata.drawing import key_of, site_drawing
from planner.views.sitedata.map_forms import FORMS, MapForm


@site_view(Role.PLANNER)
def editor(request: SiteRequest, site: Site) -> HttpResponse:
    return render(request, "sitedata/map_editor.html", {"drawing": site_drawing(site)})


@site_view(Role.PLANNER)
def record(request: SiteRequest, site: Site, table: str, record_id: int | None = None) -> HttpResponse:
    """Answers with any of: form, notice, failed, saved (the record's key) and drawing."""
    if table not in FORMS:
        raise Http404
    writing = request.method == "POST"
    with transaction.atomic() if writing else nullcontext():
        rows = FORMS[table].Meta.model.objects.filter(site=site)  # type: ignore[attr-defined]
        if writing:
            lock_site(site)
            rows = rows.select_for_update(no_key=True)
        stored = None if record_id is None else rows.filter(pk=record_id).first()
        if record_id is not None and stored is None:
            answer = {"failed": True, "notice": _("Someone has deleted that record.")}
        elif not writing:
            return JsonResponse({"form": _html(request, FORMS[table](site, instance=stored))})
        elif stored and "delete" in request.POST:
            answer = _delete(request, FORMS[table](site, instance=stored))
        else:
            answer = _save(request, FORMS[table](site, request.POST, instance=stored))
    return JsonResponse(answer | {"drawing": site_drawing(site)})


def _save(request: SiteRequest, form: MapForm) -> dict[str, Any]:
    if form.is_valid():
        saved = form.save()
        form.record(request.user)
        return {"saved": key_of(saved), "notice": _("Saved “%s”.") % saved}
    if form.in_conflict:
        stored = type(form.instance).objects.get(pk=form.instance.pk)
        return _refused(request, type(form)(request.site, instance=stored), _changed_first(stored))
    return {"form": _html(request, form)}


def _delete(request: SiteRequest, form: MapForm) -> dict[str, Any]:
    stored = form.instance
    if request.POST.get("version") != history.version_of(stored):
        return _refused(request, form, _changed_first(stored))
    if refusal := refusal_to_delete([stored]):
        return _refused(request, form, refusal)
    try:
        with transaction.atomic():
            history.record_deletion(request.user, stored)
            stored.delete()
    except models.RestrictedError as error:
        facts = {"record": stored, "users": names(sorted(error.restricted_objects, key=str))}
        return _refused(
            request, form, _("“%(record)s” is still used by %(users)s. Move or delete those first.") % facts
        )
    return {"notice": _("Deleted “%s”.") % stored}


def _changed_first(stored: models.Model) -> str:
    return " ".join([conflict_message(stored), _("The map now shows it as it is saved.")])


def _refused(request: SiteRequest, form: MapForm, reason: str) -> dict[str, Any]:
    return {"failed": True, "notice": reason, "form": _html(request, form)}


def _html(request: SiteRequest, form: MapForm) -> str:
    stored = form.instance if form.instance.pk else None
    context = {"form": form, "record": stored, "opts": form.instance._meta, "url": stored and links.record_url(stored)}
    if "type" in form.fields and not request.site.instrument_types.exists():
        context["type_url"] = links.add_url(InstrumentType, request.site.pk)
    return render_to_string("sitedata/map_form.html", context, request)
