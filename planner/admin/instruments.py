"""Instruments and their types."""

from __future__ import annotations

from datetime import date
from typing import Any

from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from planner.admin import links
from planner.admin.base import SiteRecordAdmin
from planner.admin.forms import DatedForm
from planner.admin.lists import InSiteFilter, bulk_change, count_link
from planner.admin.scope import current_site
from planner.admin.site import admin_site
from planner.models import Instrument, InstrumentType


def _importable_date(day: date) -> None:
    from planner.importing.dates import read_date  # every command loads the admin; few need openpyxl

    try:
        read_date(day)
    except ValueError as error:
        raise ValidationError(str(error)) from None


class FollowedCalendarFilter(admin.SimpleListFilter):
    """By the calendar that an instrument follows, be it its own or its type's."""

    title = _("calendar")
    parameter_name = "follows"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(str(calendar.pk), calendar.name) for calendar in current_site(request).calendars.all()]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        chosen = self.value()
        if chosen is None:
            return queryset
        if chosen not in dict(self.lookup_choices):
            return queryset.none()
        return queryset.filter(Q(calendar=chosen) | Q(calendar=None, type__calendar=chosen))


@admin.register(Instrument, site=admin_site)
class InstrumentAdmin(SiteRecordAdmin):
    introduction = _("Each instrument stands in a gallery or at a junction. Only active ones are planned.")
    form = DatedForm
    fieldsets = (
        (None, {"fields": (("tag", "type"), ("status", "priority"))}),
        (_("Where it is"), {"fields": (("gallery", "chainage_m"), "junction")}),
        (_("What it should show"), {"fields": (("low", "high"),)}),
        (_("When it is read"), {"fields": (("calendar", "round"), ("last_read", "added"), "notes")}),
    )
    list_display = ("tag", "type", "place", "chainage_m", "follows", "last_read", "priority", "state")
    list_filter = (("type", InSiteFilter), FollowedCalendarFilter, "status", "priority")
    search_fields = ("tag", "type__name", "gallery__name", "junction__name", "round", "notes")
    actions = (
        bulk_change("calendar", _("Change the calendar")),
        bulk_change("status", _("Change the status")),
        bulk_change("priority", _("Change the priority")),
        bulk_change("round", _("Put them in a named round")),
        bulk_change("type", _("Change the type")),
        bulk_change("last_read", _("Change the date last read"), _importable_date),
    )
    map_url = staticmethod(links.map_url)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).select_related("type__calendar")

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        if (instrument := context["original"]) and instrument.pk:
            context["timeline_url"] = reverse("instrument", args=[instrument.site_id, instrument.pk])
        return super().render_change_form(request, context, *args, **kwargs)

    @admin.display(description=_("place"), ordering="gallery__name")
    def place(self, instrument: Instrument) -> str:
        return str(instrument.gallery or instrument.junction)

    @admin.display(description=_("calendar"))
    def follows(self, instrument: Instrument) -> str:
        if instrument.calendar:
            return format_html('{} <span class="badge">{}</span>', instrument.calendar, _("its own"))
        return str(instrument.type.calendar)

    @admin.display(description=_("status"), ordering="status")
    def state(self, instrument: Instrument) -> str:
        tone = "success" if instrument.status == Instrument.Status.ACTIVE else "warning"
        return format_html('<span class="badge {}">{}</span>', tone, instrument.get_status_display())


@admin.register(InstrumentType, site=admin_site)
class InstrumentTypeAdmin(SiteRecordAdmin):
    introduction = _("A type says which device its instruments need, how long a reading takes, and when it is due.")
    form = DatedForm
    fields = ("name", ("calendar", "device"), ("reading_seconds", "sample_kg"), "quantities", "notes")
    list_display = ("name", "calendar", "device", "reading_seconds", "sample_kg", "instrument_count")
    list_filter = (("calendar", InSiteFilter), ("device", InSiteFilter))
    search_fields = ("name", "notes")
    actions = (bulk_change("calendar", _("Change the calendar")), bulk_change("device", _("Change the device")))
    ordering = ("name",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).annotate(instrument_total=Count("instruments"))

    @admin.display(description=_("instruments"), ordering="instrument_total")
    def instrument_count(self, kind: Any) -> str:
        return count_link(kind.instrument_total, Instrument, kind.site_id, type__id__exact=kind.pk)
