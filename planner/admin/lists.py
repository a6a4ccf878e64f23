"""Filters, columns and bulk changes for the lists."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from typing import Any

from django import forms
from django.contrib import admin
from django.db import models, transaction
from django.http import HttpRequest
from django.template.response import TemplateResponse
from django.utils.html import format_html
from django.utils.translation import ngettext

from planner import history
from planner.admin import links
from planner.admin.calendar_choice import CalendarChoice, announce_made, new_words
from planner.admin.forms import change_date_field
from planner.admin.scope import current_site
from planner.models import Calendar, Site


class InSiteFilter(admin.RelatedFieldListFilter):
    """Django's own filter would offer the rows of every site."""

    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[Any]:
        return [(row.pk, str(row)) for row in field.related_model.objects.filter(site=current_site(request))]


def count_link(count: int, model: type[models.Model], site_id: int, **filters: object) -> str:
    """A number that leads to the rows that it counts."""
    return format_html('<a href="{}">{}</a>', links.list_url(model, site_id, **filters), count) if count else "0"


def bulk_change(field_name: str, description: Any, *validators: Callable[[Any], None]) -> Callable[..., Any]:
    """An action that asks for one value, then gives it to every selected row."""

    def action(model_admin: Any, request: HttpRequest, queryset: models.QuerySet[Any]) -> TemplateResponse | None:
        field = model_admin.opts.get_field(field_name)
        form = forms.Form(request.POST if "apply" in request.POST else None)
        site = current_site(request)
        form.fields["value"] = _value_field(site, field, [*field.validators, *validators])
        if field_name in ("calendar", "type", "status"):
            form.fields["changed_on"] = change_date_field(site)
        with transaction.atomic():  # a refused form makes no calendar from its words
            transaction.set_rollback(not form.is_valid())
        if not form.is_valid():
            count, opts = queryset.count(), model_admin.opts
            things = opts.verbose_name if count == 1 else opts.verbose_name_plural
            context = {"title": description, "form": form, "opts": opts, "count": count, "things": things}
            context |= model_admin.admin_site.each_context(request)
            return TemplateResponse(request, "admin/bulk_change.html", context)
        announce_made(request, form)
        values = form.cleaned_data
        changed = _set_all(request.user, queryset, field_name, values["value"], values.get("changed_on"))
        model_admin.message_user(request, ngettext("%d row changed.", "%d rows changed.", changed) % changed, "success")
        return None

    action.__name__ = f"change_{field_name}"
    return admin.action(description=description)(action)


def _value_field(site: Site, field: Any, validators: list[Any]) -> Any:
    if field.related_model is Calendar:
        choice = field.formfield(form_class=CalendarChoice, site=site, queryset=site.calendars.all())
        choice.widget.choices = [*choice.choices, *new_words(site)]
        return choice
    rows = {"queryset": field.related_model.objects.filter(site=site)} if field.is_relation else {}
    return field.formfield(validators=validators, **rows)


def _set_all(user: history.Author, queryset: Any, field: str, value: Any, since: date | None) -> int:
    rows = [row for row in queryset if getattr(row, field) != value]
    after = {field: history.as_text(value)}
    history.record_edits(user, [(row, {field: history.as_text(getattr(row, field))}, after) for row in rows])
    if since:
        queryset.update_from(since, **{field: value})
    else:
        queryset.update(**{field: value})
    return len(rows)
