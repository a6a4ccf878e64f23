"""Quantities, values and ranges as text. A value keeps its digits as they were typed, with a decimal point."""

from __future__ import annotations

import re
from itertools import zip_longest
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from routing.words import with_marks

MOST_QUANTITIES = 8
VALUE_LENGTH = 200
_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,15}(?:\.[0-9]{0,15})?|\.[0-9]{1,15})(?:[eE][-+]?[0-9]{1,2})?")
_QUANTITY = re.compile(r"(.*?) ?\(([^()]*)\)")


class Quantity(NamedTuple):
    name: str = ""
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.name} ({self.unit})".strip() if self.unit else self.name


def quantities_in(text: str) -> tuple[Quantity, ...]:
    """`x (mm) | y (mm)` is two. A type that names none has one, with no name."""
    parts = [" ".join(part.split()) for part in text.split("|")]
    return tuple(
        Quantity(*found.groups()) if (found := _QUANTITY.fullmatch(part)) else Quantity(part) for part in parts
    )


def valid_quantities(text: str) -> None:
    found = quantities_in(text)
    if len(found) > MOST_QUANTITIES or (len(found) > 1 and (not all(map(str, found)) or len(set(found)) < len(found))):
        message = _("Give up to %d different quantities, split by |, such as: x (mm) | y (mm).")
        raise ValidationError(message % MOST_QUANTITIES)


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def as_value(typed: str) -> str:
    """`12,50 | -3` is `12.50|-3`. A quantity may be left empty. Raises ValidationError."""
    parts = [part.strip().replace(",", ".").replace("\u2212", "-") for part in typed.split("|")]
    for part, original in zip(parts, typed.split("|"), strict=True):
        if part and not is_number(part):
            message = _("“%(text)s” is not a number. Write it like 12.5 or 12,5, with no thousands mark.")
            raise ValidationError(message, params={"text": original.strip()[:40]})
    if len(parts) > MOST_QUANTITIES or len(value := "|".join(parts).rstrip("|")) > VALUE_LENGTH:
        raise ValidationError(_("A value has at most %d numbers.") % MOST_QUANTITIES)
    return value


def parts_of(value: str, count: int = 0) -> list[str]:
    """At least `count` of them."""
    parts = value.split("|") if value else []
    return parts + [""] * (count - len(parts))


def numbers_of(value: str, count: int = 0) -> list[float | None]:
    return [float(part) if is_number(part) else None for part in parts_of(value, count)]


def shown(value: str, quantities: str) -> str:
    """`x 1.20 mm, y -0.35 mm`, or for one quantity `12.50 m`."""
    named = quantities_in(quantities)
    pairs = zip_longest(parts_of(value), named, fillvalue=None)
    return _(", ").join(
        " ".join(filter(None, [one.name if one and len(named) > 1 else "", with_marks(part), one.unit if one else ""]))
        for part, one in pairs
        if part
    )


def range_text(low: str, high: str) -> str:
    low, high = with_marks(low), with_marks(high)
    if low and high:
        return _("%(low)s to %(high)s") % {"low": low, "high": high}
    return _("at least %s") % low if low else _("at most %s") % high if high else ""
