"""Choosing a calendar on a form: one of the site's, or words that make one."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.admin.views.autocomplete import AutocompleteJsonView
from django.core.exceptions import ValidationError
from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext as _

from planner import history
from planner.admin.scope import current_site
from planner.admin.widgets import SiteAutocomplete
from planner.calendars.wording import taken_as
from planner.calendars.words import AmbiguousWordsError, rule_from_words, usual_words
from planner.formats.natural import folded
from planner.models import Calendar, Site


class CalendarChoice(forms.ModelChoiceField):
    """Its value is a key, or words. Cleaning words stores their calendar, so clean it within a transaction."""

    def __init__(self, *, site: Site, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.site = site
        self.made: Calendar | None = None

    def to_python(self, value: Any) -> Any:
        if not _is_words(value):
            return super().to_python(value)
        try:
            calendar = Calendar.named(self.site, value)
        except AmbiguousWordsError as error:
            raise ValidationError(str(error)) from None
        if calendar is None:
            raise ValidationError(self.error_messages["invalid_choice"], "invalid_choice")
        if calendar.pk is None:
            calendar.save()
            self.made = calendar
        return calendar


class CalendarAutocomplete(SiteAutocomplete):
    def optgroups(self, name: str, value: Any, attr: Any = None) -> Any:
        groups = super().optgroups(name, value, attr)
        groups[0][1].extend(self.create_option(name, text, _label(text), True, 1) for text in value if _is_words(text))
        return groups


class WithWordsView(AutocompleteJsonView):
    """After the site's calendars, it offers the words that the site has no calendar for."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> JsonResponse:
        self.results: list[dict[str, str]] = []
        response = super().get(request, *args, **kwargs)
        if self.model_admin.model is not Calendar or len(self.results) == self.paginate_by:
            return response  # type: ignore[return-value]
        new = [{"id": words, "text": label} for words, label in new_words(current_site(request), self.term)]
        return JsonResponse({"results": self.results + new, "pagination": {"more": False}})

    def serialize_result(self, obj: Any, to_field_name: str) -> dict[str, str]:
        self.results.append(super().serialize_result(obj, to_field_name))
        return self.results[-1]


def new_words(site: Site, typed: str = "") -> Iterator[tuple[str, str]]:
    """(words, label) of the calendars that can be made from what was typed so far."""
    offered = [words for words in usual_words() if folded(typed) in folded(words)]
    with suppress(AmbiguousWordsError):
        if folded(typed) not in map(folded, offered) and rule_from_words(typed):
            offered.insert(0, " ".join(typed.split()))
    taken = {folded(name) for name in site.calendars.values_list("name", flat=True)}
    return ((words, _label(words)) for words in offered if folded(words) not in taken)


def announce_made(request: HttpRequest, form: forms.BaseForm) -> None:
    """Call once the form is saved: say how its words were taken."""
    for field in form.fields.values():
        if isinstance(field, CalendarChoice) and field.made:
            history.record_change(request.user, field.made)
            messages.info(request, taken_as(field.made.rule))


def _is_words(value: Any) -> bool:
    return isinstance(value, str) and bool(value.strip()) and not value.isdigit()


def _label(words: str) -> str:
    return _("%s (new)") % words
