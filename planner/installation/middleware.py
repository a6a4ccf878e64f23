"""Guards that every request passes."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.cache import patch_cache_control
from django.utils.translation import gettext as _

_Handler = Callable[[HttpRequest], HttpResponse]


class RequestLimitsMiddleware:
    """Refuses a request by its head alone, before anything reads the body."""

    def __init__(self, get_response: _Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        is_upload = request.content_type == "multipart/form-data"
        limit = settings.MAX_UPLOAD_BYTES if is_upload else settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        length = request.META.get("CONTENT_LENGTH", "")
        if str(length).isdecimal() and int(length) > limit:
            message = _("The request is larger than the limit of %(size)d MB.") % {"size": limit >> 20}
            return _refusal(request, message, 413)
        # PostgreSQL cannot compare text that holds a null character, so no view may be handed one.
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            return _refusal(request, _("The address holds a null character."), 400)
        return self.get_response(request)


def _refusal(request: HttpRequest, message: str, status: int) -> HttpResponse:
    if request.path_info.startswith("/api/"):
        return JsonResponse({"detail": message}, status=status)
    return HttpResponse(message, status=status, content_type="text/plain; charset=utf-8")


def private_responses(get_response: _Handler) -> _Handler:
    """Keeps a dam's layout out of caches that several people share."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if not response.has_header("Cache-Control"):
            patch_cache_control(response, private=True, no_cache=True)
        return response

    return middleware
