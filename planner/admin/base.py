"""The admin pages of any table of a site: scoped to the user's sites, with a history and no silent overwriting."""

from __future__ import annotations

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.utils import NestedObjects, unquote
from django.db import models, transaction
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.template.response import TemplateResponse
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from planner import history
from planner.access import can_create_site
from planner.admin import links, widgets
from planner.admin.calendar_choice import CalendarAutocomplete, CalendarChoice, announce_made
from planner.admin.changes import changes_page
from planner.admin.forms import RecordForm
from planner.admin.scope import current_site, enter, planned_sites
from planner.fieldwork.deleting import refusal_to_delete
from planner.locking import lock_site
from planner.models import Calendar, Site
from planner.models.dated import Dated

_MOST_NAMED = 20


class RecordAdmin(admin.ModelAdmin):
    """A planner may do everything with the rows that `get_queryset` gives, and sees no others."""

    form = RecordForm
    list_per_page = 100
    show_facets = admin.ShowFacets.NEVER
    show_full_result_count = False
    view_on_site = False
    formfield_overrides = {
        models.DateField: {"widget": forms.DateInput({"type": "date"}, "%Y-%m-%d")},
        models.TimeField: {"widget": forms.TimeInput({"type": "time"}, "%H:%M")},
        models.TextField: {"widget": forms.Textarea({"rows": 2})},
    }
    introduction: Any = ""

    def has_module_permission(self, request: Any, obj: Any = None) -> bool:
        if not hasattr(request, "plans_a_site"):  # asked dozens of times for each page
            request.plans_a_site = can_create_site(request.user)
        return bool(request.plans_a_site)

    has_view_permission = has_add_permission = has_change_permission = has_delete_permission = has_module_permission

    def get_object(self, request: HttpRequest, object_id: str, from_field: Any = None) -> Any:
        record = super().get_object(request, object_id, from_field)
        if record is not None and request.method == "POST":
            lock_site(record if isinstance(record, Site) else record.site)
            record = self.model.objects.select_for_update(no_key=True).filter(pk=record.pk).first()
        if record is None:
            raise Http404(_("There is no such record. Someone may have deleted it."))
        enter(request, record if isinstance(record, Site) else record.site)
        return record

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        return [*super().get_fieldsets(request, obj), (None, {"fields": self.hidden_fields(), "classes": ["hidden"]})]

    def hidden_fields(self) -> list[str]:
        return ["version"]

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        if record := context["original"]:
            context |= {"title": context["subtitle"], "subtitle": capfirst(self.opts.verbose_name)}
            context["map_url"] = self.map_url(record) if record.pk else ""
        return super().render_change_form(request, context | {"introduction": self.introduction}, *args, **kwargs)

    def get_action_choices(self, request: HttpRequest, default_choices: Any = None) -> Any:
        return super().get_action_choices(request, [("", str(_("Choose an action")))])

    def map_url(self, record: Any) -> str:
        """Where to see the record on the map, if it has a place."""
        return ""

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        announce_made(request, form)
        form.record(request.user)

    def log_addition(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        """`planner.history` takes the place of Django's log."""

    log_change = log_addition

    def log_deletions(self, request: HttpRequest, queryset: Any) -> Any:
        history.record_deletion(request.user, *queryset)

    @transaction.atomic
    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        record = self.get_object(request, unquote(object_id))
        context = {"record": record, "record_url": links.record_url(record)}
        context |= changes_page(request, history.changes_to(record))
        return TemplateResponse(request, "sitedata/changes.html", self.admin_site.each_context(request) | context)


class SiteRecordAdmin(RecordAdmin):
    """For any model with a `site`."""

    def get_queryset(self, request: HttpRequest) -> models.QuerySet[Any]:
        related = [field.name for field in self.opts.fields if field.is_relation]
        return super().get_queryset(request).filter(site__in=planned_sites(request)).select_related(*related)

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        """Both the lists and autocomplete pass through here."""
        words = " ".join(search_term[:200].split()[:12])  # SQLite refuses a very deep condition
        return super().get_search_results(request, queryset.filter(site=current_site(request)), words)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        # With the site in every link and form of the list, another tab on another site cannot redirect an action.
        query: Any = request.GET.copy()
        query["site"] = str(current_site(request).pk)
        request.GET = query
        context = {"introduction": self.introduction}
        if request.method != "POST":
            return super().changelist_view(request, context)
        with transaction.atomic():
            lock_site(current_site(request))
            return super().changelist_view(request, context)

    def get_preserved_filters(self, request: HttpRequest) -> str:
        """After saving, go back to the list of this record's site."""
        query = QueryDict(mutable=True)
        query["_changelist_filters"] = f"site={current_site(request).pk}"
        return super().get_preserved_filters(request) or query.urlencode()

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        if request.method == "POST" and obj is None:
            lock_site(current_site(request))
        return super().get_form(request, obj, change, **kwargs)

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        dated = [(None, {"fields": ["changed_on"]})] if isinstance(obj, Dated) else []
        return [*super().get_fieldsets(request, obj), *dated]

    def hidden_fields(self) -> list[str]:
        return ["version", "site"]

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        """Offer, and accept, only rows of the same site."""
        if not db_field.is_relation:
            return super().formfield_for_dbfield(db_field, request, **kwargs)
        site = current_site(request)
        if db_field.related_model is Site:
            return db_field.formfield(queryset=Site.objects.filter(pk=site.pk), initial=site, widget=forms.HiddenInput)
        rows = db_field.related_model.objects.filter(site=site)
        if db_field.many_to_many:
            return db_field.formfield(queryset=rows, widget=forms.CheckboxSelectMultiple)
        if db_field.related_model is Calendar:
            words = CalendarAutocomplete(db_field, self.admin_site, site.pk)
            field = db_field.formfield(form_class=CalendarChoice, site=site, queryset=rows, widget=words)
        else:
            field = db_field.formfield(
                queryset=rows, widget=widgets.SiteAutocomplete(db_field, self.admin_site, site.pk)
            )
        field.widget = widgets.WithAddLink(field.widget, db_field.remote_field, self.admin_site, can_add_related=True)
        return field

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Counts and a few names, where Django would list thousands of rows."""
        if refusal := refusal_to_delete(objs):
            return [], {}, set(), [refusal]
        collector = NestedObjects(using="default", origin=objs)
        collector.collect(objs)
        found: dict[Any, Any] = collector.model_objs
        counts = {
            model._meta.verbose_name_plural: len(rows) for model, rows in found.items() if not model._meta.auto_created
        }
        users = sorted(collector.protected, key=str)
        named = [_user_link(record) for record in users[:_MOST_NAMED]]
        if len(users) > _MOST_NAMED:
            named.append(_("and %d more") % (len(users) - _MOST_NAMED))
        return [], counts, set(), named


def _user_link(record: models.Model) -> str:
    kind = capfirst(record._meta.verbose_name)
    if type(record) not in links.TABLES:
        return format_html("{}: {}", kind, record)
    return format_html('{}: <a href="{}">{}</a>', kind, links.record_url(record), record)
