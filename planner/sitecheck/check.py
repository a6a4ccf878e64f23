from __future__ import annotations

from collections.abc import Iterator

from django.utils.translation import gettext as _

from planner.models import Site
from planner.sitecheck import crew, network
from planner.sitecheck.finding import Finding
from planner.sitecheck.site_data import SiteData


def check_site(site: Site) -> list[Finding]:
    """Every finding, errors first. The number of queries does not depend on the site's size."""
    data = SiteData(site)
    rules = (
        _essentials,
        network.unknown_lengths,
        network.tiny_site,
        network.cut_off_parts,
        network.loose_junctions,
        network.chainages,
        network.turning_points,
        crew.devices,
        crew.calendars,
        crew.long_readings,
        crew.long_ways,
        crew.heavy_samples,
        crew.named_rounds,
    )
    return sorted((finding for rule in rules for finding in rule(data)), key=lambda finding: not finding.is_error)


def _essentials(data: SiteData) -> Iterator[Finding]:
    if data.office is None:
        yield Finding("error", "no-office", _("There is no office. Mark the junction where rounds start and end."))
    if not data.instruments:
        yield Finding("warning", "no-instruments", _("There is no active instrument, so a plan would be empty."))
    if not data.readers:
        message = _("There is no reader. Add the people who read the instruments.")
        yield Finding("error" if data.instruments else "warning", "no-readers", message)
