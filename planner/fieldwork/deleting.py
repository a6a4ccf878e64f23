"""What the log keeps from being deleted."""

from __future__ import annotations

from collections.abc import Iterable

from django.db import models
from django.utils.translation import gettext

from planner.models import Instrument
from planner.models.fieldwork import Mark
from routing.words import listed


def refusal_to_delete(records: Iterable[models.Model]) -> str:
    """Why these must stay, if they must: an instrument with readings on record is retired, not deleted."""
    instruments = [record for record in records if isinstance(record, Instrument)]
    if not instruments:
        return ""
    marked = set(Mark.objects.filter(site=instruments[0].site_id).values_list("instrument", flat=True).distinct())
    kept = [f"“{instrument}”" for instrument in instruments if instrument.pk in marked]
    message = gettext("Readings of %s are on record for the regulator. Set the status to “retired” instead.")
    return message % listed(kept) if kept else ""
