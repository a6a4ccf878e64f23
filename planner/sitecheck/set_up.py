"""How far a new site has come."""

from __future__ import annotations

from collections.abc import Sequence

from django.db.models import Q, QuerySet

from planner.models import Gallery, Site
from planner.sitecheck.finding import Finding

STEPS = ("instruments", "ways", "office", "readers", "check", "plan")


def unmeasured(site: Site) -> QuerySet[Gallery]:
    return site.galleries.filter(Q(start__x=None) | Q(end__x=None), length_m=None)


def steps_done(site: Site, findings: Sequence[Finding]) -> dict[str, bool]:
    done = _given(site)
    done["check"] = all(done.values()) and not any(finding.is_error for finding in findings)
    return done | {"plan": site.plans.filter(what_if=False).exists()}


def is_incomplete(site: Site) -> bool:
    """It has no plan yet, and lacks something that one needs."""
    return not (site.plans.exists() or all(_given(site).values()))


def _given(site: Site) -> dict[str, bool]:
    return {
        "instruments": site.instruments.exists(),
        "ways": site.galleries.exists() and not unmeasured(site).exists(),
        "office": site.junctions.filter(office=True).exists(),
        "readers": site.readers.exists(),
    }
