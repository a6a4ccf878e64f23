"""A site's own settings, and deleting a site."""

from __future__ import annotations

from functools import cache
from typing import Any
from zoneinfo import available_timezones

import holidays
from django import forms
from django.conf import settings
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from holidays.registry import COUNTRIES

from planner.admin import links
from planner.admin.base import RecordAdmin
from planner.admin.forms import RecordForm, yes_or_no
from planner.admin.scope import planned_sites
from planner.admin.site import admin_site
from planner.formats.languages import active_language
from planner.models import Site


@cache
def _time_zones() -> list[tuple[str, str]]:
    return [(name, name.replace("_", " ")) for name in sorted(available_timezones() - {"localtime", "Factory"})]


@cache
def _countries() -> list[tuple[str, Any]]:
    supported = holidays.list_supported_countries()
    named = [(codes[1], name.replace("_", " ").title()) for name, codes in COUNTRIES.items() if codes[1] in supported]
    return [("", _("None")), *sorted(named, key=lambda country: country[1])]


_MAY_BE_LEFT_OUT = "walk_through", "reserve_percent", "break_minutes", "break_after_hours", "reader_habit"


class SiteForm(RecordForm):
    """For a new site, it suggests a reserve, a break and even loads."""

    class Meta:
        model = Site
        fields = (
            *("name", "time_zone", "holiday_country", "language"),
            *("reserve_percent", "break_minutes", "break_after_hours", "even_loads"),
        )
        help_texts = {"holiday_country": _("Nobody works on this country's public holidays.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, choices in (("time_zone", _time_zones()), ("holiday_country", _countries())):
            stored = getattr(self.instance, name)  # an import or the API may have used another spelling
            self.fields[name].widget = forms.Select(
                choices=(dict(choices) | {stored: dict(choices).get(stored, stored)}).items()
            )
        if "walk_through" in self.fields:
            self.fields["walk_through"] = yes_or_no(self.fields["walk_through"])
        for name in self.fields.keys() & _MAY_BE_LEFT_OUT:
            self.fields[name].required = False
        self.fields["language"].widget = forms.Select(choices=[("", _("That of whoever prints")), *settings.LANGUAGES])
        if self.instance.pk is None:
            self.initial.update(Site.SUGGESTED)
            if active_language() != settings.LANGUAGE_CODE:
                self.initial["language"] = active_language()

    def clean(self) -> dict[str, Any]:
        for name in self.cleaned_data.keys() & _MAY_BE_LEFT_OUT:
            if self.cleaned_data[name] in (None, ""):
                default = Site._meta.get_field(name).get_default()  # type: ignore[union-attr]
                self.cleaned_data[name] = default if name in self.data else getattr(self.instance, name)
        return super().clean()


@admin.register(Site, site=admin_site)
class SiteAdmin(RecordAdmin):
    form = SiteForm
    fieldsets = (
        (
            None,
            {
                "fields": (
                    "name",
                    ("time_zone", "day_start"),
                    ("holiday_country", "holiday_region"),
                    ("language", "crs"),
                    "notes",
                )
            },
        ),
        (
            _("Shifts and readers"),
            {"fields": (("reserve_percent", "break_minutes", "break_after_hours"), "even_loads", "reader_habit")},
        ),
        (
            _("Walking and driving"),
            {
                "fields": (
                    ("walk_through", "driving_km_h"),
                    ("climb_up", "climb_down"),
                    "single_departure",
                    "same_direction",
                )
            },
        ),
    )

    def get_queryset(self, request: HttpRequest) -> QuerySet[Site]:
        return planned_sites(request)

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """The regulator's record goes with a site, so that is for an administrator."""
        return request.user.is_superuser

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return self.admin_site.index(request)

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        """That page also makes the user the new site's planner."""
        return redirect("site-new")

    def response_post_save_change(self, request: HttpRequest, obj: Site) -> Any:
        return redirect("site-data", obj.pk)

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        """A site takes its plans and its record of readings with it, so the user types its name."""
        if request.method == "POST" and self.has_delete_permission(request):
            site = admin.ModelAdmin.get_object(self, request, object_id)
            if site and request.POST.get("name", "").split() != site.name.split():
                messages.error(request, _("That is not the site's name, so nothing was deleted."))
                return redirect(request.path)
        return super().delete_view(request, object_id, {"ask_name": True})

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        [site] = objs
        counts = {
            model._meta.verbose_name_plural: model._default_manager.filter(site=site).count() for model in links.TABLES
        }
        counts[_("plans")] = site.plans.count()
        return [], {name: count for name, count in counts.items() if count}, set(), []

    def log_deletions(self, request: HttpRequest, queryset: Any) -> Any:
        """The history goes with the site."""

    def response_delete(self, request: HttpRequest, obj_display: str, obj_id: int) -> HttpResponse:
        messages.success(request, _("The site “%s” was deleted.") % obj_display)
        return redirect("/")
