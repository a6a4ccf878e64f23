from __future__ import annotations

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from planner.planning.request import FIRST_DATE, LAST_DATE


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not FIRST_DATE <= value <= LAST_DATE:
            message = _("Give a date from %(first)s to %(last)s.")
            raise forms.ValidationError(message, params={"first": FIRST_DATE, "last": LAST_DATE})


class RoundForm(forms.Form):
    date = DayField(required=False)
    reader = forms.CharField(required=False, strip=False)


class MarkForm(RoundForm):
    """With no instrument, the action is for the whole round, as it was in the plan that the page showed."""

    date = DayField()
    action = forms.ChoiceField(choices=[(action, action) for action in ("done", "skipped", "undo")])
    instrument = forms.IntegerField(required=False, min_value=1, max_value=2**63 - 1)
    plan = forms.IntegerField(required=False)
    reason = forms.CharField(required=False)


class ReportForm(forms.Form):
    first = DayField(label=_("From"))
    last = DayField(label=_("To"))
    short = forms.BooleanField(label=_("Only instruments that are short"), required=False)

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and last < first:
            self.add_error("last", _("The last day is before the first."))
