from __future__ import annotations

from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _

from planner.fieldwork import save_entry
from planner.fieldwork.log import instrument_tagged
from planner.fieldwork.report import dates_fault
from planner.formats.value_text import VALUE_LENGTH
from planner.models import Mark
from planner.models.fields import NAME_LENGTH
from planner.models.fieldwork import REASON_LENGTH
from planner.views.fields import DayField


class _PastDayField(forms.DateField):
    """A log may go back further than a plan can."""

    widget = DayField.widget


class RoundForm(forms.Form):
    date = DayField(required=False)
    reader = forms.CharField(required=False, strip=False)
    read_on = DayField(required=False)


class MarkForm(RoundForm):
    """With no instrument, the action is for the whole round, as it was in the plan that the page showed."""

    date = DayField()
    action = forms.ChoiceField(choices=[(action, action) for action in ("done", "skipped", "undo")])
    instrument = forms.IntegerField(required=False, min_value=1, max_value=2**63 - 1)
    plan = forms.IntegerField(required=False)
    reason = forms.CharField(required=False)


class DatesForm(forms.Form):
    first = _PastDayField(label=_("From"), required=False)
    last = _PastDayField(label=_("To"), required=False)

    def clean(self) -> None:
        dates = [date for name in ("first", "last") if (date := self.cleaned_data.get(name))]
        if dates and (fault := dates_fault(dates[0], dates[-1])):
            self.add_error("last", fault)


class ReportForm(DatesForm):
    first = _PastDayField(label=_("From"))
    last = _PastDayField(label=_("To"))
    short = forms.BooleanField(label=_("Only instruments that are short or have a breach"), required=False)


class LogFilterForm(DatesForm):
    q = forms.CharField(label=_("Tag contains"), required=False)
    only = forms.ChoiceField(label=_("State"), choices=[("", _("any")), *Mark.State.choices], required=False)

    field_order = ("q",)


class EntryForm(forms.Form):
    """Adds to the log, or corrects the entry that it is given."""

    tag = forms.CharField(label=_("Instrument"), widget=forms.TextInput({"list": "tags", "autocomplete": "off"}))
    date = _PastDayField(label=_("Date"))
    time = forms.TimeField(
        label=_("Time (optional)"), required=False, widget=forms.TimeInput({"type": "time", "step": "any"})
    )
    state = forms.ChoiceField(label=_("State"), choices=Mark.State.choices)
    value = forms.CharField(
        label=_("Value (optional)"),
        required=False,
        max_length=VALUE_LENGTH,
        help_text=_("Split several numbers by |."),
        widget=forms.TextInput({"autocomplete": "off"}),
    )
    reader = forms.CharField(
        label=_("Reader (optional)"),
        required=False,
        max_length=NAME_LENGTH,
        widget=forms.TextInput({"list": "readers"}),
    )
    note = forms.CharField(label=_("Note, or reason for a skip"), required=False, max_length=REASON_LENGTH)

    def __init__(self, entry: Mark, data: Any = None, **initial: Any) -> None:
        if entry.pk:
            initial = {name: getattr(entry, name) for name in ("date", "time", "state", "value")}
            initial |= {"tag": entry.instrument.tag, "reader": entry.reader_name, "note": entry.remark}
        super().__init__(data, initial=initial, auto_id="entry_%s")
        self.entry = entry
        self.fields["date"].widget.attrs["max"] = entry.site.today().isoformat()

    def clean_tag(self) -> str:
        tag = str(self.cleaned_data["tag"])
        if (instrument := instrument_tagged(self.entry.site, tag)) is None:
            raise forms.ValidationError(_("This site has no instrument “%(tag)s”."), params={"tag": tag})
        if self.entry.pk and instrument.pk != self.entry.instrument_id:
            self.entry.planned_for = None
        self.entry.instrument = instrument
        return tag

    def save(self, user: User) -> bool:
        """False, with the errors on the form, if nothing was saved."""
        if not self.is_valid():
            return False
        entry, given = self.entry, self.cleaned_data
        entry.date, entry.time, entry.state = given["date"], given["time"], given["state"]
        entry.reader_name, entry.reason, entry.note = given["reader"], "", given["note"]
        if "value" in self.data:
            entry.value = given["value"]
        try:
            save_entry(entry, user)
        except forms.ValidationError as error:
            for field, messages in error.message_dict.items():
                self.add_error(field if field in self.fields else None, " ".join(messages))
        return not self.errors
