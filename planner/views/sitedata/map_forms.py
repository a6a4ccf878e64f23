"""The short forms beside the map. What the user points at on the map arrives in hidden fields."""

from __future__ import annotations

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from planner import history
from planner.admin import network
from planner.admin.forms import RecordForm
from planner.maps.splitting import split_gallery
from planner.models import Gallery, Instrument, Junction, Site


class MapForm(RecordForm):
    def __init__(self, site: Site, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["site"] = site.pk
        for name, field in self.fields.items():
            if isinstance(field, forms.ModelChoiceField) and isinstance(field.queryset, QuerySet):
                field.queryset = field.queryset.filter(**{"pk" if name == "site" else "site": site.pk})
                field.error_messages["invalid_choice"] = _("That place or type is gone. Reload the page.")


def _hidden(*names: str) -> dict[str, Any]:
    return dict.fromkeys(("site", *names), forms.HiddenInput)


class MapJunctionForm(MapForm, network.JunctionForm):
    """A junction that is put on a gallery cuts it in two, at `share` of its length."""

    split = forms.ModelChoiceField(Gallery.objects.all(), required=False, widget=forms.HiddenInput)
    share = forms.FloatField(min_value=0, max_value=1, required=False, widget=forms.HiddenInput)

    class Meta(RecordForm.Meta):
        model = Junction
        fields = ("site", "name", "x", "y", "elevation", "office")
        widgets = _hidden()

    def record(self, user: history.Author) -> None:
        super().record(user)
        if self.before is None and self.cleaned_data["split"]:
            split_gallery(self.cleaned_data["split"], self.instance, self.cleaned_data["share"] or 0.0, user)


class MapGalleryForm(MapForm, network.GalleryForm):
    class Meta(RecordForm.Meta):
        model = Gallery
        fields = ("site", "name", "start", "end", "kind", "length_m", "one_way", "bends")
        widgets = _hidden("start", "end")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["bends"].widget = forms.HiddenInput()


class InstrumentForm(MapForm):
    class Meta(RecordForm.Meta):
        model = Instrument
        fields = ("site", "tag", "type", "gallery", "junction", "chainage_m")
        widgets = _hidden("gallery", "junction")


FORMS = {"junction": MapJunctionForm, "gallery": MapGalleryForm, "instrument": InstrumentForm}
