"""Serving many people at once. These pages are all Python, so a queue is faster than threads that share the GIL."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any

Context = dict[str, Any]


class Turns:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._last: tuple[Hashable, float, Context] = None, 0.0, {}

    @contextmanager
    def one_at_a_time(self) -> Iterator[None]:
        with self._lock:
            yield

    def shared(self, key: Hashable, asked: float, gather: Callable[[], Context]) -> Context:
        """In a turn: the last context, if its gathering began after this request `asked`. So it is never stale."""
        last_key, began, _ = self._last
        if last_key != key or began <= asked:
            self._last = key, time.monotonic(), gather()
        return self._last[2]
