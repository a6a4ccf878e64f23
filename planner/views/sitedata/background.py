"""Choosing what lies under a site's maps."""

from __future__ import annotations

import math
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_safe

from planner import history
from planner.access import STAFF, Role, SiteRequest, site_view
from planner.formats.pictures import saved_anew
from planner.importing import limits
from planner.maps.backgrounds import picture_corners, tile_fit
from planner.models import Background, Site
from planner.views.sitedata.drawing import site_drawing

_SIDE, _MOST_PIXELS = 4_000, 60_000_000
_ANCHORS = ("1", "2")


class BackgroundForm(forms.Form):
    kind = forms.ChoiceField(
        label=_("Under the maps"), choices=Background.Kind.choices, required=False, widget=forms.RadioSelect
    )
    picture = forms.FileField(
        label=_("Upload a plan"),
        required=False,
        help_text=_("Seen from above, as JPEG, PNG or WebP."),
        widget=forms.FileInput({"accept": "image/jpeg,image/png,image/webp"}),
    )

    def __init__(self, site: Site, stored: Background, data: Any = None, files: Any = None) -> None:
        super().__init__(
            data, files, initial={"kind": Background.Kind.PICTURE if _is_unplaced(stored) else stored.kind}
        )
        self.site, self.stored, junctions = site, stored, site.junctions.exclude(x=None)
        for n in _ANCHORS if stored.size else ():
            self.fields[f"junction{n}"] = forms.ModelChoiceField(junctions, label=_("Point %s is") % n, required=False)
            for name, label in ("across", _("From the left (%)")), ("down", _("From the top (%)")):
                self.fields[f"{name}{n}"] = forms.FloatField(label=label, min_value=0, max_value=100, required=False)
        for n, (across, down, x, y) in zip(_ANCHORS, stored.anchors, strict=False):
            self.initial.update(
                {f"across{n}": across, f"down{n}": down, f"junction{n}": junctions.filter(x=x, y=y).first()}
            )

    def anchor_fields(self) -> list[list[forms.BoundField]]:
        return [[self[f"{name}{n}"] for name in ("junction", "across", "down")] for n in _ANCHORS]

    def clean_picture(self) -> Any:
        if (upload := self.cleaned_data["picture"]) and upload.size > limits.FILE_BYTES:
            raise forms.ValidationError(_("A picture may have at most %d MB.") % (limits.FILE_BYTES >> 20))
        return upload and saved_anew(upload.read(), _SIDE, _MOST_PIXELS)

    def clean(self) -> None:
        stored, given = self.stored, self.cleaned_data
        if self.errors:
            return
        if given["picture"]:  # it shows once it is placed
            (stored.picture, size), stored.anchors, stored.kind = given["picture"], [], Background.Kind.NONE
            stored.size = list(size)
            return
        if given["kind"] == Background.Kind.PICTURE:
            stored.anchors = self._anchors()
        elif given["kind"] == Background.Kind.TILES and (fault := tiles_fault(self.site)):
            raise forms.ValidationError(fault)
        stored.kind = given["kind"]

    def _anchors(self) -> list[list[float]]:
        if not self.stored.size:
            raise forms.ValidationError(_("Upload a plan first."))
        rows = [[self.cleaned_data[field.name] for field in fields] for fields in self.anchor_fields()]
        if not any(value is None for row in rows for value in row):
            one, other = ([across, down, junction.x, junction.y] for junction, across, down in rows)
            if math.dist(one[:2], other[:2]) >= 1 and one[2:] != other[2:]:
                return [one, other]
        raise forms.ValidationError(
            _("Mark two points on the plan that lie well apart, and name the junction of each.")
        )


def _is_unplaced(stored: Background) -> bool:
    return bool(stored.size) and not stored.anchors and not stored.kind


def tiles_fault(site: Site) -> str:
    if not settings.MAP_TILES:
        return str(_("An administrator has not named a map: the setting is DAMROUNDS_TILES."))
    return "" if tile_fit(site) else str(_("For a map, give the site's map grid in its settings."))


@site_view(Role.PLANNER)
@require_http_methods(["GET", "HEAD", "POST"])
def page(request: SiteRequest, site: Site) -> HttpResponse:
    stored = Background.objects.filter(site=site).first() or Background(site=site)
    if "remove" in request.POST:
        Background.objects.filter(site=site).delete()
        return redirect("background", site.pk)
    form = BackgroundForm(site, stored, *((request.POST, request.FILES) if request.method == "POST" else ()))
    if form.is_valid():
        stored.save()
        history.record_note(request.user, site, _("Map background: %s.") % stored)
        messages.success(request, _("Now mark two points on the plan.") if request.FILES else _("Saved."))
        return redirect("background", site.pk)
    context = {
        "site": site,
        "form": form,
        "has_picture": bool(stored.size),
        "tiles_fault": tiles_fault(site),
        "tile_host": settings.MAP_TILES_ORIGIN,
        "drawing": site_drawing(site),
    }
    return render(request, "sitedata/background.html", context)


@site_view(*STAFF)
@require_safe
def placing(request: SiteRequest, site: Site) -> HttpResponse:
    stored = Background.objects.filter(site=site).defer("picture").first()
    if stored and stored.kind == Background.Kind.PICTURE:
        url = reverse("background-picture", args=[site.pk])
        return JsonResponse({"picture": url, "corners": picture_corners(stored.size, stored.anchors)})
    if stored and stored.kind == Background.Kind.TILES and settings.MAP_TILES and (fit := tile_fit(site)):
        return JsonResponse({"tiles": settings.MAP_TILES, "credit": settings.MAP_TILES_CREDIT, **fit})
    return JsonResponse({})


@site_view(*STAFF)
@require_safe
def picture(request: SiteRequest, site: Site) -> HttpResponse:
    return HttpResponse(bytes(get_object_or_404(Background.objects.exclude(size=[]), site=site).picture), "image/jpeg")
