"""A person's language: the one that they have chosen, or else their browser's."""

from __future__ import annotations

from collections.abc import Callable

from django.conf import settings
from django.contrib.auth.models import AnonymousUser, User
from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.utils.cache import patch_vary_headers

from planner.models import Preference

_Handler = Callable[[HttpRequest], HttpResponse]
_FOR_PROGRAMS = ("/api/", "/feeds/", "/health")


def chosen_language(user: User | AnonymousUser) -> str:
    chosen = Preference.objects.filter(user=user.pk).values_list("language", flat=True)
    return (chosen.first() or "") if user.is_authenticated else ""


def choose_language(user: User, code: str) -> None:
    Preference.objects.update_or_create(user=user, defaults={"language": code})


def language_middleware(get_response: _Handler) -> _Handler:
    """The API is always English. Unlike Django's own middleware, this leaves the thread's language as it found it."""

    def middleware(request: HttpRequest) -> HttpResponse:
        code = settings.LANGUAGE_CODE
        if not request.path_info.startswith(_FOR_PROGRAMS):
            code = chosen_language(request.user) or translation.get_language_from_request(request)
        with translation.override(code):
            response = get_response(request)
        patch_vary_headers(response, ["Accept-Language"])
        response.headers.setdefault("Content-Language", code)
        return response

    return middleware
