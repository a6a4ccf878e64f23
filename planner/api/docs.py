"""The API's own reference."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe
from drf_spectacular.views import SpectacularJSONAPIView

schema = SpectacularJSONAPIView.as_view()


@require_safe
def reference(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")


@login_not_required
@csrf_exempt
def unknown(request: HttpRequest, **_rest: Any) -> HttpResponse:
    """Also stops the redirect to a closing slash, which clients follow by turning a POST into a GET."""
    detail = _("There is no such address. Each one ends with a slash, and /api/docs/ lists them.")
    return JsonResponse({"detail": detail}, status=404)
