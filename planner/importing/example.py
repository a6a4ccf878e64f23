"""The made-up example and the explanations in the template workbook."""

from __future__ import annotations

import datetime as dt
from typing import Any

from django.utils.translation import gettext_lazy as _

INTRODUCTION = (
    _("Fill in one sheet for each table, then upload this workbook on the site's Import page."),
    _("Only the columns with a dark heading are needed. Sheets that you do not need can stay empty."),
    _("Names tie the tables together, and the drop-downs offer the names that you have typed so far."),
    _("A list in one cell is split by |. This sheet is never imported. The dam below is made up."),
)

ABOUT = {
    "junctions": _("Where galleries meet or end, in metres. One is the office, where every round starts."),
    "galleries": _(
        "Every way between two junctions. Without a length, it is measured from the coordinates. Leave basis empty."
    ),
    "devices": _("What readers carry. Leave the count empty if there are always enough."),
    "calendars": _(
        "Fill in one kind: combinations, readings in a cycle or a period, minimums, or a longest gap alone. "
        "Words such as weekly, monthly or every 45 days need no row here."
    ),
    "instrument_types": _("How long a reading takes, with which device, and how often."),
    "instruments": _(
        "Each stands in a gallery or at a junction. Priority 5 matters most. Only active ones are planned. "
        "Those with the same round go to one reader on one day."
    ),
    "readers": _("By default a reader walks 1.35 m/s for 7 hours, Mon-Fri, and may use all devices."),
    "absences": _("Name a reader, a device or a gallery. With none of them, it is a holiday for all."),
    "alert_levels": _(
        "Between two dates, these types follow a denser calendar too. Yearly makes it a season; no dates keep it ready."
    ),
    "bends": _("The corners of a gallery that is not straight, in order from its start."),
    "settings": _("Only the settings that you list are changed."),
    "readings": _("What was really read or skipped. A column of dates and a column for each tag will do as well."),
}

EXAMPLE: dict[str, list[dict[str, Any]]] = {
    "junctions": [
        {"name": "Office", "x": 0, "y": 0, "elevation": 120, "office": "yes"},
        {"name": "Stair foot", "x": 10, "y": 0, "elevation": 100},
        {"name": "Sump", "x": 150, "y": 20, "elevation": 100},
    ],
    "galleries": [
        {"name": "Main stairs", "from": "Office", "to": "Stair foot", "length_m": 35, "kind": "stairs"},
        {"name": "Drainage gallery", "from": "Stair foot", "to": "Sump"},
    ],
    "devices": [{"name": "dip meter", "count": 2, "weight_kg": 3}],
    "calendars": [
        {"name": "twice a week", "cycle_weeks": 1, "combinations": "Mon Thu | Tue Fri"},
        {"name": "spaced out", "cycle_weeks": 1, "readings": 2, "min_gap_days": 2, "max_gap_days": 5},
        {"name": "most days", "cycle_weeks": 1, "at_least": "Mon-Fri: 4"},
        {"name": "within 91 days", "max_gap_days": 91},
        {"name": "each month", "period": "month", "readings": 1, "max_gap_days": 40},
    ],
    "instrument_types": [
        {
            "name": "piezometer",
            "device": "dip meter",
            "reading_seconds": 150,
            "calendar": "twice a week",
            "quantities": "depth (m)",
        },
        {"name": "weir", "reading_seconds": 90, "calendar": "spaced out", "sample_kg": 0.5},
    ],
    "instruments": [
        {
            "tag": "PZ-001",
            "type": "piezometer",
            "gallery": "Drainage gallery",
            "chainage_m": 42.5,
            "priority": 5,
            "low": "8",
            "high": "14.5",
        },
        {
            "tag": "WE-001",
            "type": "weir",
            "junction": "Sump",
            "calendar": "within 91 days",
            "last_read": dt.date(2024, 11, 4),
        },
    ],
    "readers": [{"name": "Reader 1", "shift_hours": 6, "carry_kg": 7, "work_days": "Mon-Fri", "devices": "dip meter"}],
    "absences": [{"from": dt.date(2027, 3, 1), "to": dt.date(2027, 3, 5), "reader": "Reader 1"}],
    "alert_levels": [
        {
            "name": "high reservoir",
            "from": dt.date(2027, 2, 1),
            "to": dt.date(2027, 2, 28),
            "calendar": "most days",
            "types": "piezometer | weir",
        }
    ],
    "bends": [{"gallery": "Drainage gallery", "x": 90, "y": 0, "elevation": 100}],
    "settings": [{"setting": "time_zone", "value": "America/Sao_Paulo"}, {"setting": "day_start", "value": "07:30"}],
    "readings": [
        {"tag": "PZ-001", "date": dt.date(2024, 11, 4), "time": "09:10", "reader": "Reader 1", "value": "11.20"}
    ],
}
