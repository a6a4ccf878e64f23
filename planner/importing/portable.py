"""Holds records that are typed in to the import's rules, so that the site's workbook imports again to an equal site."""

from __future__ import annotations

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from planner.importing.cells import plain
from planner.importing.report import UnreadableError, quoted
from planner.importing.schema import RECORD_TABLES, SITE_SETTINGS, Kind, Table
from planner.importing.values import Convention, read_value

_TABLE_OF = {table.model: table for table in (*RECORD_TABLES, SITE_SETTINGS)}


def make_portable(record: Any) -> None:
    """Spell its name and notes as an import would, or raise ValidationError. Call after `full_clean`."""
    table = _TABLE_OF.get(type(record))
    if table is None:
        return
    for column in table.stored:
        if column.kind in (Kind.NAME, Kind.NOTES, Kind.DATE) and (value := getattr(record, column.field)):
            try:
                value = read_value(value, column, Convention())
            except UnreadableError as error:
                raise ValidationError({column.field: str(error)}) from None
            if column.required and not value:
                raise ValidationError({column.field: _("Type a name that can be seen.")})
            setattr(record, column.field, value)
    if table.named and table is not SITE_SETTINGS:
        _refuse_twin(table, record)


def _refuse_twin(table: Table, record: Any) -> None:
    field, spelling = table.key[0], str if table.tells_case_apart else plain
    name = spelling(getattr(record, field))
    for other in table.model.objects.filter(site=record.site_id).exclude(pk=record.pk).values_list(field, flat=True):
        if spelling(other) == name:
            problem = _("This site already has %s. Letter case and spaces do not tell names apart.") % quoted(other)
            raise ValidationError({field: problem})
