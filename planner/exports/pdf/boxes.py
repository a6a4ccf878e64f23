"""What a sheet shows beside the box for each value."""

from __future__ import annotations

from django.utils.dateformat import format as format_date
from django.utils.translation import gettext as _

from planner.formats.value_text import Quantity
from planner.models import Site
from planner.schedule import Schedule
from planner.values.expected import Expected, expected_at

ExpectedValues = dict[int, tuple[Expected, ...]]
NOTHING_KNOWN = (Expected(Quantity()),)


def expected_values(schedule: Schedule) -> ExpectedValues:
    """With the last values that the log has now."""
    keys = {reading.instrument_id for _round, reading in schedule.readings()}
    return expected_at(Site(pk=schedule.site_id), keys)


def last_text(expected: Expected) -> str:
    day = expected.last_date and format_date(expected.last_date, _("j M"))
    return f"{expected.last_text} ({day})" if day else ""


def box_text(expected: Expected, of: int) -> str:
    """In the box's corner: the unit, and where there are several quantities, which one."""
    return str(expected.quantity) if of > 1 or not expected.quantity.unit else expected.quantity.unit
