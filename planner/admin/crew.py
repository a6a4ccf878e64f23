"""Devices, readers and absences."""

from __future__ import annotations

from typing import Any

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from planner.admin.base import SiteRecordAdmin
from planner.admin.forms import RecordForm
from planner.admin.lists import InSiteFilter, bulk_change
from planner.admin.scope import current_site
from planner.admin.site import admin_site
from planner.admin.widgets import WeekdaysField
from planner.calendars import daytext
from planner.models import Absence, AlertLevel, Device, Reader


@admin.register(Device, site=admin_site)
class DeviceAdmin(SiteRecordAdmin):
    introduction = _("What readers carry to read an instrument, such as a dip meter or a readout box.")
    fields = ("name", ("count", "weight_kg"), "notes")
    list_display = ("name", "count", "weight_kg")
    search_fields = ("name", "notes")


class ReaderForm(RecordForm):
    work_days = WeekdaysField(label=_("Work days"), initial="Mon-Fri")

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        if values.get("all_devices") and values.get("devices"):
            self.add_error("devices", _("Untick “may use every device” to limit the reader to these, or untick these."))
        return values


@admin.register(Reader, site=admin_site)
class ReaderAdmin(SiteRecordAdmin):
    introduction = _("The people who walk the rounds. Each walks at most one round a day.")
    form = ReaderForm
    fieldsets = (
        (None, {"fields": ("name", "work_days", ("shift_hours", "speed_m_s"))}),
        (_("What they carry"), {"fields": (("carry_kg", "sample_capacity_kg"), "all_devices", "devices", "notes")}),
    )
    list_display = ("name", "days", "shift_hours", "speed_m_s", "carry_kg", "may_use")
    search_fields = ("name", "notes")
    actions = (bulk_change("shift_hours", _("Change the shift")),)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related("devices")

    @admin.display(description=_("work days"), ordering="work_days")
    def days(self, reader: Reader) -> str:
        return daytext.local_days(reader.weekdays)

    @admin.display(description=_("may use"))
    def may_use(self, reader: Reader) -> Any:
        return _("every device") if reader.all_devices else ", ".join(map(str, reader.devices.all())) or _("no device")


class PeriodFilter(admin.SimpleListFilter):
    title = _("period")
    parameter_name = "period"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("ahead", _("Now or to come")), ("past", _("Past"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        today = current_site(request).today()
        ahead = Q(start__gte=today) | Q(end__gte=today)
        if queryset.model is AlertLevel:
            ahead = Q(pk__in=AlertLevel.objects.not_over(today))
        return {"ahead": queryset.filter(ahead), "past": queryset.exclude(ahead)}.get(self.value() or "", queryset)


@admin.register(Absence, site=admin_site)
class AbsenceAdmin(SiteRecordAdmin):
    introduction = _(
        "Days without a reader, a device or a gallery. Name none of them for a holiday for all. "
        "A country's public holidays are in the site settings."
    )
    fields = (("start", "end"), "reader", "device", "gallery", "notes")
    list_display = ("what", "start", "end", "notes")
    list_filter = (PeriodFilter, ("reader", InSiteFilter), ("device", InSiteFilter))
    search_fields = ("reader__name", "device__name", "gallery__name", "notes")
    ordering = ("-start",)

    @admin.display(description=_("who or what"))
    def what(self, absence: Absence) -> Any:
        return str(absence.subject) if absence.subject else _("Holiday for all")
