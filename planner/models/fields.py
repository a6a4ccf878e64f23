"""Numbers with a stated range, and other rules that several models share."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

NAME_LENGTH = 200
MAX_COORDINATE = 100_000_000


def finite(value: float) -> None:
    """NaN passes every comparison with a limit, so it needs a test of its own."""
    if not math.isfinite(value):
        raise ValidationError(_("Enter an ordinary number."), code="invalid")


def between(low: float, high: float) -> list[Callable[[Any], None]]:
    return [finite, MinValueValidator(low), MaxValueValidator(high)]


def in_range(model: str, field: str, low: float, high: float) -> models.CheckConstraint:
    """The database's side of `between`. An empty value passes."""
    condition = models.Q(**{f"{field}__range": (low, high)}) | models.Q(**{f"{field}__isnull": True})
    return models.CheckConstraint(condition=condition, name=f"{model}_{field}_range")


def unique_in_site(model: str, field: str = "name") -> models.UniqueConstraint:
    return models.UniqueConstraint(fields=["site", field], name=f"{model}_{field}_unique")


def dates_in_order(model: str) -> models.CheckConstraint:
    return models.CheckConstraint(
        condition=models.Q(end__gte=models.F("start")) | models.Q(end__isnull=True),
        name=f"{model}_dates_in_order",
        violation_error_message=_("The last day is before the first."),
    )
