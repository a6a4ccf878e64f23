"""Dates as the active language writes them. A pattern of Django's `date` filter is translated like any text."""

from __future__ import annotations

import datetime as dt

from django.utils.dateformat import format as format_date
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

# Django's own Portuguese gives these a capital letter, which is wrong within a sentence.
_NAMES = (
    *(gettext_noop("January"), gettext_noop("February"), gettext_noop("March"), gettext_noop("April")),
    *(gettext_noop("May"), gettext_noop("June"), gettext_noop("July"), gettext_noop("August")),
    *(gettext_noop("September"), gettext_noop("October"), gettext_noop("November"), gettext_noop("December")),
    *(gettext_noop("Monday"), gettext_noop("Tuesday"), gettext_noop("Wednesday"), gettext_noop("Thursday")),
    *(gettext_noop("Friday"), gettext_noop("Saturday"), gettext_noop("Sunday")),
    *(gettext_noop("Mon"), gettext_noop("Tue"), gettext_noop("Wed"), gettext_noop("Thu")),
    *(gettext_noop("Fri"), gettext_noop("Sat"), gettext_noop("Sun")),
)


def in_figures(value: object) -> str:
    """`2027-01-04`, or `04/01/2027`. Anything but a date is plain text."""
    if not isinstance(value, dt.date):
        return str(value)
    return _("%(year)04d-%(month)02d-%(day)02d") % {"year": value.year, "month": value.month, "day": value.day}


def long_date(date: dt.date) -> str:
    return format_date(date, _("l j F Y"))


def day_name(date: dt.date) -> str:
    return format_date(date, _("l j F"))


def short_date(date: dt.date) -> str:
    return format_date(date, _("D j M"))
