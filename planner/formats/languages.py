"""Which language a text is in, and texts that are stored in all of them."""

from __future__ import annotations

import gettext
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache, lru_cache
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.formats import get_format
from pydantic_core import core_schema

from routing.language import Language


def active_language() -> str:
    return translation.get_language() or settings.LANGUAGE_CODE


def speaking(code: str) -> AbstractContextManager[Any]:
    """Makes that language the active one. With no code, the active one stays."""
    return translation.override(code or active_language())


def in_english() -> AbstractContextManager[Any]:
    """For what programs read."""
    return speaking(settings.LANGUAGE_CODE)


def for_routing() -> Language:
    return _for_routing(active_language())


@cache
def _for_routing(code: str) -> Language:
    catalogue = gettext.translation("django", settings.LOCALE_PATHS[0], [translation.to_locale(code)], fallback=True)
    return Language(catalogue, get_format("DECIMAL_SEPARATOR", code), get_format("THOUSAND_SEPARATOR", code))


class Phrase(str):
    """An English text with its translations, for what a plan stores and people of any language read later.

    As a field of a pydantic model it also takes plain text, as earlier releases stored it.
    """

    translations: dict[str, str]

    def __new__(cls, english: str = "", translations: dict[str, str] | None = None) -> Phrase:
        phrase = super().__new__(cls, english)
        phrase.translations = translations or {}
        return phrase

    @classmethod
    def of(cls, say: Callable[[], str]) -> Phrase:
        texts = {}
        for code, _name in settings.LANGUAGES:
            with speaking(code):
                texts[code] = str(say())
        english = texts.pop(settings.LANGUAGE_CODE)
        return cls(english, {code: text for code, text in texts.items() if text != english})

    @property
    def local(self) -> str:
        """In the active language."""
        return self.translations.get(active_language()) or str(self)

    @property
    def spellings(self) -> list[str]:
        """In every language, with the active one first."""
        return [self.local, str(self), *self.translations.values()]

    @classmethod
    def __get_pydantic_core_schema__(cls, *_source: Any) -> core_schema.CoreSchema:
        writing = core_schema.plain_serializer_function_ser_schema(_as_data)
        return core_schema.no_info_plain_validator_function(_from_data, serialization=writing)


@lru_cache(maxsize=1024)
def phrase(wording: str, name: str | None = None) -> Phrase:
    """For a message that is marked with `gettext_noop`, and has no placeholder but `%(name)s`."""
    return Phrase.of(lambda: translation.gettext(wording) % {"name": name})


def _as_data(text: str) -> str | dict[str, str]:
    translations = getattr(text, "translations", None)
    return {"text": str(text), **translations} if translations else str(text)


def _from_data(data: str | dict[str, str]) -> Phrase:
    if isinstance(data, dict):
        return Phrase(data["text"], {code: text for code, text in data.items() if code != "text"})
    return data if isinstance(data, Phrase) else Phrase(data)
