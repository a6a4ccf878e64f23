"""Figures and lists as they read in a sentence."""

from __future__ import annotations

from collections.abc import Iterable

from routing.language import current, ngettext
from routing.language import gettext as _


def with_marks(digits: str) -> str:
    """`1,234.5` with the language's own marks, such as `1.234,5`."""
    language = current()
    return digits.translate({ord("."): language.decimal_mark, ord(","): language.thousands_mark})


def figure(value: float, style: str = ",") -> str:
    """`style` is as for `format`."""
    return with_marks(format(value, style))


def number(value: float) -> str:
    return with_marks(f"{value:,.2f}".rstrip("0").rstrip("."))


def counted(count: float, name: str) -> str:
    """`1 dip meter`, `3 readout boxes`."""
    if name.endswith(("s", "x", "ch", "sh")):
        wording = ngettext("%(count)s %(box)s", "%(count)s %(box)ses", count)
    else:
        wording = ngettext("%(count)s %(meter)s", "%(count)s %(meter)ss", count)
    return wording % {"count": number(count), "box": name, "meter": name}


def minutes(seconds: float) -> str:
    count = round(seconds / 60, 2 if seconds < 600 else 1)
    return ngettext("%s minute", "%s minutes", count) % number(count)


def listed(names: Iterable[str], most: int = 6) -> str:
    """`a, b and c`; a long list ends in `and 12 more`."""
    items = list(dict.fromkeys(names))
    if len(items) > most + 1:
        items = [*items[:most], _("%d more") % (len(items) - most)]
    return _(" and ").join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def opening(text: str) -> str:
    return text[:1].upper() + text[1:]


def there_are(count: float) -> str:
    return ngettext("there is %s", "there are %s", count) % number(count) if count else _("there are none")
