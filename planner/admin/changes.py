"""The history of a site or of one record, ready to show."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.db.models import Model, Q, QuerySet
from django.http import HttpRequest

from planner import history
from planner.admin import links
from planner.models.history import Change
from planner.models.site import Site

_TABLES: tuple[type[Model], ...] = (Site, *links.TABLES)
_MODELS = {str(model._meta.model_name): model for model in _TABLES}


class ChangeRow(NamedTuple):
    change: Change
    kind: str
    url: str
    details: list[tuple[str, str, str]]


def changes_page(request: HttpRequest, changes: QuerySet[Change]) -> dict[str, Any]:
    search = request.GET.get("q", "").strip()[:200]
    if search:
        changes = changes.filter(Q(subject__icontains=search) | Q(user_name__icontains=search))
    page = Paginator(changes, 50).get_page(request.GET.get("page"))
    return {"page": page, "rows": change_rows(page), "search": search}


def change_rows(changes: Iterable[Change]) -> list[ChangeRow]:
    """Only records that still exist are linked."""
    changes = list(changes)
    urls: dict[tuple[str, int | None], str] = {}
    for table in {change.table for change in changes} & _MODELS.keys():
        wanted = [change.record_id for change in changes if change.table == table]
        urls |= {(table, row.pk): links.record_url(row) for row in _MODELS[table]._base_manager.filter(pk__in=wanted)}
    rows = []
    for change in changes:
        model = _MODELS.get(change.table)
        kind = str(model._meta.verbose_name) if model else ""
        details = history.labelled(model, change.details) if model else change.details
        rows.append(ChangeRow(change, kind, urls.get((change.table, change.record_id), ""), details))
    return rows
