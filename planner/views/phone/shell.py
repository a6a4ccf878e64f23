"""The page itself, which holds nobody's data, and the service worker that keeps it on the phone."""

from __future__ import annotations

import hashlib
import json
from functools import cache
from pathlib import Path

from django.contrib.staticfiles import finders
from django.http import HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.views.decorators.http import require_safe

from planner.access import Role, SiteRequest, site_view
from planner.models import FieldFinding, Site
from planner.models.fieldwork import REASON_LENGTH
from planner.models.findings import NOTE_LENGTH

_FOLDERS = ("js/field", "js/map")
_FILES = (
    *("css/base.css", "css/field.css", "css/map.css", "img/logo.svg", "js/dom.js", "js/logout.js", "js/values.js"),
    *("leaflet/leaflet.css", "leaflet/leaflet.js"),
)
_ICON_SIZES = (192, 512)
_BACKGROUND = "#0d1a22"  # --wash in field.css


@site_view(Role.PLANNER, Role.READER)
@require_safe
def page(request: SiteRequest, site: Site) -> HttpResponse:
    return HttpResponse(_html(site))


@site_view(Role.PLANNER, Role.READER)
@require_safe
def worker(request: SiteRequest, site: Site) -> HttpResponse:
    """Its text changes with any file that it keeps, which is how a browser learns of a new release."""
    names, digest = _assets()
    version = hashlib.sha256((digest + _html(site)).encode()).hexdigest()[:16]
    release = {"family": f"damrounds-field-{site.pk}-", "version": version, "files": list(map(static, names))}
    text = f"const RELEASE = {json.dumps(release)};\n{_path('js/field-worker.js').read_text()}"
    return HttpResponse(text, content_type="text/javascript; charset=utf-8")


@site_view(Role.PLANNER, Role.READER)
@require_safe
def manifest(request: SiteRequest, site: Site) -> HttpResponse:
    start = reverse("field", args=[site.pk])
    icons = [{"src": static(f"img/icon-{size}.png"), "sizes": f"{size}x{size}"} for size in _ICON_SIZES]
    names = {"name": f"Damrounds: {site}", "short_name": "Damrounds"}
    looks = {"display": "standalone", "background_color": _BACKGROUND, "theme_color": _BACKGROUND, "icons": icons}
    # The login page is in scope, so that an installed page logs in with its own cookies.
    places = {"id": start, "start_url": start, "scope": reverse("home")}
    return JsonResponse(names | places | looks, content_type="application/manifest+json")


def _html(site: Site) -> str:
    context = {
        "site": site,
        "background": _BACKGROUND,
        "kinds": [kind for kind in FieldFinding.Kind if kind != FieldFinding.Kind.ENTRY],
        "reason_length": REASON_LENGTH,
        "note_length": NOTE_LENGTH,
    }
    return render_to_string("phone/page.html", context)


@cache
def _assets() -> tuple[list[str], str]:
    """Every static file that the page needs, and one digest of them all."""
    names = [*_FILES, *(f"{folder}/{file.name}" for folder in _FOLDERS for file in sorted(_path(folder).glob("*.js")))]
    return names, hashlib.sha256(b"".join(_path(name).read_bytes() for name in names)).hexdigest()


def _path(name: str) -> Path:
    return Path(str(finders.find(name)))
