"""A site's records in memory, loaded with a fixed number of queries."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _

from planner.importing.cells import plain
from planner.importing.report import UnreadableError, did_you_mean, quoted
from planner.importing.schema import RECORD_TABLES, Column, Kind, Table
from planner.importing.vocabulary import NONE
from planner.models import Site

_COMPARISONS = 200_000  # spent on near matches in one table


def load_records(site: Site) -> dict[str, list[Any]]:
    """Each table's records, linked to one another so that following a reference needs no query."""
    records: dict[str, list[Any]] = {}
    by_id: dict[str, dict[int, Any]] = {}
    for table in RECORD_TABLES:
        lists = [column.field for column in table.columns if column.kind is Kind.REFERENCES]
        found = list(table.model.objects.filter(site=site).order_by("pk").prefetch_related(*lists)) if site.pk else []
        for record in found:
            record.site = site
        for column in table.columns:
            for record in found if column.kind is Kind.REFERENCE else ():
                # A record added since its table was read is left to be fetched when it is needed.
                if target := by_id[column.refers_to].get(getattr(record, f"{column.field}_id")):
                    setattr(record, column.field, target)
        records[table.name], by_id[table.name] = found, {record.pk: record for record in found}
    return records


def members(record: Any, column: Column) -> list[Any] | None:
    """What a stored record lists in this column; None stands for all."""
    return None if getattr(record, "all_devices", False) else list(getattr(record, column.field).all())


def cell_value(record: Any, column: Column) -> Any:
    """The value as a table gives it: names in place of references."""
    if column.kind is Kind.REFERENCES:
        return list_text(members(record, column))
    value = getattr(record, column.field, None)
    return str(value) if column.kind is Kind.REFERENCE and value is not None else value


def list_text(records: Iterable[Any] | None) -> str:
    if records is None:
        return ""
    text = " | ".join(sorted(str(record).replace("|", r"\|") for record in records))
    return f"{text} |" if plain(text) in NONE else text or NONE[0]  # a list of one that is called "none"


class Names:
    """Finds a table's records by name: as typed, else in any letter case where only one fits."""

    def __init__(self, table: Table, records: Iterable[Any] = ()) -> None:
        self.table = table
        self.exact: dict[str, Any] = {}
        self._alike: dict[str, list[Any]] = defaultdict(list)
        self._hints: dict[str, str] = {}
        for record in records:
            self.add(str(record), record)

    def add(self, name: str, record: Any) -> None:
        self.exact[name] = record
        self._alike[plain(name)].append(record)

    def alike(self, name: str) -> list[Any]:
        return [self.exact[name]] if name in self.exact else self._alike.get(plain(name), [])

    def find(self, name: str) -> Any:
        # Tools that take a column of names for numbers write 12 as 12.0.
        found = self.alike(name) or (self.alike(name[:-2]) if name.endswith(".0") and name[:-2].isdigit() else [])
        if len(found) == 1:
            return found[0]
        facts = {"name": quoted(name), "noun": self.table.model._meta.verbose_name}
        if found:
            facts["names"] = ", ".join(map(quoted, found[:5]))
            raise UnreadableError(_("%(name)s could be any of %(names)s. Type it exactly.") % facts)
        raise UnreadableError(_("There is no %(noun)s called %(name)s.") % facts + self._hint(plain(name)))

    def _hint(self, name: str) -> str:
        if name not in self._hints and len(self._hints) * len(self._alike) < _COMPARISONS:
            self._hints[name] = did_you_mean(name, self._alike, shown=lambda near: self._alike[near][0])
        return self._hints.get(name, "")
