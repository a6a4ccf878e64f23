"""The log as a stream of changes, from which another program can fetch each once."""

from __future__ import annotations

import re
from collections import defaultdict
from datetime import datetime
from typing import NamedTuple

from django.db.models import Q

from planner.models import Change, Mark, Removal, Site

START = "0-0"
CURSOR = re.compile(r"^[0-9]{1,18}-[0-9]{1,18}$")


class Correction(NamedTuple):
    at: datetime
    by: str
    field: str
    old: str
    new: str


class Changes(NamedTuple):
    """An entry that changes again comes again, under the same id."""

    entries: list[Mark]
    removed: list[Removal]
    cursor: str
    more: bool


def changes_since(site: Site, cursor: str, most: int) -> Changes:
    """Call within one snapshot of the database."""
    serial, key = map(int, cursor.split("-"))
    later = site.marks.filter(Q(serial__gt=serial) | Q(pk__gt=key), serial__gte=serial).order_by("serial", "pk")
    gone = site.removals.filter(Q(serial__gt=serial) | Q(entry_id__gt=key), serial__gte=serial)
    found: dict[tuple[int, int], Mark | Removal] = {
        (one.serial, one.pk): one for one in later.prefetch_related("instrument")[: most + 1]
    }
    found |= {(one.serial, one.entry_id): one for one in gone.order_by("serial", "entry_id")[: most + 1]}
    places = sorted(found)[:most]
    taken = [found[place] for place in places]
    return Changes(
        [one for one in taken if isinstance(one, Mark)],
        [one for one in taken if isinstance(one, Removal)],
        "{}-{}".format(*places[-1]) if places else cursor,
        len(found) > most,
    )


def corrections_of(site: Site, entry_ids: list[int]) -> dict[int | None, list[Correction]]:
    """By entry, the oldest first."""
    found: dict[int | None, list[Correction]] = defaultdict(list)
    edits = site.changes.filter(table="mark", record_id__in=entry_ids, action=Change.Action.CHANGED)
    for change in edits.order_by("pk"):
        found[change.record_id] += [Correction(change.made_at, change.user_name, *row) for row in change.details]
    return found
