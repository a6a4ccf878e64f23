"""Sorting and matching names as people do."""

from __future__ import annotations

import re
import unicodedata

_NUMBER = re.compile(r"([0-9]+)")


def natural_key(name: str) -> tuple[list[str | int], str]:
    """Puts `Reader 2` before `Reader 10`, whatever the letter case."""
    return [int(part) if index % 2 else part for index, part in enumerate(_NUMBER.split(name.casefold()))], name


def folded(text: str) -> str:
    """Without case or accents, so that `pendulo` matches `Pêndulo`."""
    return "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if not unicodedata.combining(c))
