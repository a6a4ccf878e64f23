"""Forms that change a stored plan."""

from __future__ import annotations

from datetime import date, timedelta
from typing import Any

from django import forms
from django.utils.formats import date_format
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from planner.formats.dates import day_name
from planner.formats.natural import natural_key
from planner.models import Absence, Plan, Site
from planner.planning import Move, PlanRequest, WhatIf
from planner.planning.request import REPLANNING_SECONDS
from planner.schedule import monday_of
from planner.views.dashboard.planning import PlanForm, time_field
from planner.views.fields import DayField
from routing.words import listed

_HOLIDAY = "holiday"


def _by_name(rows: Any) -> list[Any]:
    return sorted(rows, key=lambda row: natural_key(row.name))


class _FromPlanForm(forms.Form):
    """A job that builds on a plan, with that plan's options unless they are changed."""

    seconds = time_field()
    even_loads = PlanForm.base_fields["even_loads"]
    short_handed = PlanForm.base_fields["short_handed"]

    def __init__(self, site: Site, plan: Plan, data: Any = None) -> None:
        super().__init__(data, initial=PlanRequest.kept_from(plan))
        self.site, self.plan = site, plan

    def _request(self, **more: Any) -> PlanRequest:
        options = {name: self.cleaned_data[name] for name in ("seconds", "even_loads", "short_handed")}
        return PlanRequest(**PlanRequest.kept_from(self.plan) | options | more)


class ReplanForm(_FromPlanForm):
    out = forms.ChoiceField(label=_("Who or what is out"), required=False)
    start = DayField(label=_("From"), required=False)
    lasts = forms.ChoiceField(
        label=_("For how long"),
        required=False,
        initial="day",
        choices=[
            ("day", _("That one day")),
            ("week", _("The rest of the week")),
            ("date", _("Until a date")),
            ("open", _("Until further notice")),
        ],
    )
    end = DayField(label=_("Last day"), required=False)
    notes = forms.CharField(label=_("Note"), required=False, max_length=500)
    from_date = DayField(label=_("Change the plan from"), help_text=_("Earlier days stay as they are."))

    def __init__(self, site: Site, plan: Plan, data: Any = None) -> None:
        super().__init__(site, plan, data)
        first = max(site.today(), plan.start)
        self.initial.update(start=first, from_date=first, seconds=REPLANNING_SECONDS)
        times = self.fields["seconds"].widget
        times.choices = [(REPLANNING_SECONDS, _("%d seconds") % REPLANNING_SECONDS), *times.choices]
        tables = {
            "reader": (_("Readers"), site.readers.all()),
            "device": (_("One of these devices"), site.devices.all()),
            "gallery": (_("Galleries"), site.galleries.all()),
        }
        self.fields["out"].choices = [  # type: ignore[attr-defined]
            ("", _("Nothing new: use the site's data as it is")),
            (_HOLIDAY, _("Everyone: a holiday")),
            *(
                (label, [(f"{field}:{row.pk}", row.name) for row in _by_name(rows)])
                for field, (label, rows) in tables.items()
            ),
        ]

    def clean_from_date(self) -> date:
        when: date = self.cleaned_data["from_date"]
        if when < self.site.today():
            raise forms.ValidationError(_("That day is past, and stays as it was planned."))
        if when > self.plan.end:
            raise forms.ValidationError(_("This plan ends on %(end)s."), params={"end": date_format(self.plan.end)})
        return when

    def clean(self) -> None:
        data = self.cleaned_data
        if not data.get("out") or self.errors:
            return
        if data["start"] is None:
            self.add_error("start", _("Give the first day."))
        elif data["start"] > self.plan.end:
            self.add_error("start", _("That is after this plan ends."))
        elif data["end"] and data["end"] < data["start"]:
            self.add_error("end", _("The last day is before the first."))
        elif data["lasts"] == "date" and not data["end"]:
            self.add_error("end", _("Give the last day."))
        elif data["lasts"] == "open" and data["out"] == _HOLIDAY:
            self.add_error("lasts", _("A holiday for everyone needs a last day."))

    def absence(self) -> Absence | None:
        """Not saved yet."""
        data = self.cleaned_data
        if not data["out"]:
            return None
        field, _colon, pk = data["out"].partition(":")
        subject = {} if field == _HOLIDAY else {f"{field}_id": int(pk)}
        ends = {"week": monday_of(data["start"]) + timedelta(days=6), "open": Absence.FURTHER_NOTICE}
        end = ends.get(data["lasts"], data["end"] or data["start"])
        return Absence(site=self.site, start=data["start"], end=end, notes=data["notes"], **subject)

    def request(self) -> PlanRequest:
        return self._request(from_date=self.cleaned_data["from_date"])


class WhatIfForm(_FromPlanForm):
    change = forms.ChoiceField(label=_("Change to try"))

    def __init__(self, site: Site, plan: Plan, data: Any = None) -> None:
        super().__init__(site, plan, data)
        self.initial["short_handed"] = True  # so that too few hands show as missed readings, and not as no plan
        self.fields["even_loads"].widget = forms.HiddenInput()
        readers = {"more-reader": WhatIf(extra_readers=1)}
        readers |= {
            f"fewer-reader:{row.pk}": WhatIf(without_readers=(row.name,)) for row in _by_name(site.readers.all())
        }
        devices = {
            f"{word}-device:{row.pk}": WhatIf(devices={row.name: change})
            for row in _by_name(site.devices.exclude(count=None))
            for word, change in (("more", 1), ("fewer", -1))
        }
        self.changes = readers | devices
        self.fields["change"].choices = [  # type: ignore[attr-defined]
            (label, [(key, capfirst(change.describe())) for key, change in changes.items()])
            for label, changes in ((_("Readers"), readers), (_("Devices"), devices))
        ]

    def request(self) -> PlanRequest:
        return self._request(what_if=self.changes[self.cleaned_data["change"]])


class PlannedRoundForm(forms.Form):
    """Names one round of a plan."""

    date = DayField(label=_("Date"))
    reader = forms.CharField(strip=False)


class MoveForm(forms.Form):
    task = forms.ChoiceField(label=_("Move"), required=False)
    to_date = forms.TypedChoiceField(label=_("To day"), coerce=date.fromisoformat)
    to_reader = forms.ChoiceField(label=_("To reader"))

    def __init__(self, site: Site, plan: Plan, when: date, reader: str, tasks: list[str], data: Any = None) -> None:
        super().__init__(data, initial={"to_date": when.isoformat(), "to_reader": reader})
        self.when, self.reader = when, reader
        first = min(when, max(site.today(), plan.start))
        days = [first + timedelta(days=step) for step in range((plan.end - first).days + 1)]
        infos = plan.snapshot.tasks
        readings = [(name, f"{name}: {listed((one.tag for one in infos[name].instruments), 3)}") for name in tasks]
        choices = {
            "task": [("", _("The whole round")), *readings],
            "to_date": [(day.isoformat(), day_name(day)) for day in days],
            "to_reader": [(row.name, row.name) for row in _by_name(site.readers.all())],
        }
        for name, options in choices.items():
            self.fields[name].choices = options  # type: ignore[attr-defined]

    def move(self) -> Move:
        data = self.cleaned_data
        return Move(self.when, self.reader, data["to_date"], data["to_reader"], data["task"] or None)
