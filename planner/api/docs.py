"""The API's own reference."""

from functools import cache
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response


@extend_schema(exclude=True)
@api_view(["GET"])
def schema(request: Request) -> Response:
    return Response(_generate())


@cache
def _generate() -> dict[str, Any]:
    """It takes about a second, and is the same for everyone."""
    return SchemaGenerator().get_schema(public=True)


@require_safe
def reference(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")


@login_not_required
@csrf_exempt
def unknown(request: HttpRequest, **_rest: Any) -> HttpResponse:
    """Also stops the redirect to a closing slash, which clients follow by turning a POST into a GET."""
    detail = _("There is no such address. Each one ends with a slash, and /api/docs/ lists them.")
    return JsonResponse({"detail": detail}, status=404)
