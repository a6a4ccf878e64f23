"""Keeps the record of who changed what, and tells when someone else has changed a record first."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence
from typing import Any

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from planner.models.history import Change
from planner.models.site import Site

Author = AbstractBaseUser | AnonymousUser | None
Values = dict[str, str]
_BATCH = 500


def values_of(record: models.Model) -> Values:
    """Each field as a person would read it. Take these before an edit, for `record_change`."""
    values = {field.name: as_text(getattr(record, field.name)) for field in _own_fields(record)}
    for many in record._meta.many_to_many:
        values[many.name] = ", ".join(map(str, getattr(record, many.name).all())) if record.pk else ""
    return values


def version_of(record: models.Model) -> str:
    """A fingerprint of the stored values. It changes however the record is edited: by a form, an import or the API."""
    values = [getattr(record, field.attname) for field in _own_fields(record)]
    values += [sorted(row.pk for row in getattr(record, many.name).all()) for many in record._meta.many_to_many]
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]


def record_change(user: Author, record: models.Model, before: Values | None = None) -> None:
    """Note a saved record: as added, or with `before` as changed. An edit that changed nothing leaves no trace."""
    if before is None:
        record_additions(user, [record])
    else:
        record_edits(user, [(record, before, values_of(record))])


def record_additions(user: Author, records: Iterable[models.Model]) -> None:
    entries = (_entry(user, record, Change.Action.ADDED, differences({}, values_of(record))) for record in records)
    Change.objects.bulk_create(entries, batch_size=_BATCH)


def record_edits(user: Author, edits: Iterable[tuple[models.Model, Values, Values]]) -> None:
    """Note many (record, before, after) at once."""
    entries = (_entry(user, record, Change.Action.CHANGED, differences(old, new)) for record, old, new in edits)
    Change.objects.bulk_create((entry for entry in entries if entry.details), batch_size=_BATCH)


def record_deletion(user: Author, *records: models.Model) -> None:
    """Call before deleting. The last values are kept, so that a mistake can be typed in again."""
    entries = (_entry(user, record, Change.Action.DELETED, differences(values_of(record), {})) for record in records)
    Change.objects.bulk_create(entries, batch_size=_BATCH)


def record_note(user: Author, site: Site, text: str) -> None:
    """Note in one sentence something that touched many records, such as an import."""
    Change.objects.create(site=site, action=Change.Action.NOTED, subject=text, **_author(user))


def changes_to(record: models.Model) -> models.QuerySet[Change]:
    """Newest first."""
    return Change.objects.filter(site=site_id_of(record), table=record._meta.model_name, record_id=record.pk)


def differences(before: Values, after: Values) -> list[tuple[str, str, str]]:
    pairs = ((name, before.get(name, ""), after.get(name, "")) for name in before | after)
    return [(name, old, new) for name, old, new in pairs if old != new]


def labelled(model: type[models.Model], details: Iterable[Sequence[str]]) -> list[tuple[str, str, str]]:
    """Differences with the fields' names as the forms show them."""
    labels = {field.name: str(field.verbose_name) for field in (*model._meta.fields, *model._meta.many_to_many)}
    flags = {field.name for field in model._meta.fields if isinstance(field, models.BooleanField)}

    def shown(name: str, text: str) -> str:
        return _(text) if name in flags and text else text

    return [(labels.get(name, name), shown(name, old), shown(name, new)) for name, old, new in details]


def site_id_of(record: Any) -> int:
    return int(record.pk if isinstance(record, Site) else record.site_id)


def as_text(value: Any) -> str:
    if isinstance(value, bool):
        return gettext_noop("yes") if value else gettext_noop("no")
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, list | tuple):
        nested = any(isinstance(item, list | tuple) for item in value)
        return ("; " if nested else " ").join(map(as_text, value))
    return "" if value is None else str(value)


def _own_fields(record: models.Model) -> list[models.Field[Any, Any]]:
    fields = record._meta.concrete_fields
    return [field for field in fields if field.editable and not field.primary_key and field.name != "site"]


def _author(user: Author) -> dict[str, Any]:
    return {"user_id": user.pk, "user_name": user.get_username()} if user else {}


def _entry(user: Author, record: models.Model, action: str, details: list[tuple[str, str, str]]) -> Change:
    return Change(
        site_id=site_id_of(record),
        action=action,
        table=record._meta.model_name or "",
        record_id=record.pk,
        subject=str(record),
        details=details,
        **_author(user),
    )
