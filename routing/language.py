"""The language of the solver's sentences. It is English, unless the program around it names another."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar
from gettext import NullTranslations
from typing import NamedTuple, TypeVar

_T = TypeVar("_T")


class Language(NamedTuple):
    catalogue: NullTranslations = NullTranslations()
    decimal_mark: str = "."
    thousands_mark: str = ","


_ENGLISH = Language()
_inherited: ContextVar[Language | None] = ContextVar("language", default=None)
_source: Callable[[], Language] = lambda: _ENGLISH  # noqa: E731


def take_from(source: Callable[[], Language]) -> None:
    """`source` gives the language of the calling thread."""
    global _source
    _source = source


def current() -> Language:
    return _inherited.get() or _source()


def in_this_language(work: Callable[[], _T]) -> Callable[[], _T]:
    """For another thread to run."""
    language = current()

    def run() -> _T:
        token = _inherited.set(language)
        try:
            return work()
        finally:
            _inherited.reset(token)

    return run


def gettext(message: str) -> str:
    return current().catalogue.gettext(message)


def ngettext(one: str, several: str, count: float) -> str:
    return current().catalogue.ngettext(one, several, int(count) if count % 1 == 0 else 2)
