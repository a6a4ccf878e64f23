"""Request bodies, refused early where no table could hold them."""

import json
import math
import re
from collections.abc import Iterable, Mapping
from typing import IO, Any, TypeVar

import pydantic
from django.conf import settings
from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError, ValidationError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import JSONParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request
from rest_framework.settings import api_settings

_M = TypeVar("_M", bound=pydantic.BaseModel)
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class BoundedJSONParser(JSONParser):
    """`RequestLimitsMiddleware` has already bounded the size."""

    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Mapping[str, Any] | None = None) -> Any:
        return read_object(stream.read())


class AnyAccept(DefaultContentNegotiation):
    """The address decides the format, so `Accept: application/pdf` must not refuse a PDF or its error."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        first = next(iter(renderers))
        return first, first.media_type


def read_object(text: str | bytes) -> dict[str, Any]:
    try:
        data = json.loads(text)
    except RecursionError:
        raise _too_deep() from None
    except ValueError as error:
        raise ParseError(_("This is not JSON: %(cause)s") % {"cause": error}) from None
    if not isinstance(data, dict):
        raise ParseError(_("Send one JSON object."))
    for field, value in data.items():
        _check("", field, 1)
        _check(field, value, 1)
    return data


def read_model(model: type[_M], data: Any) -> _M:
    """Strictly, so that `true` is not taken for a number, nor a number for a date."""
    try:
        return model.model_validate_json(json.dumps(data), strict=True)
    except pydantic.ValidationError as error:
        messages: dict[str, Any] = {}
        for fault in error.errors():
            field = ".".join(map(str, fault["loc"])) or api_settings.NON_FIELD_ERRORS_KEY
            messages.setdefault(field, []).append(fault["msg"].removeprefix("Value error, "))
        raise ValidationError(messages) from None


def _check(field: str, value: Any, depth: int) -> None:
    if isinstance(value, dict | list):
        if depth >= settings.MAX_JSON_DEPTH:
            raise _too_deep()
        for part in [*value, *value.values()] if isinstance(value, dict) else value:
            _check(field, part, depth + 1)
    elif isinstance(value, float) and not math.isfinite(value):
        raise ValidationError({field: [_("Give an ordinary number, not NaN or infinity.")]})
    elif isinstance(value, str) and _UNSTORABLE.search(value):
        message = _("The text holds a null character or half of a surrogate pair.")
        raise ValidationError({field: [message]} if field else [message])


def _too_deep() -> ParseError:
    return ParseError(_("The JSON is nested deeper than the limit of %(depth)d.") % {"depth": settings.MAX_JSON_DEPTH})
