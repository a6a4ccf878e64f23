"""What the user may decide about an import. Each choice settles something that a file can leave open."""

from __future__ import annotations

import codecs
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

DecimalMark = Literal["", "point", "comma"]
DateOrder = Literal["", "day-first", "month-first"]
Units = Literal["", "degrees", "m", "cm", "mm", "ft", "us-ft", "in"]
TimeUnit = Literal["", "seconds", "minutes"]
Station = Literal["", "100ft", "100m", "20m"]


class ImportOptions(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)

    delete_missing: bool = False
    decimal: DecimalMark = ""
    date_order: DateOrder = ""
    encoding: str = Field("", max_length=40)
    tables: dict[str, str] = {}  # sheet -> table; "" leaves the sheet out
    columns: dict[str, dict[str, str]] = {}  # sheet -> heading -> column; "" leaves the column out
    layers: list[str] | None = None
    units: Units = ""
    crs: str = Field("", pattern=r"^((?i:EPSG|ESRI):[0-9]{4,6})?$")
    tolerance_m: float = Field(0.25, ge=0, le=10)
    level_height_m: float = Field(3.0, gt=0, le=1_000)
    snap_m: float = Field(25.0, gt=0, le=1_000)
    office: str = Field("", max_length=200)
    time_unit: TimeUnit = ""  # of reading times that name none
    station: Station = ""  # the length of one, in 12+50
    fill_down: bool = False
    straight_lines: bool = False
    assume: dict[str, str] = {}  # by the key of an assumption

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str) -> str:
        try:
            if name and "name,\n".encode(name).decode(name) and "escape" not in codecs.lookup(name).name:
                return name
        except (LookupError, ValueError):
            pass
        if name:
            raise ValueError("not a known text encoding; try utf-8, cp1250 or mac-roman")
        return name
