"""Ids for a Problem. The solver quotes them in its reasons, so they read as words."""

from collections.abc import Container
from itertools import count


def unused_name(name: str, taken: Container[str]) -> str:
    return next(free for n in count(1) if (free := name if n == 1 else f"{name} #{n}") not in taken)
