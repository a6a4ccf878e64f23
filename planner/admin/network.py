"""Junctions and galleries."""

from __future__ import annotations

from typing import Any

from django.contrib import admin
from django.db.models import Count, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from planner import history
from planner.admin import links
from planner.admin.base import SiteRecordAdmin
from planner.admin.forms import RecordForm, yes_or_no
from planner.admin.lists import bulk_change, count_link
from planner.admin.site import admin_site
from planner.admin.widgets import BendsField
from planner.models import Gallery, Instrument, Junction
from routing.words import figure


class JunctionForm(RecordForm):
    """Marking a junction as the office moves the office there."""

    def _get_validation_exclusions(self) -> set[str]:
        return {"office", *super()._get_validation_exclusions()}  # type: ignore[misc]

    def save(self, commit: bool = True) -> Any:
        others = Junction.objects.filter(site=self.instance.site_id, office=True).exclude(pk=self.instance.pk)
        self.former_office = others.first() if self.instance.office else None
        if self.former_office:
            others.update(office=False)
        return super().save(commit)

    def record(self, user: history.Author) -> None:
        if self.former_office:
            was, now = ({"office": history.as_text(value)} for value in (True, False))
            history.record_edits(user, [(self.former_office, was, now)])
        super().record(user)


class GalleryForm(RecordForm):
    bends = BendsField(
        label=_("Bends"),
        required=False,
        help_text=_("One on each line, in walking order: x, y and perhaps the elevation. The map editor draws them."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "walk_through" in self.fields:
            self.fields["walk_through"] = yes_or_no(self.fields["walk_through"], _("as the site's setting"))


@admin.register(Junction, site=admin_site)
class JunctionAdmin(SiteRecordAdmin):
    introduction = _("Places where galleries meet or end. Coordinates are metres, from any origin.")
    form = JunctionForm
    fields = ("name", ("x", "y", "elevation"), "office", "notes")
    list_display = ("name", "x", "y", "elevation", "role")
    list_filter = ("office",)
    search_fields = ("name", "notes")
    actions = (bulk_change("elevation", _("Change the elevation")),)
    map_url = staticmethod(links.map_url)

    @admin.display(description=_("office"), ordering="-office", empty_value="")
    def role(self, junction: Junction) -> Any:
        return _("Office") if junction.office else None


@admin.register(Gallery, site=admin_site)
class GalleryAdmin(SiteRecordAdmin):
    introduction = _("Every way between two junctions: galleries, stairs, ladders, lifts and roads.")
    form = GalleryForm
    fields = ("name", ("start", "end"), ("kind", "length_m"), "one_way", ("walk_through", "basis"), "bends", "notes")
    list_display = ("name", "start", "end", "kind", "metres", "direction", "instrument_count")
    list_filter = ("kind", "one_way")
    search_fields = ("name", "start__name", "end__name", "notes")
    actions = (bulk_change("kind", _("Change the kind")),)
    ordering = ("name",)
    map_url = staticmethod(links.map_url)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).annotate(instrument_total=Count("instruments"))

    @admin.display(description=_("length (m)"))
    def metres(self, gallery: Gallery) -> str | None:
        return None if gallery.length is None else figure(gallery.length, ",.1f")

    @admin.display(description=_("direction"), ordering="one_way")
    def direction(self, gallery: Gallery) -> Any:
        return _("one way") if gallery.one_way else _("both ways")

    @admin.display(description=_("instruments"), ordering="instrument_total")
    def instrument_count(self, gallery: Any) -> str:
        return count_link(gallery.instrument_total, Instrument, gallery.site_id, gallery=gallery.pk)
