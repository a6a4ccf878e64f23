"""Lengths, times and counts as pages, files and commands print them."""

from django.utils.translation import gettext as _

from routing.words import figure


def count(number: float) -> str:
    return figure(round(number))


def percent(share: float) -> str:
    return f"{round(100 * share)} %"


def metres(length: float) -> str:
    return figure(length, ",.1f" if 0 < length < 10 else ",.0f") + " m"


def distance(length: float) -> str:
    """`840 m`, `3.25 km`, `141.3 km`."""
    if round(length) < 1_000:
        return metres(length)
    return figure(length / 1_000, ",.2f" if length < 100_000 else ",.1f") + " km"


def duration(seconds: float) -> str:
    """`45 s`, `12 min`, `3 h 05 min`."""
    if round(seconds) < 60:
        return _("%d s") % round(seconds)
    hours, minutes = divmod(round(seconds / 60), 60)
    if not hours:
        return _("%d min") % minutes
    return _("%(hours)s h %(minutes)02d min") % {"hours": count(hours), "minutes": minutes}
