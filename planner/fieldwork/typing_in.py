"""A paper sheet typed in: many entries for one round, saved together."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from typing import NamedTuple

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError

from planner.fieldwork.log import writing
from planner.models import Mark, Site


class Typed(NamedTuple):
    """Read if it has a value or a tick, and skipped if it has a reason. `entry_id` is what it corrects."""

    value: str = ""
    is_read: bool = False
    reason: str = ""
    entry_id: int | None = None

    @property
    def is_blank(self) -> bool:
        return not (self.value.strip("| ") or self.is_read or self.reason)


class SheetError(Exception):
    """Nothing was saved. `faults` has a message for each instrument at fault."""

    def __init__(self, faults: dict[int, str]) -> None:
        self.faults = faults


def save_sheet(
    site: Site, round_date: dt.date, read_on: dt.date, reader: str, rows: Mapping[int, Typed], user: User
) -> list[Mark]:
    """The entries that were added or corrected. A blank row changes nothing, and so does a sheet that is sent twice."""
    saved, faults = [], {}
    with writing(site, rows, user) as log:
        for pk, typed in ((pk, typed) for pk, typed in rows.items() if pk in log.instruments and not typed.is_blank):
            state = Mark.State.SKIPPED if typed.reason else Mark.State.DONE
            own = site.marks.filter(instrument=pk)
            entry = (
                own.filter(pk=typed.entry_id or 0).first() or own.filter(date=read_on, state=state, time=None).first()
            )
            entry = entry or Mark(
                site=site,
                instrument_id=pk,
                date=read_on,
                planned_for=None if read_on == round_date else round_date,
                reader_name=reader,
            )
            entry.state, entry.value = state, typed.value
            entry.reason, entry.note = typed.reason, "" if typed.reason else entry.note
            try:
                saved.append(log.save(entry))
            except ValidationError as error:
                faults[pk] = " ".join(error.messages)
        if faults:
            raise SheetError(faults)
    return saved
