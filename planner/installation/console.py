"""What goes to a terminal, a pipe or a log."""

import errno
import io
import logging
import os
import sys
from collections.abc import Callable
from typing import Any


def make_output_safe() -> None:
    """A letter that the output cannot hold becomes an escape. If a pipe closes, the command still finishes its work."""
    for name in "stdout", "stderr":
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
            setattr(sys, name, _OutlivingPipe(stream))


class _OutlivingPipe:
    def __init__(self, stream: io.TextIOWrapper) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, output: Callable[[], object]) -> None:
        try:
            output()
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second is how Windows says it
                raise
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())


class RefusalsInOneLine(logging.Filter):
    """A refused request is no fault of ours, so its traceback says nothing."""

    def filter(self, record: logging.LogRecord) -> bool:
        if record.name.startswith("django.security") or 400 <= getattr(record, "status_code", 0) < 500:
            record.exc_info = record.exc_text = None
        return True
