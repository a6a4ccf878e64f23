"""Lengths and times as the pages print them."""

from django import template
from django.utils.translation import gettext as _

from planner.exports.wording import metres
from routing.words import number

register = template.Library()
register.filter(metres)
register.filter(number)


@register.filter
def distance(length: float) -> str:
    """`840 m`, `3.25 km`, `141.3 km`."""
    if round(length) < 1_000:
        return metres(length)
    return f"{length / 1_000:,.{2 if length < 100_000 else 1}f} km"


@register.filter
def duration(seconds: float) -> str:
    """`45 s`, `12 min`, `3 h 05 min`."""
    if round(seconds) < 60:
        return _("%d s") % round(seconds)
    hours, minutes = divmod(round(seconds / 60), 60)
    if not hours:
        return _("%d min") % minutes
    return _("%(hours)d h %(minutes)02d min") % {"hours": hours, "minutes": minutes}
