"""Changes that decide what is due are dated, so that the past never changes.

The tables hold today's values. A `DatedChange` says what a value was before a date. It is written however the record
is saved: singly, by `update` or in bulk.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from functools import cache
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planner.models.site import Site

DELETED = "deleted"
FIRST_YEAR = 1950
_BATCH = 500


def check_change_date(site: Site, day: date) -> None:
    if day > site.today():
        raise ValidationError(_("That day is in the future. Make the change when it holds."))
    if day.year < FIRST_YEAR:
        raise ValidationError(_("Give a date from %d on.") % FIRST_YEAR)


class DatedChange(models.Model):
    """Before `since`, this field of the record was `before`. A `DELETED` one keeps a record that the past refers to."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="dated_changes", verbose_name=_("site"))
    table = models.CharField(_("table"), max_length=40)
    record_id = models.BigIntegerField()
    instrument = models.ForeignKey("planner.Instrument", models.CASCADE, null=True, blank=True, related_name="+")
    subject = models.TextField(_("record"))
    field = models.CharField(_("what changed"), max_length=20)
    before = models.JSONField(null=True, blank=True)
    old = models.TextField(_("from"), blank=True)
    new = models.TextField(_("to"), blank=True)
    since = models.DateField(_("holds from"))
    made_at = models.DateTimeField(_("entered"), default=timezone.now)

    class Meta:
        verbose_name = _("dated change")
        verbose_name_plural = _("dated changes")
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.subject}: {self.old} \u2192 {self.new}"

    def clean(self) -> None:
        try:
            if isinstance(self.since, date):
                check_change_date(self.site, self.since)
        except ValidationError as error:
            raise ValidationError({"since": error}) from None

    @property
    def what(self) -> str:
        return str({"type": _("Type"), "status": _("Status"), "rule": _("Rule")}.get(self.field, _("Calendar")))


def value_on(history: tuple[Any, ...], day: int) -> Any:
    """`history` is today's value, then (since, value before) of each change in the order in which they were made."""
    value = history[0]
    for since, before in reversed(history[1:]):
        if since <= day:
            break
        value = before
    return value


class DatedQuerySet(models.QuerySet[Any]):
    def update(self, **values: Any) -> int:
        return self.update_from(None, **values)

    def update_from(self, since: date | None, **values: Any) -> int:
        """An update that holds from this date; None is today."""
        if {name.removesuffix("_id") for name in values}.isdisjoint(self.model.WATCHED):
            return super().update(**values)
        with _dating(self.model, list(self.values_list("pk", flat=True)), since):
            return super().update(**values)

    def bulk_create(self, objs: Iterable[Any], *args: Any, **kwargs: Any) -> list[Any]:
        records, todays = list(objs), {}
        for record in records:
            if record.site_id not in todays:
                todays[record.site_id] = record.site.today()
            record.before_saving(todays[record.site_id])
        with _dating(self.model, [record.pk for record in records if record.pk]):
            return super().bulk_create(records, *args, **kwargs)


class Dated(models.Model):
    """A site's record whose `dated_values` decide what is due. Set `changed_on` to date a change other than today."""

    WATCHED: ClassVar[tuple[str, ...]]
    changed_on: date | None = None
    site: Any

    objects = DatedQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.before_saving(self.site.today())
        with _dating(type(self), [self.pk] if self.pk else [], self.changed_on):
            super().save(*args, **kwargs)

    def dated_values(self) -> dict[str, Any]:
        raise NotImplementedError

    def dated_text(self, field: str) -> str:
        return str(getattr(self, field))

    def before_saving(self, today: date) -> None:
        """For values that the record works out itself."""

    @classmethod
    def after_editing(cls, edits: Sequence[tuple[Any, Any]]) -> None:
        """Each is the record as it was, and as it is."""


@contextmanager
def _dating(model: Any, keys: list[int], since: date | None = None) -> Iterator[None]:
    if not keys:
        yield
        return
    with transaction.atomic():
        before = _stored(model, keys)
        yield
        edits = [(before[key], record) for key, record in _stored(model, keys).items() if key in before]
        changes = [change for edit in edits for change in _changes(*edit, since)]
        is_new = cache(lambda site_id: _is_being_set_up(Site.objects.get(pk=site_id)))
        dated = (change for change in changes if change.field == "status" or not is_new(change.site_id))
        DatedChange.objects.bulk_create(dated, _BATCH)
        model.after_editing(edits)


def _is_being_set_up(site: Site) -> bool:
    """On its first day, with nothing logged or published, a change of calendar corrects the site's first data."""
    return not (
        site.marks.exists() or site.publications.exists() or site.instruments.filter(added__lt=site.today()).exists()
    )


def _stored(model: Any, keys: list[int]) -> dict[int, Any]:
    related = [name for name in model.WATCHED if model._meta.get_field(name).is_relation]
    return dict(model._base_manager.select_related("site", *related).in_bulk(keys))


def _changes(old: Any, new: Any, since: date | None) -> Iterator[DatedChange]:
    after = new.dated_values()
    for field, value in old.dated_values().items():
        if value != after[field]:
            yield _change(new, field, value, since, old=old.dated_text(field), new=new.dated_text(field))


def _change(record: Any, field: str, before: Any, since: date | None, **texts: str) -> DatedChange:
    table = record._meta.model_name
    return DatedChange(
        site_id=record.site_id,
        table=table,
        record_id=record.pk,
        instrument_id=record.pk if table == "instrument" else None,
        subject=str(record),
        field=field,
        before=before,
        since=since or record.site.today(),
        **texts,
    )


def remember_deleted(instance: Any, origin: Any, **_signal: Any) -> None:
    """For `pre_delete` of a calendar or a type, which instruments may have had before a dated change."""
    with_its_site = isinstance(origin, Site) or getattr(origin, "model", None) is Site
    if not with_its_site and DatedChange.objects.filter(site=instance.site_id).exists():
        values = instance.dated_values() | {"device": getattr(instance, "device_id", None)}
        _change(instance, DELETED, values, None).save()
