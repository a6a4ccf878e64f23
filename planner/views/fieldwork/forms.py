from __future__ import annotations

from django import forms
from django.utils.translation import gettext_lazy as _

from planner.views.fields import DayField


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
