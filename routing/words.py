"""Figures and lists as they read in a sentence."""

from __future__ import annotations

from collections.abc import Iterable


def number(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def counted(count: float, noun: str) -> str:
    """`1 dip meter`, `3 readout boxes`."""
    ending = "" if count == 1 else "es" if noun.endswith(("s", "x", "ch", "sh")) else "s"
    return f"{number(count)} {noun}{ending}"


def minutes(seconds: float) -> str:
    return counted(round(seconds / 60, 2 if seconds < 600 else 1), "minute")


def listed(names: Iterable[str], most: int = 6) -> str:
    """`a, b and c`; a long list ends in `and 12 more`."""
    items = list(dict.fromkeys(names))
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def opening(text: str) -> str:
    return text[:1].upper() + text[1:]
