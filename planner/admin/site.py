"""The admin as a whole: who may enter, and the way back to the application's own login and pages."""

from __future__ import annotations

from typing import Any

from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _

from planner.access import can_create_site
from planner.admin import links
from planner.admin.calendar_choice import WithWordsView
from planner.admin.scope import planned_sites
from planner.models import DatedChange


class PlannerAdminSite(admin.AdminSite):
    site_header = site_title = "Damrounds"
    index_title = _("Administration")
    empty_value_display = "–"
    final_catch_all_view = False

    def has_permission(self, request: HttpRequest) -> bool:
        return can_create_site(request.user)

    def admin_view(self, view: Any, cacheable: bool = False) -> Any:
        guarded = super().admin_view(view, cacheable)

        def refuse_others(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            if not request.user.is_authenticated:
                return redirect_to_login(request.get_full_path())
            if not self.has_permission(request):
                raise PermissionDenied(_("Only a site's planners can change its data."))
            return guarded(request, *args, **kwargs)

        return refuse_others

    @method_decorator(login_not_required)
    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        """There is one login page, so that there is one place where guessing is throttled."""
        if request.user.is_authenticated:
            return redirect("admin:index")
        return redirect_to_login(request.GET.get("next") or reverse("admin:index"))

    def password_change(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return redirect("password-change")

    password_change_done = password_change

    def autocomplete_view(self, request: HttpRequest) -> Any:
        return WithWordsView.as_view(admin_site=self)(request)

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        site = getattr(request, "site", None)
        return super().each_context(request) | {"menu": links.menu(site, request.path) if site else []}

    def index(self, request: HttpRequest, extra_context: Any = None) -> TemplateResponse:
        """The user's sites and, for a superuser, the tables that belong to no site."""
        of_a_site = {*links.TABLES, DatedChange, planned_sites(request).model}
        others = [row for app in self.get_app_list(request) for row in app["models"] if row["model"] not in of_a_site]
        context = {"title": self.index_title, "sites": planned_sites(request), "other_tables": others}
        return TemplateResponse(request, "admin/index.html", self.each_context(request) | context)

    def app_index(self, request: HttpRequest, app_label: str, extra_context: Any = None) -> TemplateResponse:
        return self.index(request)

    def get_urls(self) -> list[Any]:
        # "View on site" looks up any object by its key, whoever asks.
        return [url for url in super().get_urls() if getattr(url, "name", None) != "view_on_site"]


admin_site = PlannerAdminSite(name="admin")
