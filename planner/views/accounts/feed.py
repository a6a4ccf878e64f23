"""Published rounds for calendar programs, which cannot log in."""

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from planner.access import role_of, visible_reader
from planner.accounts.tokens import redeem
from planner.exports import calendar_feed
from planner.models.access import FeedLink


@login_not_required
@require_safe
def feed(request: HttpRequest, key: str) -> HttpResponse:
    """The link shows no more than its owner may see today."""
    link = redeem(FeedLink, key)
    if link is None or role_of(link.user, link.site) is None:
        raise Http404
    reader = visible_reader(link.user, link.site, link.reader.name if link.reader else None)
    return HttpResponse(calendar_feed(link.site, reader, link.site.today()), "text/calendar; charset=utf-8")
