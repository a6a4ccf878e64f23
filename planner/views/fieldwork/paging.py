"""Long lists in pages. A page may hold several lists, each with its own name in the address."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest


def page_of(
    request: HttpRequest, rows: Sequence[Any] | QuerySet[Any], anchor: str, name: str = "page", size: int = 200
) -> Page[Any]:
    """For `fieldwork/pages.html`. Its links lead back to the list's `anchor`."""
    page = Paginator(rows, size).get_page(request.GET.get(name))
    for link, number in (("previous_url", page.number - 1), ("next_url", page.number + 1)):
        query = request.GET.copy()
        query[name] = str(number)
        setattr(page, link, f"?{query.urlencode()}#{anchor}")
    return page
