"""Everything that changes a site locks it first, so that what it has read stays true until it commits."""

from django.db.models import F

from planner.models import Site


def lock_site(site: Site) -> None:
    """Wait for others who change this site. A write locks the row on any database, to the commit."""
    Site.objects.filter(pk=site.pk).update(climb_up=F("climb_up"))
