"""What problem and plan files share: strict fields, and errors that name the item and the field."""

from __future__ import annotations

import json
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, Field, StrictFloat, StrictInt, StrictStr, ValidationError, model_validator
from pydantic_core import ErrorDetails

from routing import limits

Id = Annotated[StrictStr, Field(min_length=1, max_length=limits.ID_LENGTH)]
Amount = Annotated[StrictFloat, Field(ge=0, le=limits.NUMBER)]
Count = Annotated[StrictInt, Field(ge=0, le=limits.NUMBER)]
Day = Annotated[StrictInt, Field(ge=1)]


class ProblemError(ValueError):
    """A problem or plan that cannot be read. The message names the item and the field."""


class Item(BaseModel):
    """An immutable part of a file."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, populate_by_name=True)


class SpellChecked(Item):
    """Ignores unknown fields, except near misses: a misspelt limit must not quietly become no limit."""

    _spellings: ClassVar[frozenset[str]]

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        cls._spellings = frozenset(field.alias or name for name, field in cls.model_fields.items())

    @model_validator(mode="before")
    @classmethod
    def _refuse_misspelt_fields(cls, data: Any) -> Any:
        if isinstance(data, dict):
            for key in data.keys() - cls._spellings:
                unused = cls._spellings - data.keys()
                if meant := get_close_matches(str(key)[:100].lower(), unused, n=1, cutoff=0.8):
                    raise ValueError(f"unknown field {key!r}; did you mean {meant[0]!r}?")
        return data


class Document(Item):
    """A whole file."""

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """Validate parsed JSON, or raise ProblemError."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise ProblemError(_explain(error.errors(include_url=False)[0], data)) from None

    def to_dict(self) -> dict[str, Any]:
        """The file's JSON, without the fields that are at their default."""
        return self.model_dump(mode="json", by_alias=True, exclude_defaults=True)

    @classmethod
    def read(cls, path: str | Path) -> Self:
        """Read a JSON file, or raise ProblemError with the file's name in front."""
        try:
            return cls.from_dict(_parse(Path(path)))
        except ProblemError as error:
            raise ProblemError(f"{path}: {error}") from None

    def to_json(self) -> str:
        return json.dumps(self.to_dict())

    def write(self, path: str | Path) -> None:
        try:
            Path(path).write_text(self.to_json() + "\n", encoding="utf-8")
        except OSError as error:
            raise ProblemError(f"{path}: cannot be written: {error.strerror}") from None


def _parse(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise ProblemError(f"cannot be read: {error.strerror}") from None
    if len(content) > limits.FILE_BYTES:
        raise ProblemError(f"is larger than the limit of {limits.FILE_BYTES >> 20} MB")
    try:
        return json.loads(content, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise ProblemError(f"is not JSON: {error.msg} at line {error.lineno}, column {error.colno}") from None
    except UnicodeDecodeError as error:
        raise ProblemError(f"is not UTF-8 text (byte {error.start}); save it as UTF-8") from None
    except RecursionError:
        raise ProblemError("is nested too deeply") from None
    except ValueError as error:
        raise ProblemError(str(error)) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise ValueError(f"the field {key!r} is given twice in one object")
        fields[key] = value
    return fields


_PLAIN_WORDS = {
    "missing": "is missing",
    "tuple_type": "should be a list",
    "dict_type": "should be an object",
    "model_type": "should be an object",
}


def _explain(error: ErrorDetails, data: Any) -> str:
    """One line such as `links 'g1', length: should be greater than or equal to 0, not -3`."""
    places: list[str] = []
    for key in error["loc"]:
        if isinstance(key, int) and isinstance(data, list | tuple) and key < len(data):
            data = data[key]
            name = data.get("id") if isinstance(data, dict) else None
            places[-1] += f" {name[:80]!r}" if isinstance(name, str) else f" item {key + 1}"
        elif isinstance(key, str) and not key.startswith("<"):  # "<...>" tags a member of a union
            data = data.get(key) if isinstance(data, dict) else None
            places.append(key)
    message = _PLAIN_WORDS.get(error["type"], error["msg"].removeprefix("Value error, ").removeprefix("Input "))
    if error["type"] == "too_long":
        message = f"has more than the limit of {error['ctx']['max_length']:,} items"
    elif isinstance(error["input"], str | int | float) and error["type"] != "value_error":
        message += f", not {error['input']!r:.80}"
    return f"{', '.join(places)}: {message}" if places else message
