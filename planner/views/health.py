"""For a load balancer or a monitor. It needs no login, and tells nothing about any site."""

from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from planner.jobs import broker, workers


@login_not_required
@never_cache
@require_safe
def health(request: HttpRequest) -> JsonResponse:
    """503 without the database. Without a worker or the broker, pages still work: 200, and "degraded"."""
    reachable = broker.reachable()
    try:
        alive = workers.alive().count()
    except Error:
        return JsonResponse({"status": "down", "database": False, "broker": reachable, "workers": 0}, status=503)
    status = "ok" if alive and reachable else "degraded"
    return JsonResponse({"status": status, "database": True, "broker": reachable, "workers": alive})
