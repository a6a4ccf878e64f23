"""Calendars and alert levels."""

from __future__ import annotations

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.forms import modelform_factory
from django.http import HttpRequest, JsonResponse
from django.urls import path
from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext_lazy as _

from planner.admin.base import SiteRecordAdmin
from planner.admin.calendar_form import CalendarForm
from planner.admin.calendar_preview import preview
from planner.admin.crew import PeriodFilter
from planner.admin.scope import current_site
from planner.admin.site import admin_site
from planner.calendars.wording import describe
from planner.models import AlertLevel, Calendar
from planner.models.calendars import RULE_FIELDS


@admin.register(Calendar, site=admin_site)
class CalendarAdmin(SiteRecordAdmin):
    introduction = _("A calendar says on which days an instrument must be read.")
    form = CalendarForm
    fieldsets = (
        (None, {"fields": ("words",)}),
        (
            _("More: set the days and gaps yourself"),
            {
                "classes": ("more",),
                "fields": (
                    "kind",
                    ("cycle_weeks", "period", "readings", "min_gap_days", "max_gap_days"),
                    "combinations",
                    "at_least",
                ),
            },
        ),
        (None, {"fields": ("name", "notes")}),
    )
    list_display = ("name", "rule", "followed_by")
    search_fields = ("name", "notes")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related("instrument_types")

    def get_urls(self) -> list[Any]:
        view = self.admin_site.admin_view(self.preview_view)
        return [path("preview/", view, name="planner_calendar_preview"), *super().get_urls()]

    def preview_view(self, request: HttpRequest) -> JsonResponse:
        """The editor asks this as the user types. It saves nothing."""
        site = current_site(request)
        form = modelform_factory(Calendar, CalendarForm, fields=RULE_FIELDS)(request.POST)
        if form.is_valid():
            stored = {str(calendar.pk): calendar for calendar in site.calendars.all()}
            return JsonResponse(preview(form.instance, site, stored.get(request.GET.get("calendar", ""))))
        labels = {field.name: f"{field.label}: " for field in form if field.name != "words"}
        return JsonResponse({"errors": [labels.get(name, "") + str(text[0]) for name, text in form.errors.items()]})

    @admin.display(description=_("rule"))
    def rule(self, calendar: Calendar) -> str:
        return Truncator(capfirst(describe(calendar.rule))).chars(120)

    @admin.display(description=_("types that follow it"))
    def followed_by(self, calendar: Calendar) -> str | None:
        return ", ".join(map(str, calendar.instrument_types.all())) or None


@admin.register(AlertLevel, site=admin_site)
class AlertLevelAdmin(SiteRecordAdmin):
    introduction = _(
        "While it lasts, the chosen types owe a denser calendar as well as their own. "
        "A level with no dates is kept ready, and one button under Absences and alerts starts it."
    )
    fields = ("name", "calendar", "types", ("start", "end"), "yearly", "last_year", "notes")
    list_display = ("name", "start", "end", "yearly", "calendar", "type_names")
    list_filter = (PeriodFilter,)
    search_fields = ("name", "notes")
    ordering = ("-start",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related("types")

    @admin.display(description=_("instrument types"))
    def type_names(self, alert: AlertLevel) -> str:
        return ", ".join(map(str, alert.types.all()))
