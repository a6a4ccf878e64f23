"""Printing QR labels."""

from __future__ import annotations

from typing import Any
from urllib.parse import urlsplit

from django import forms
from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from planner.access import Role, SiteRequest, site_view
from planner.exports.formats import Export, file_name
from planner.exports.pdf import PDF_TYPE
from planner.exports.pdf.labels import Label, label_sheets
from planner.exports.responses import attachment
from planner.formats.languages import speaking
from planner.formats.natural import natural_key
from planner.models import Instrument, Site

_MOST_LABELS = 2_100


class LabelsForm(forms.Form):
    def __init__(self, site: Site, data: Any) -> None:
        super().__init__(data)
        self.site = site
        self.fields |= {
            "type": forms.ModelChoiceField(
                site.instrument_types.all(), label=_("Type"), required=False, empty_label=_("All types")
            ),
            "gallery": forms.ModelChoiceField(
                site.galleries.all(), label=_("Gallery"), required=False, empty_label=_("Everywhere")
            ),
            "tag": forms.CharField(label=_("One tag (optional)"), required=False),
        }

    def clean(self) -> None:
        chosen = {name: value for name, value in self.cleaned_data.items() if value}
        rows = self.site.instruments.filter(**chosen).exclude(status=Instrument.Status.RETIRED)
        self.instruments = list(rows.select_related("type", "gallery", "junction")[: _MOST_LABELS + 1])
        if not self.instruments:
            raise forms.ValidationError(_("No instrument fits this choice."))
        if len(self.instruments) > _MOST_LABELS:
            raise forms.ValidationError(_("A file holds %d labels at most. Choose a type or a gallery.") % _MOST_LABELS)


@site_view(Role.PLANNER)
@require_safe
def labels_page(request: SiteRequest, site: Site) -> HttpResponse:
    page = reverse("field", args=[site.pk])
    address = settings.PUBLIC_URL + page if settings.PUBLIC_URL else request.build_absolute_uri(page)
    form = LabelsForm(site, request.GET)
    if "print" in request.GET and form.is_valid():
        labels = [
            Label(f"{address}#instrument/{one.pk}", one.tag, (one.type.name, str(one.gallery or one.junction)))
            for one in sorted(form.instruments, key=_along_the_galleries)
        ]
        with speaking(site.language):
            return attachment(Export(file_name("pdf", site, "labels"), PDF_TYPE, label_sheets(site.name, labels)))
    is_local = urlsplit(address).hostname in ("127.0.0.1", "localhost", "::1")
    return render(request, "phone/labels.html", {"site": site, "form": form, "address": address, "is_local": is_local})


def _along_the_galleries(one: Instrument) -> tuple[Any, ...]:
    return natural_key(str(one.gallery or one.junction)), one.chainage_m or 0, natural_key(one.tag)
