"""The dates from which changes of calendar, type and status hold."""

from __future__ import annotations

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from planner.admin.base import SiteRecordAdmin
from planner.admin.site import admin_site
from planner.models.dated import DELETED, DatedChange


@admin.register(DatedChange, site=admin_site)
class DatedChangeAdmin(SiteRecordAdmin):
    introduction = _(
        "A change of calendar, type or status holds from its date, and earlier days keep their duties. "
        "Correct the date here. Delete a change that only mended a mistake: the old value then never held."
    )
    fields = (("subject", "what"), ("old", "new"), "since")
    readonly_fields = ("subject", "what", "old", "new")
    list_display = ("subject", "what", "old", "new", "since")
    search_fields = ("subject", "old", "new")
    ordering = ("-since", "-pk")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).exclude(field=DELETED)

    def has_add_permission(self, request: Any, obj: Any = None) -> bool:
        return False

    def hidden_fields(self) -> list[str]:
        return ["version"]

    @admin.display(description=_("what changed"))
    def what(self, change: DatedChange) -> str:
        return change.what
