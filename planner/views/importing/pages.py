from __future__ import annotations

import io
from typing import Any

from django.contrib import messages
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_http_methods

from planner.access import Role, SiteRequest, site_view
from planner.formats.spreadsheet import XLSX_TYPE
from planner.importing import ImportOptions, Report, Source, import_files, limits, site_workbook, template_workbook
from planner.importing.pending import add_pending, pending_sources, preview, remove_pending
from planner.importing.report import UnreadableError
from planner.importing.sources import DRAWING_ENDINGS, ENDINGS
from planner.models import Site
from planner.sitecheck.set_up import is_incomplete
from planner.views.importing.forms import OptionsForm, chosen_options, sheet_choices

_LISTED = 200  # names in one list of the preview
_CHOICES = (
    *("straight_lines", "fill_down", "decimal", "date_order", "time_unit", "station", "encoding"),
    *("units", "level_height_m", "snap_m", "crs", "office"),
)
PICKER = {  # for importing/picker.html
    "accept": ",".join(ENDINGS),
    "limits": {"file": limits.FILE_BYTES, "total": limits.TOTAL_BYTES, "rows": limits.ROWS},
}


@site_view(Role.PLANNER)
@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: SiteRequest, site: Site) -> HttpResponse:
    """The files wait in the database and the choices in the session, until the user imports or discards them."""
    options = ImportOptions.model_validate(request.session.get(_session_key(site), {}))
    if request.method != "POST":
        return _page(request, site, options)
    if "discard" in request.POST:
        _forget(request, site)
        return redirect("import", site.pk)
    form = OptionsForm(request.POST)
    _update_files(request, site)
    if not form.is_valid():
        return _page(request, site, options, form)
    options = chosen_options(form, request.POST, options)
    if any(upload.name and upload.name.lower().endswith(DRAWING_ENDINGS) for upload in request.FILES.getlist("files")):
        options = options.model_copy(update={"layers": None})  # or the new drawing's layers would be left out unseen
    request.session[_session_key(site)] = options.model_dump()
    if "confirm" in request.POST and _confirm(request, site, options):
        return redirect("set-up" if is_incomplete(site) else "site-check", site.pk)
    return redirect("import", site.pk)


@site_view(Role.PLANNER)
@require_GET
def workbook(request: SiteRequest, site: Site) -> HttpResponseBase:
    """The blank template, or with `?data=1` the site's own tables."""
    filled = bool(request.GET.get("data"))
    content = site_workbook(site) if filled else template_workbook()
    name = (slugify(site.name) or "site") if filled else "site-template"
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=f"{name}.xlsx", content_type=XLSX_TYPE)


def _session_key(site: Site) -> str:
    return f"import-options-{site.pk}"


def _forget(request: SiteRequest, site: Site) -> None:
    remove_pending(site, request.user)
    request.session.pop(_session_key(site), None)


def _update_files(request: SiteRequest, site: Site) -> None:
    if "remove" in request.POST:
        remove_pending(site, request.user, request.POST["remove"])
    try:
        add_pending(site, request.user, Source.from_uploads(request.FILES.getlist("files")))
    except UnreadableError as error:
        messages.error(request, str(error))


def _confirm(request: SiteRequest, site: Site, options: ImportOptions) -> bool:
    sources = pending_sources(site, request.user)
    report = import_files(site, sources, options, user=request.user, expect=request.POST["confirm"])
    if report.saved:
        _forget(request, site)
        messages.success(request, _("Imported. %s.") % report.summary)
    elif sources:
        messages.warning(
            request, _("Nothing was imported: the site or your choices have changed. Check this new preview.")
        )
    else:
        messages.warning(request, _("These files are no longer waiting. If they were not imported, upload them again."))
    return report.saved


def _page(request: SiteRequest, site: Site, options: ImportOptions, form: OptionsForm | None = None) -> HttpResponse:
    sources = pending_sources(site, request.user)
    context: dict[str, Any] = {
        "site": site,
        "files": [(source.name, len(source.content)) for source in sources],
        **PICKER,
    }
    if sources:
        report, options = preview(site, sources, options)
        request.session[_session_key(site)] = options.model_dump()
        form, asked = form or OptionsForm(initial=options.model_dump()), {error.option for error in report.errors}
        context |= _preview_context(report, options) | {
            "form": form,
            "asked": [form[name] for name in _CHOICES if name in asked],
            "more": [form[name] for name in _CHOICES if name not in asked],
        }
    else:
        request.session.pop(_session_key(site), None)
    return render(request, "importing/upload.html", context)


def _preview_context(report: Report, options: ImportOptions) -> dict[str, Any]:
    chosen = options.layers or (report.layers if report.drawn else ())
    return {
        "report": report,
        "listed": _LISTED,
        "sheets": sheet_choices(report),
        "layers": [(name, count, name in chosen) for name, count in report.layers.items()],
        "snapped": sorted(report.snapped, key=lambda snap: -snap.distance_m),
        "deletions": sum(len(table.deleted) for table in report.tables),
        "network": {"galleries": report.drawn, "office": None, "schematic": False} if report.drawn else None,
    }
