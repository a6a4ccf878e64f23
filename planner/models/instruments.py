"""Instruments and their types."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.signals import pre_delete
from django.utils.translation import gettext_lazy as _

from planner.formats.value_text import VALUE_LENGTH, as_value, numbers_of, parts_of, quantities_in, valid_quantities
from planner.models.calendars import Calendar
from planner.models.crew import MAX_KG, Device
from planner.models.dated import Dated, remember_deleted
from planner.models.fields import NAME_LENGTH, between, in_range, unique_in_site
from planner.models.site import MAX_LENGTH_M, Gallery, Junction, Site, SiteRecord

MAX_READING_SECONDS = 86_400


class InstrumentType(Dated, SiteRecord):
    WATCHED = ("calendar",)

    site = models.ForeignKey(Site, models.CASCADE, related_name="instrument_types", verbose_name=_("site"))
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    device = models.ForeignKey(
        Device, models.RESTRICT, null=True, blank=True, related_name="instrument_types", verbose_name=_("device")
    )
    reading_seconds = models.FloatField(_("reading time (s)"), validators=between(0, MAX_READING_SECONDS))
    calendar = models.ForeignKey(Calendar, models.RESTRICT, related_name="instrument_types", verbose_name=_("calendar"))
    sample_kg = models.FloatField(
        _("sample (kg)"), default=0.0, validators=between(0, MAX_KG), help_text=_("Carried back from each reading.")
    )
    quantities = models.CharField(
        _("what is written down"),
        max_length=NAME_LENGTH,
        blank=True,
        default="",
        validators=[valid_quantities],
        help_text=_("Such as “depth (m)”, or “x (mm) | y (mm)”."),
    )

    class Meta:
        verbose_name = _("instrument type")
        verbose_name_plural = _("instrument types")
        ordering = ("name",)
        constraints = (
            unique_in_site("instrumenttype"),
            in_range("instrumenttype", "reading_seconds", 0, MAX_READING_SECONDS),
            in_range("instrumenttype", "sample_kg", 0, MAX_KG),
        )

    def __str__(self) -> str:
        return self.name

    def dated_values(self) -> dict[str, Any]:
        return {"calendar": self.calendar_id}


class Instrument(Dated, SiteRecord):
    """`last_read` is its latest reading, be it in the log or typed here. `typed_reads` keeps the typed ones."""

    class Status(models.TextChoices):
        ACTIVE = "active", _("active")
        INACTIVE = "inactive", _("inactive")
        FAULTY = "faulty", _("faulty")
        AUTOMATED = "automated", _("automated")
        RETIRED = "retired", _("retired")

    WATCHED = ("type", "calendar", "status", "last_read")

    tag = models.CharField(_("tag"), max_length=NAME_LENGTH)
    type = models.ForeignKey(InstrumentType, models.RESTRICT, related_name="instruments", verbose_name=_("type"))
    gallery = models.ForeignKey(
        Gallery, models.RESTRICT, null=True, blank=True, related_name="instruments", verbose_name=_("gallery")
    )
    junction = models.ForeignKey(
        Junction, models.RESTRICT, null=True, blank=True, related_name="instruments", verbose_name=_("junction")
    )
    chainage_m = models.FloatField(
        _("chainage (m)"),
        null=True,
        blank=True,
        validators=between(0, MAX_LENGTH_M),
        help_text=_("Metres from the start of the gallery."),
    )
    calendar = models.ForeignKey(
        Calendar,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="instruments",
        verbose_name=_("calendar"),
        help_text=_("Leave empty to follow the type's calendar."),
    )
    round = models.CharField(
        _("named round"),
        max_length=NAME_LENGTH,
        blank=True,
        default="",
        help_text=_("Instruments with the same name here go to one reader on one day, when they are due together."),
    )
    low = models.CharField(
        _("lowest value expected"),
        max_length=VALUE_LENGTH,
        blank=True,
        default="",
        help_text=_("One number for each quantity, split by |. A value outside asks for a second reading."),
    )
    high = models.CharField(_("highest value expected"), max_length=VALUE_LENGTH, blank=True, default="")
    last_read = models.DateField(_("last read"), null=True, blank=True)
    typed_reads = models.JSONField(default=list, blank=True, editable=False)
    added = models.DateField(
        _("added"),
        null=True,
        blank=True,
        help_text=_("It owes no reading before this date, or before its first reading if that is earlier."),
    )
    priority = models.PositiveSmallIntegerField(
        _("priority"), default=3, validators=between(1, 5), help_text=_("From 1 to 5; 5 matters most.")
    )
    status = models.CharField(
        _("status"),
        max_length=20,
        choices=Status,
        default=Status.ACTIVE,
        help_text=_("Only active instruments are planned."),
    )

    class Meta:
        verbose_name = _("instrument")
        verbose_name_plural = _("instruments")
        ordering = ("tag",)
        constraints = (
            unique_in_site("instrument", "tag"),
            in_range("instrument", "priority", 1, 5),
            in_range("instrument", "chainage_m", 0, MAX_LENGTH_M),
            models.CheckConstraint(
                condition=models.Q(gallery=None, junction__isnull=False)
                | models.Q(junction=None, gallery__isnull=False),
                name="instrument_one_place",
                violation_error_message=_("Give either a gallery or a junction."),
            ),
        )

    def __str__(self) -> str:
        return self.tag

    def clean(self) -> None:
        super().clean()
        if (self.gallery is None) == (self.junction is None):
            raise ValidationError({"gallery": _("Give either a gallery or a junction.")})
        self._clean_range()

    def _clean_range(self) -> None:
        kind = getattr(self, "type", None)
        for field in "low", "high":
            try:
                setattr(self, field, value := as_value(getattr(self, field)))
            except ValidationError as error:
                raise ValidationError({field: error}) from None
            if kind and kind.quantities and len(parts_of(value)) > len(quantities_in(kind.quantities)):
                raise ValidationError(
                    {field: _("Give one number for each quantity of its type: %s.") % kind.quantities}
                )
        for low, high in zip(numbers_of(self.low), numbers_of(self.high), strict=False):
            if low is not None and high is not None and low > high:
                raise ValidationError({"high": _("This is below the lowest value expected.")})

    @property
    def effective_calendar(self) -> Calendar:
        return self.calendar or self.type.calendar

    @property
    def task_key(self) -> tuple[object, ...]:
        """Instruments of one type, calendar and named round in one place are read together."""
        return self.gallery_id, self.junction_id, self.type_id, self.calendar_id or self.type.calendar_id, self.round

    def dated_values(self) -> dict[str, Any]:
        return {"type": self.type_id, "calendar": self.calendar_id, "status": self.status}

    def dated_text(self, field: str) -> str:
        if field == "status":
            return self.get_status_display()
        return str(getattr(self, field) or _("its type's"))

    def before_saving(self, today: date) -> None:
        self.added = self.added or today
        if self.pk is None and self.last_read:
            self.typed_reads = [str(self.last_read)]

    @classmethod
    def after_editing(cls, edits: Sequence[tuple[Any, Any]]) -> None:
        """A typed `last_read` is a reading. It corrects the later typed ones, up to the next entry of the log."""
        for old, new in edits:
            typed, last_read = old.typed_reads, old.last_read
            if new.last_read != old.last_read:
                logged = [str(day) for day in new.marks.filter(state="done").values_list("date", flat=True)]
                typed = _with_typed(typed, str(new.last_read or ""), logged)
                last_read = max(map(date.fromisoformat, [*typed, *logged]), default=None)
            if (typed, last_read) != (new.typed_reads, new.last_read):
                cls._base_manager.filter(pk=new.pk).update(typed_reads=typed, last_read=last_read)


def _with_typed(typed: Iterable[str], day: str, logged: list[str]) -> list[str]:
    """Dates are ISO text; an empty `day` clears the field, which leaves all as it is where there is a log."""
    if not day:
        return list(typed) if logged else []
    until = min((entry for entry in logged if entry >= day), default="9")
    kept = {other for other in typed if not day < other < until}
    return sorted(kept if day in logged else {*kept, day})


pre_delete.connect(remember_deleted, InstrumentType)
