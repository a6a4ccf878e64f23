"""Where a user starts."""

from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from planner.access import STAFF, UserRequest, can_create_site, sites_for
from planner.models import Instrument, Publication, Reader


@require_safe
def home(request: UserRequest) -> HttpResponse:
    """Someone with one site goes straight to it."""
    first_two = list(sites_for(request.user).values_list("pk", flat=True)[:2])
    return redirect("week", first_two[0]) if len(first_two) == 1 else redirect("sites")


@require_safe
def sites(request: UserRequest) -> HttpResponse:
    last_week = Publication.objects.filter(site=OuterRef("pk")).order_by("-monday").values("monday")[:1]
    context = {
        "sites": sites_for(request.user).annotate(
            instrument_count=_count(Instrument.objects.filter(status=Instrument.Status.ACTIVE)),
            reader_count=_count(Reader.objects.all()),
            last_published=Subquery(last_week),
        ),
        "seen_whole": set(sites_for(request.user, *STAFF).values_list("pk", flat=True)),
        "can_create": can_create_site(request.user),
    }
    return render(request, "dashboard/sites.html", context)


def _count(records: QuerySet[Instrument] | QuerySet[Reader]) -> Subquery:
    return Subquery(records.filter(site=OuterRef("pk")).order_by().values("site").annotate(n=Count("pk")).values("n"))
