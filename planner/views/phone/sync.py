"""What the phone page fetches and sends while it has a signal. Pages of earlier releases use these too."""

from __future__ import annotations

import json

from django.core.exceptions import BadRequest
from django.http import HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_http_methods, require_safe

from planner.access import Role, SiteRequest, site_view, visible_reader
from planner.models import Site
from planner.phone.pack import pack
from planner.phone.receiving import Delivery, receive


@site_view(Role.PLANNER, Role.READER)
@require_safe
@never_cache
@gzip_page
def download(request: SiteRequest, site: Site) -> HttpResponse:
    data = pack(site, request.user, visible_reader(request.user, site))
    return JsonResponse(data, json_dumps_params={"separators": (",", ":")})


@site_view(Role.PLANNER, Role.READER)
@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def exchange(request: SiteRequest, site: Site) -> HttpResponse:
    """GET says who is logged in, and the time. POST takes entries, and says which are safe."""
    if request.method != "POST":
        return JsonResponse({"user": request.user.pk, "now": site.now().timestamp(), "csrf": get_token(request)})
    try:
        delivery = Delivery.model_validate(json.loads(request.body))
    except (ValueError, RecursionError):
        raise BadRequest("This is not a delivery of entries.") from None
    return JsonResponse({"safe": receive(site, request.user, delivery)})
