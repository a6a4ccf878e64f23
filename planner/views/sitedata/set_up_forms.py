"""What the guided set-up asks for on the spot. Each form saves within the site's turn."""

from __future__ import annotations

from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _

from planner import history
from planner.importing.portable import make_portable
from planner.models import Gallery, Reader, Site
from planner.models.site import MAX_LENGTH_M
from planner.sitecheck.set_up import unmeasured

_MOST_FIELDS = 100


class StepForm(forms.Form):
    def __init__(self, site: Site, user: User, data: Any = None) -> None:
        super().__init__(data)
        self.site, self.user = site, user

    def save(self) -> None:
        """Raises ValidationError."""
        raise NotImplementedError

    def change(self, record: Any, **values: Any) -> None:
        before = history.values_of(record)
        for name, value in values.items():
            setattr(record, name, value)
        record.save(update_fields=list(values))
        history.record_change(self.user, record, before)


class LengthsForm(StepForm):
    def __init__(self, site: Site, user: User, data: Any = None) -> None:
        super().__init__(site, user, data)
        self.galleries = {f"length_{one.pk}": one for one in unmeasured(site)[:_MOST_FIELDS]}
        for name, gallery in self.galleries.items():
            self.fields[name] = forms.FloatField(
                label=gallery.name, min_value=0, max_value=MAX_LENGTH_M, required=False
            )

    def save(self) -> None:
        for name, gallery in self.galleries.items():
            if self.cleaned_data[name] is not None:
                self.change(gallery, length_m=self.cleaned_data[name])


class OfficeForm(StepForm):
    def __init__(self, site: Site, user: User, data: Any = None) -> None:
        super().__init__(site, user, data)
        self.fields["office"] = forms.ModelChoiceField(site.junctions.all(), label=_("Junction"))

    def save(self) -> None:
        for junction in self.site.junctions.filter(office=True):
            self.change(junction, office=False)
        self.change(self.cleaned_data["office"], office=True)


class ReadersForm(StepForm):
    names = forms.CharField(
        label=_("Their names, one on each line"),
        widget=forms.Textarea({"rows": 4}),
        initial=_("Reader 1"),
        max_length=10_000,
    )
    shift_hours = forms.FloatField(label=_("Hours a day for readings"), initial=7, min_value=0.01, max_value=24)

    def save(self) -> None:
        for name in filter(str.strip, self.cleaned_data["names"].splitlines()):
            reader = Reader(site=self.site, name=name.strip(), shift_hours=self.cleaned_data["shift_hours"])
            reader.clean_fields()
            make_portable(reader)
            reader.save()
            history.record_change(self.user, reader)


class LongWaysForm(StepForm):
    driving_km_h = forms.FloatField(
        label=_("Driving speed on roads (km/h)"),
        help_text=_("Empty to walk."),
        required=False,
        min_value=1,
        max_value=150,
    )
    all_roads = forms.BooleanField(label=_("Every gallery of this site is really a road"), required=False)
    turn_back = forms.BooleanField(label=_("Readers may turn back at the last instrument"), required=False)

    def __init__(self, site: Site, user: User, data: Any = None) -> None:
        super().__init__(site, user, data)
        self.initial = {"driving_km_h": site.driving_km_h, "turn_back": not site.walk_through}
        self.walked = site.galleries.filter(kind=Gallery.Kind.GALLERY)
        if not self.walked.exists():
            del self.fields["all_roads"]

    def save(self) -> None:
        given = self.cleaned_data
        self.change(self.site, driving_km_h=given["driving_km_h"], walk_through=not given["turn_back"])
        for gallery in self.walked if given.get("all_roads") else ():
            self.change(gallery, kind=Gallery.Kind.ROAD.value)
