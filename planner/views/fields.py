"""Form fields that several pages share."""

from __future__ import annotations

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from planner.planning.request import FIRST_DATE, LAST_DATE


class DayField(forms.DateField):
    """A date that a plan can hold."""

    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not FIRST_DATE <= value <= LAST_DATE:
            message = _("Give a date from %(first)s to %(last)s.")
            raise forms.ValidationError(message, params={"first": FIRST_DATE, "last": LAST_DATE})
