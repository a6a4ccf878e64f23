"""SQLite knows the letter case of A to Z alone. These make its searches agree with PostgreSQL's."""

from __future__ import annotations

from typing import Any

from django.db.backends.signals import connection_created
from django.db.models import CharField, TextField, lookups
from django.dispatch import receiver


@receiver(connection_created)
def _teach_letter_case(connection: Any, **_: Any) -> None:
    if connection.vendor == "sqlite":
        connection.connection.create_function("unicode_upper", 1, _upper, deterministic=True)


def _upper(text: Any) -> Any:
    return text.upper() if isinstance(text, str) else text


def _as_sqlite(lookup: Any, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
    (left, first), (right, second) = lookup.process_lhs(compiler, connection), lookup.process_rhs(compiler, connection)
    return f"unicode_upper({left}) {lookup.get_rhs_op(connection, f'unicode_upper({right})')}", [*first, *second]


for _lookup in lookups.IContains, lookups.IExact, lookups.IStartsWith:
    for _field in CharField, TextField:
        _field.register_lookup(type(_lookup.__name__, (_lookup,), {"as_sqlite": _as_sqlite}))
