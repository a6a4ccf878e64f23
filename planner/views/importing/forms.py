"""The preview's choices, to and from `ImportOptions`."""

from __future__ import annotations

import json
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _
from pydantic import ValidationError

from planner.importing import ImportOptions, Report
from planner.importing.report import Heading, SheetUse
from planner.importing.schema import TABLES

Choice = tuple[str, str]
_FROM_FILE = ("", _("As the file shows"))
_LEAVE_OUT = ("", _("Leave out"))


class OptionsForm(forms.Form):
    """An empty field leaves its option at the default. `ImportOptions` holds the ranges."""

    delete_missing = forms.BooleanField(
        label=_("Delete records that these tables do not list"),
        required=False,
        help_text=_("Tables that you have not uploaded are left alone."),
    )
    decimal = forms.ChoiceField(
        label=_("Decimal mark"),
        required=False,
        choices=[_FROM_FILE, ("point", _("Point: 1,250.5")), ("comma", _("Comma: 1.250,5"))],
    )
    date_order = forms.ChoiceField(
        label=_("Date order"),
        required=False,
        choices=[_FROM_FILE, ("day-first", _("Day first: 31/01/2027")), ("month-first", _("Month first: 01/31/2027"))],
    )
    encoding = forms.CharField(
        label=_("Text encoding"), required=False, help_text=_("Seldom needed. For example cp1250.")
    )
    snap_m = forms.FloatField(
        label=_("Instrument to gallery, at most (m)"), required=False, help_text=_("For those with only coordinates.")
    )
    crs = forms.CharField(
        label=_("The site's grid"),
        required=False,
        help_text=_("A code such as EPSG:31982. If empty, longitude and latitude become UTM."),
    )
    units = forms.ChoiceField(
        label=_("Units"),
        required=False,
        choices=[
            _FROM_FILE,
            ("m", _("Metres")),
            ("cm", _("Centimetres")),
            ("mm", _("Millimetres")),
            ("ft", _("Feet")),
            ("us-ft", _("US survey feet")),
            ("in", _("Inches")),
            ("degrees", _("Longitude and latitude")),
        ],
    )
    tolerance_m = forms.FloatField(label=_("Join ends within (m)"), required=False)
    level_height_m = forms.FloatField(label=_("Height of a numbered level (m)"), required=False)
    office = forms.CharField(label=_("Office"), required=False, help_text=_("The junction where rounds start."))
    time_unit = forms.ChoiceField(
        label=_("Unit of reading times"),
        required=False,
        choices=[_FROM_FILE, ("minutes", _("Minutes")), ("seconds", _("Seconds"))],
    )
    station = forms.ChoiceField(
        label=_("One station, as in 12+50"),
        required=False,
        choices=[_FROM_FILE, ("100ft", _("100 ft")), ("100m", _("100 m")), ("20m", _("20 m (estaca)"))],
    )
    fill_down = forms.BooleanField(
        label=_("Fill empty cells down"),
        required=False,
        help_text=_("An empty type, place or frequency takes the one above it."),
    )
    straight_lines = forms.BooleanField(
        label=_("Join the instruments by straight lines"),
        required=False,
        help_text=_("For a site with coordinates and no ways."),
    )

    def clean(self) -> dict[str, Any]:
        given = {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}
        try:
            ImportOptions.model_validate(given)
        except ValidationError as error:
            for problem in error.errors():
                self.add_error(str(problem["loc"][0]), problem["msg"].removeprefix("Value error, "))
        return given


def chosen_options(form: OptionsForm, posted: QueryDict, before: ImportOptions) -> ImportOptions:
    """The form's options, with the earlier choices of tables and columns and those just made."""
    tables, columns = dict(before.tables), {sheet: dict(chosen) for sheet, chosen in before.columns.items()}
    for sheet, heading, column in _posted(posted, "column", 3):
        columns.setdefault(sheet, {})[heading] = column
    for sheet, table in _posted(posted, "table", 2):
        tables[sheet] = table
        columns.pop(sheet, None)
    layers = posted.getlist("layer") or None
    fields = (posted.getlist(name) for name in ("assumption", "assumed", "assume"))
    assume = before.assume | {key: typed for key, shown, typed in zip(*fields, strict=False) if typed != shown}
    return ImportOptions(**form.cleaned_data, tables=tables, columns=columns, layers=layers, assume=assume)


def sheet_choices(report: Report) -> list[dict[str, Any]]:
    """Each sheet with its drop-downs. The present choice posts nothing, so only a correction is remembered."""
    faulty = {message.place.source for message in report.errors}
    tables = [_LEAVE_OUT, *((name, table.label) for name, table in TABLES.items())]
    return [
        {
            "use": sheet,
            "label": TABLES[sheet.table].label if sheet.table else "",
            "tables": _options([sheet.name], sheet.table, tables),
            "headings": [(heading, _column_options(sheet, heading)) for heading in sheet.headings],
            "ignored": sum(not heading.column for heading in sheet.headings),
            "faulty": sheet.name in faulty,
        }
        for sheet in report.sheets
    ]


def _column_options(sheet: SheetUse, heading: Heading) -> list[Choice]:
    columns = [_LEAVE_OUT, *((name, name) for name in TABLES[sheet.table].by_name)]
    if heading.is_asked:
        return [("", str(_("Choose…"))), *_options([sheet.name, heading.text], None, columns)]
    return _options([sheet.name, heading.text], heading.column, columns)


def _options(subject: list[str], present: str | None, choices: list[Any]) -> list[Choice]:
    return [("" if name == present else json.dumps([*subject, name]), label) for name, label in choices]


def _posted(posted: QueryDict, name: str, length: int) -> list[list[str]]:
    found = []
    for text in filter(None, posted.getlist(name)):
        try:
            parts = json.loads(text)
        except (ValueError, RecursionError):
            continue
        if isinstance(parts, list) and len(parts) == length and all(isinstance(part, str) for part in parts):
            found.append(parts)
    return found
