from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from django.utils.translation import ngettext

from planner.models import Instrument
from planner.models.site import SiteRecord
from routing.words import listed


@dataclass(frozen=True)
class Finding:
    """An error leaves some reading impossible; a warning is probably a mistake. Records at fault come first."""

    level: Literal["error", "warning"]
    code: str
    message: str
    records: tuple[SiteRecord, ...] = ()

    @property
    def is_error(self) -> bool:
        return self.level == "error"

    def __str__(self) -> str:
        return self.message


def names(records: Iterable[object]) -> str:
    return listed(f"“{record}”" for record in records)


def instruments_named(instruments: Sequence[Instrument]) -> str:
    return ngettext("instrument %s", "instruments %s", len(instruments)) % names(instruments)
