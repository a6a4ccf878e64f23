"""A fingerprint of all that planning reads: telling that nothing changed is much quicker than preparing again."""

from __future__ import annotations

import hashlib

from django.db.models import Count, Max

from planner.models import AlertLevel, Reader, Round, Site


def fingerprint(site: Site) -> str:
    tables = [
        Site.objects.filter(pk=site.pk),
        *(site.junctions, site.galleries, site.devices, site.calendars, site.instrument_types, site.instruments),
        *(site.readers, site.absences, site.alert_levels, site.publications),
        Reader.devices.through.objects.filter(reader__site=site),
        AlertLevel.types.through.objects.filter(alertlevel__site=site),
        Round.objects.filter(plan__site=site, locked=True),
    ]
    rows = [list(table.order_by("pk").values_list()) for table in tables]  # type: ignore[attr-defined]
    # Marks run to millions, but are only ever added and deleted.
    marks = site.marks.aggregate(Count("pk"), Max("pk"))
    return hashlib.sha256(repr((site.today(), marks, rows)).encode()).hexdigest()
