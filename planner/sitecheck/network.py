"""Checks of the galleries, and of where the instruments stand in them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planner.models import Gallery, Instrument
from planner.sitecheck.finding import Finding, instruments_named, names
from planner.sitecheck.site_data import SiteData
from routing.words import number

CHAINAGE_SLACK_M = 0.1  # registers round their chainages
_SMALLEST_SITE_M = 10.0


@dataclass
class _Part:
    """Junctions that lie together and share one fault: there is no way in, or no way out."""

    trap: bool = False
    galleries: list[Gallery] = field(default_factory=list)
    one_ways: list[Gallery] = field(default_factory=list)
    instruments: list[Instrument] = field(default_factory=list)


def unknown_lengths(data: SiteData) -> Iterator[Finding]:
    if galleries := [gallery for gallery in data.galleries.values() if gallery.length is None]:
        message = ngettext(
            "Gallery %s has no length. Give its length, or coordinates for both of its ends.",
            "Galleries %s have no length. Give their lengths, or coordinates for their ends.",
            len(galleries),
        )
        yield Finding("error", "no-length", message % names(galleries), tuple(galleries))


def tiny_site(data: SiteData) -> Iterator[Finding]:
    lengths = [gallery.length for gallery in data.galleries.values()]
    if None not in lengths and 0 < (total := sum(filter(None, lengths))) < _SMALLEST_SITE_M:
        message = _("All galleries together are %s m long. Were they imported in the wrong units?")
        yield Finding("warning", "tiny-site", message % number(total), tuple(data.galleries.values()))


def cut_off_parts(data: SiteData) -> Iterator[Finding]:
    for part in _parts(data):
        if part.galleries or part.instruments:
            with_work = list(dict.fromkeys(one.gallery or one.junction for one in part.instruments))
            places = [place for place in dict.fromkeys([*with_work, *part.galleries]) if place]
            yield Finding(
                "error" if part.instruments else "warning",
                "no-way-back" if part.trap else "unreachable",
                " ".join(_explain(part, names(places))),
                tuple(dict.fromkeys([*part.one_ways, *places, *part.instruments])),
            )


def loose_junctions(data: SiteData) -> Iterator[Finding]:
    used = {end for gallery in data.galleries.values() for end in (gallery.start_id, gallery.end_id)}
    used |= {instrument.junction_id or 0 for instrument in data.instruments}
    if loose := [junction for pk, junction in data.junctions.items() if pk not in used and not junction.office]:
        message = ngettext(
            "No gallery meets junction %s. Join it to the others, or delete it.",
            "No gallery meets junctions %s. Join them to the others, or delete them.",
            len(loose),
        )
        yield Finding("warning", "loose-junction", message % names(loose), tuple(loose))


def chainages(data: SiteData) -> Iterator[Finding]:
    lengths = {pk: gallery.length for pk, gallery in data.galleries.items()}
    for instrument in data.instruments:
        gallery, chainage = instrument.gallery, instrument.chainage_m or 0.0
        length = lengths.get(instrument.gallery_id)
        if gallery and length is not None and chainage > length + CHAINAGE_SLACK_M:
            message = _(
                "Instrument “%(tag)s” is at chainage %(chainage)s m, past the end of gallery “%(gallery)s”, "
                "which is %(length)s m long. Correct the chainage, the gallery or its length."
            ) % {"tag": instrument, "chainage": number(chainage), "gallery": gallery, "length": number(length)}
            yield Finding("warning", "chainage", message, (instrument, gallery))


def _parts(data: SiteData) -> list[_Part]:
    trap_at = _faults(data)
    if not trap_at:
        return []
    from scipy.cluster.hierarchy import DisjointSet  # slow to load, and most sites never need it

    together = DisjointSet(trap_at)
    for gallery in data.galleries.values():
        if gallery.start_id in trap_at and trap_at[gallery.start_id] == trap_at.get(gallery.end_id):
            together.merge(gallery.start_id, gallery.end_id)
    parts: dict[int, _Part] = defaultdict(_Part)
    at_junction = {pk: parts[together[pk]] for pk in trap_at}
    for pk, part in at_junction.items():
        part.trap = trap_at[pk]
    at_gallery = {}
    for pk, gallery in data.galleries.items():
        first, last = at_junction.get(gallery.start_id), at_junction.get(gallery.end_id)
        if owner := first or last:
            at_gallery[pk] = owner
            owner.galleries.append(gallery)
            if first is not last:
                owner.one_ways.append(gallery)
    for one in data.instruments:
        if owner := at_gallery.get(one.gallery_id or 0) or at_junction.get(one.junction_id or 0):
            owner.instruments.append(one)
    return list(parts.values())


def turning_points(data: SiteData) -> Iterator[Finding]:
    for gallery, instruments in data.without_chainages.items():
        message = _(
            "“%(gallery)s” is walked end to end, because no chainage is given for %(instruments)s. "
            "With chainages, readers can turn back at the last instrument."
        ) % {"gallery": gallery, "instruments": instruments_named(instruments)}
        yield Finding("warning", "no-turning-point", message, (gallery, *instruments))


def _faults(data: SiteData) -> dict[int, bool]:
    """The junctions that no round can pass: True where one can get there but not back."""
    network, faults = data.network, {}
    if network is not None:
        for pk in data.junctions:
            node = network.problem.nodes.get(str(pk))
            if node is None or math.isinf(network.outward[node]):
                faults[pk] = False
            elif math.isinf(network.homeward[node]):
                faults[pk] = True
    return faults


def _explain(part: _Part, places: str) -> Iterator[str]:
    if part.trap:
        yield _("There is no way back to the office from %s.") % places
    else:
        yield _("There is no way from the office to %s.") % places
    if part.instruments:
        yield _("So %s cannot be read.") % instruments_named(part.instruments)
    if not part.one_ways:
        yield _("No gallery joins this part to the rest: add the one that is missing.")
        return
    facts = {"galleries": names(part.one_ways), "way": _("only in") if part.trap else _("only out")}
    yield (
        ngettext(
            "One-way gallery %(galleries)s leads %(way)s: make it two-way, or add another gallery.",
            "One-way galleries %(galleries)s lead %(way)s: make one of them two-way, or add another gallery.",
            len(part.one_ways),
        )
        % facts
    )
