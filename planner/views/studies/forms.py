"""Asking for a study."""

from __future__ import annotations

from datetime import timedelta
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from planner.models import Site
from planner.planning import PlanRequest
from planner.planning.request import MAX_STUDY_DAYS
from planner.schedule import monday_of
from planner.views.dashboard.planning import PlanForm, time_field
from planner.views.fields import DayField


class CrewForm(forms.Form):
    start = PlanForm.base_fields["start"]
    seconds = time_field()

    def __init__(self, site: Site, data: Any = None) -> None:
        super().__init__(data, initial={"start": monday_of(site.today()) + timedelta(weeks=1), "seconds": 60})
        self.fields["start"].help_text = self.fields["seconds"].help_text = ""

    def request(self) -> PlanRequest:
        return PlanRequest(
            study="crew", start=monday_of(self.cleaned_data["start"]), seconds=self.cleaned_data["seconds"]
        )


class SavingsForm(forms.Form):
    first = DayField(label=_("From"))
    last = DayField(label=_("To"))
    seconds = time_field()

    def __init__(self, site: Site, data: Any = None) -> None:
        monday = monday_of(site.today())
        super().__init__(data, initial={"first": monday - timedelta(weeks=4), "last": monday - timedelta(days=1)})
        self.fields["seconds"].help_text = ""

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and not 0 <= (last - first).days < MAX_STUDY_DAYS:
            self.add_error("last", _("Give a day from the first one to a year after it."))

    def request(self) -> PlanRequest:
        first, last, seconds = (self.cleaned_data[name] for name in ("first", "last", "seconds"))
        return PlanRequest(study="savings", start=monday_of(first), from_date=first, to_date=last, seconds=seconds)
