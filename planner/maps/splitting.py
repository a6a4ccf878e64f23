"""Cutting a gallery in two at a new junction, so that a branch can start there."""

from __future__ import annotations

import math
from bisect import bisect_left
from copy import copy
from itertools import accumulate, count, pairwise

from planner import history
from planner.models import Gallery, Junction
from planner.models.fields import NAME_LENGTH


def split_gallery(gallery: Gallery, junction: Junction, share: float, user: history.Author) -> Gallery:
    """End the gallery at `share` of its length, and return the rest as a new one. Call in a transaction.

    Instruments past the cut move to the new gallery, which is closed on the same days as the old one.
    """
    before, cut_m, bends_kept = (
        history.values_of(gallery),
        share * (gallery.length or 0.0),
        _bends_before(gallery, share),
    )
    rest = copy(gallery)
    rest.pk, rest.name, rest.start, rest.bends = None, _free_name(gallery), junction, gallery.bends[bends_kept:]
    gallery.end, gallery.bends = junction, gallery.bends[:bends_kept]
    if gallery.length_m is not None:
        gallery.length_m, rest.length_m = cut_m, gallery.length_m - cut_m
    gallery.save()
    rest.save(force_insert=True)
    history.record_change(user, gallery, before)
    history.record_change(user, rest)
    for instrument in gallery.instruments.filter(chainage_m__gt=cut_m):
        before = history.values_of(instrument)
        instrument.gallery, instrument.chainage_m = rest, round((instrument.chainage_m or 0.0) - cut_m, 2)
        instrument.save(update_fields=["gallery", "chainage_m"])
        history.record_change(user, instrument, before)
    for absence in gallery.absences.all():
        history.record_change(
            user, rest.absences.create(site=rest.site, start=absence.start, end=absence.end, notes=absence.notes)
        )
    return rest


def _bends_before(gallery: Gallery, share: float) -> int:
    points = gallery.points
    if not points:
        return 0
    axes = 2 if any(point[2] is None for point in points) else 3
    reached = list(accumulate(math.dist(a[:axes], b[:axes]) for a, b in pairwise(points)))  # type: ignore[arg-type]
    return bisect_left(reached[:-1], share * reached[-1])


def _free_name(gallery: Gallery) -> str:
    taken = set(gallery.site.galleries.values_list("name", flat=True))
    candidates = (f"{gallery.name[: NAME_LENGTH - 10]} ({number})" for number in count(2))
    return next(name for name in candidates if name not in taken)
