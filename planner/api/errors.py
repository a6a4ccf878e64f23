"""Every refusal has one shape: a sentence, and the messages for each field at fault."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, SuspiciousOperation
from django.core.exceptions import ValidationError as ModelError
from django.db import IntegrityError
from django.db.models import RestrictedError
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.exceptions import APIException, ParseError, Throttled, ValidationError
from rest_framework.response import Response
from rest_framework.views import exception_handler

from planner.exports import ExportError
from planner.jobs import TooManyJobs
from planner.planning import PlanningError
from planner.schedule import ScheduleError

_GENERAL = "non_field_errors"
_USERS_NAMED = 5


class ErrorSerializer(serializers.Serializer[Any]):
    detail = serializers.CharField(help_text="What is wrong, in plain words.")
    messages = serializers.DictField(
        child=serializers.ListField(child=serializers.CharField()),
        required=False,
        help_text="With status 400: the messages for each field, and under `non_field_errors` for the whole.",
    )


class Conflict(APIException):
    status_code = 409


class Stale(APIException):
    status_code = 412


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    error = _for_api(error)
    response = exception_handler(error, context)
    if response and isinstance(error, ValidationError):
        by_field = error.detail if isinstance(error.detail, dict) else {_GENERAL: error.detail}
        messages = {field: list(_texts(detail)) for field, detail in by_field.items()}
        lines = [text if field == _GENERAL else f"{field}: {text}" for field in messages for text in messages[field]]
        response.data = {"detail": " ".join(lines), "messages": messages}
    return response


def _for_api(error: Exception) -> Exception:
    """The rules raise their own errors, since pages and commands call them too."""
    match error:
        case TooManyJobs():
            return Throttled(detail=str(error))
        case PlanningError():
            return ValidationError(error.reasons)
        case ScheduleError() | ExportError():
            return ValidationError(str(error))
        case ModelError():
            found = error.message_dict if hasattr(error, "error_dict") else {_GENERAL: error.messages}
            return ValidationError({_GENERAL if key == NON_FIELD_ERRORS else key: found[key] for key in found})
        case RestrictedError():
            users = sorted(f"{record._meta.verbose_name} “{record}”" for record in error.restricted_objects)
            facts = {"count": len(users), "users": ", ".join(users[:_USERS_NAMED])}
            return Conflict(_("This record is still in use by %(count)d more, such as %(users)s.") % facts)
        case IntegrityError():
            return Conflict(_("Someone changed this site at the same moment. Nothing was saved; try again."))
        case SuspiciousOperation():
            return ParseError(_("The request has more files, fields or text than the limits allow."))
    return error


def _texts(detail: Any) -> Iterator[str]:
    if isinstance(detail, dict):
        for key, part in detail.items():
            yield from (f"{key}: {text}" for text in _texts(part))
    elif isinstance(detail, list):
        for part in detail:
            yield from _texts(part)
    else:
        yield str(detail)
