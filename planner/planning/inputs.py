"""A fingerprint of all that planning reads: telling that nothing changed is much quicker than preparing again."""

from __future__ import annotations

import hashlib
from typing import Any

from django.db.models import Count, Max

from planner.models import Round, Site

# Every other table of a site counts, so that a new one cannot be forgotten.
_NOT_ROW_BY_ROW = {"changes", "feed_links", "jobs", "marks", "memberships", "plans"}
_NOT_ROW_BY_ROW |= {"background", "findings", "receipts", "removals", "subscriptions"}


def fingerprint(site: Site) -> str:
    tables: list[Any] = [Site.objects.filter(pk=site.pk), Round.objects.filter(plan__site=site, locked=True)]
    for relation in Site._meta.related_objects:
        if relation.name not in _NOT_ROW_BY_ROW:
            model: Any = relation.related_model
            tables.append(model.objects.filter(site=site))
            for many in model._meta.many_to_many:
                tables.append(many.remote_field.through.objects.filter(**{f"{many.m2m_field_name()}__site": site}))
    rows = [list(table.order_by("pk").values_list()) for table in tables]
    marks = site.marks.aggregate(Count("pk"), Max("pk"), Max("marked_at"))  # they run to millions
    return hashlib.sha256(repr((site.today(), marks, rows)).encode()).hexdigest()
