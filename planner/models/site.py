"""A site, its settings and its network of galleries."""

from __future__ import annotations

import math
import re
import uuid
from contextlib import suppress
from datetime import date, datetime, time
from itertools import pairwise
from typing import Any, ClassVar
from zoneinfo import ZoneInfo

import holidays
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planner.models.fields import MAX_COORDINATE, NAME_LENGTH, between, in_range, unique_in_site

Point = tuple[float, float, float | None]
MAX_BENDS = 10_000
MAX_LENGTH_M = 1_000_000
_COORDINATE = between(-MAX_COORDINATE, MAX_COORDINATE)


def known_time_zone(name: str) -> None:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        message = _("“%(name)s” is not a time zone. Use a name such as America/Sao_Paulo.")
        raise ValidationError(message, params={"name": name}) from None


def known_grid(code: str) -> None:
    from pyproj import CRS  # slow to load
    from pyproj.exceptions import ProjError

    with suppress(ProjError):
        if re.fullmatch("(?i:EPSG|ESRI):[0-9]{4,6}", code) and CRS(code).is_projected:
            return
    raise ValidationError(_("“%(code)s” is not the code of a map grid, such as EPSG:31982."), params={"code": code})


def basis_note(basis: str) -> str:
    if basis == Gallery.Basis.STRAIGHT:
        return gettext("Distances are straight lines; the real way may be longer.")
    return gettext("Distances and directions are assumed, not surveyed.") if basis else ""


def valid_bends(bends: Any) -> None:
    def is_number(value: Any) -> bool:
        return type(value) in (int, float) and abs(value) <= MAX_COORDINATE

    def is_point(point: Any) -> bool:
        if not isinstance(point, list | tuple) or len(point) not in (2, 3):
            return False
        return all(is_number(value) or (axis == 2 and value is None) for axis, value in enumerate(point))

    if not isinstance(bends, list | tuple) or len(bends) > MAX_BENDS or not all(map(is_point, bends)):
        message = _("Bends are at most %(limit)d points, each with x, y and perhaps an elevation.")
        raise ValidationError(message, params={"limit": MAX_BENDS})


class Site(models.Model):
    """One dam."""

    class Habit(models.TextChoices):
        KEEP = "keep", _("the same reader every week")
        ROTATE = "rotate", _("another reader each week")
        ANY = "any", _("whoever makes the rounds shortest")

    SUGGESTED: ClassVar = {"reserve_percent": 10, "break_minutes": 20, "break_after_hours": 3, "even_loads": True}

    name = models.CharField(_("name"), max_length=NAME_LENGTH, unique=True)
    uid = models.UUIDField(default=uuid.uuid4, editable=False)  # outlives a renaming
    time_zone = models.CharField(_("time zone"), max_length=64, default="UTC", validators=[known_time_zone])
    day_start = models.TimeField(_("rounds start at"), default=time(8))
    climb_up = models.FloatField(
        _("climbing up"),
        default=8.0,
        validators=between(0, 100),
        help_text=_("Extra level metres for each metre up, on stairs and ladders."),
    )
    climb_down = models.FloatField(
        _("climbing down"),
        default=4.0,
        validators=between(0, 100),
        help_text=_("Extra level metres for each metre down, on stairs and ladders."),
    )
    single_departure = models.BooleanField(
        _("leave the office only once"), default=False, help_text=_("A round never passes through the office.")
    )
    same_direction = models.BooleanField(
        _("always read in one direction"),
        default=False,
        help_text=_("Every reading of an instrument walks its gallery the same way."),
    )
    walk_through = models.BooleanField(
        _("walk galleries end to end"),
        default=True,
        help_text=_("The walk is also the visual inspection. With “no”, readers turn back at the last instrument."),
    )
    driving_km_h = models.FloatField(
        _("driving speed (km/h)"),
        null=True,
        blank=True,
        validators=between(1, 150),
        help_text=_("Roads are driven at this speed. Leave empty if they are walked."),
    )
    reserve_percent = models.FloatField(
        _("reserve (%)"),
        default=0.0,
        validators=between(0, 90),
        help_text=_("The share of each shift that plans leave free."),
    )
    break_minutes = models.FloatField(
        _("break (minutes)"), default=0.0, validators=between(0, 240), help_text=_("Taken within the shift.")
    )
    break_after_hours = models.FloatField(
        _("in rounds over (hours)"),
        default=4.0,
        validators=between(0, 24),
        help_text=_("A shorter round has no break."),
    )
    even_loads = models.BooleanField(
        _("keep readers' loads even"),
        default=False,
        help_text=_("Each week, all work about the same share of their hours. This may add some walking."),
    )
    reader_habit = models.CharField(
        _("weekly instruments go to"),
        max_length=10,
        choices=Habit,
        default=Habit.KEEP,
        help_text=_("A reader who knows an instrument notices when it changes."),
    )
    holiday_country = models.CharField(
        _("public holidays of"),
        max_length=3,
        blank=True,
        help_text=_("A country code such as BR. Nobody works on its public holidays."),
    )
    holiday_region = models.CharField(
        _("state or region"), max_length=40, blank=True, help_text=_("A code such as PR adds that region's holidays.")
    )
    crs = models.CharField(
        _("map grid"),
        max_length=20,
        blank=True,
        default="",
        validators=[known_grid],
        help_text=_("A code such as EPSG:31982, if x and y are that grid's, in metres."),
    )
    language = models.CharField(
        _("language of what is printed"),
        max_length=10,
        blank=True,
        default="",
        choices=settings.LANGUAGES,
        help_text=_("For route sheets, reports, workbooks and calendar links."),
    )
    notes = models.TextField(_("notes"), blank=True)

    class Meta:
        verbose_name = _("site")
        verbose_name_plural = _("sites")
        ordering = ("name",)
        constraints = (
            in_range("site", "climb_up", 0, 100),
            in_range("site", "climb_down", 0, 100),
            in_range("site", "driving_km_h", 1, 150),
            in_range("site", "reserve_percent", 0, 90),
            in_range("site", "break_minutes", 0, 240),
            in_range("site", "break_after_hours", 0, 24),
        )

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        self.holiday_country = self.holiday_country.upper()
        if not (self.holiday_country or self.holiday_region):
            return
        regions = holidays.list_supported_countries().get(self.holiday_country)
        if regions is None:
            raise ValidationError({"holiday_country": _("Give a country's code, such as BR, PT or US.")})
        if self.holiday_region and self.holiday_region not in regions:
            message = _("The regions of this country are: %(regions)s.") % {"regions": ", ".join(regions) or _("none")}
            raise ValidationError({"holiday_region": message})

    def level_metres(self, length: float, up: float, down: float) -> float:
        """A walk's length with its climbing counted in."""
        return length + self.climb_up * up + self.climb_down * down

    def driving_speed(self, kind: str) -> float | None:
        """Metres a second on this kind of way; None where it is walked."""
        return self.driving_km_h / 3.6 if self.driving_km_h and kind == Gallery.Kind.ROAD else None

    def effort(self, gallery: Gallery, fastest: float) -> tuple[float, float]:
        """The level metres that take as long as this way, there and back.

        A road counts at the `fastest` reader's pace, so that no reader's drive takes longer than it is planned to.
        """
        length, (up, down) = gallery.length or 0.0, gallery.climb
        if speed := self.driving_speed(gallery.kind):
            return (length * fastest / speed,) * 2
        return self.level_metres(length, up, down), self.level_metres(length, down, up)

    def work_seconds(self, shift_hours: float) -> float:
        """The most that a round may travel and read: the shift, less the reserve and any break that it then needs."""
        usable = shift_hours * 3600 * (1 - self.reserve_percent / 100)
        return max(usable - self.break_minutes * 60, min(usable, self.break_after_hours * 3600))

    def may_turn_in(self, gallery: Gallery) -> bool:
        """Whether a reader need go only as far as the instruments."""
        through = self.walk_through if gallery.walk_through is None else gallery.walk_through
        return not (through or gallery.one_way or gallery.kind == Gallery.Kind.LIFT) and bool(gallery.length)

    def basis(self) -> str:
        """A `Gallery.Basis`, if some ways are made up."""
        return self.galleries.exclude(basis="").order_by("basis").values_list("basis", flat=True).first() or ""

    def distances_note(self) -> str:
        return basis_note(self.basis())

    def has_background(self) -> bool:
        return Site.objects.filter(pk=self.pk, background__kind__gt="").exists()

    def now(self) -> datetime:
        """On the dam's clocks."""
        return timezone.localtime(timezone=ZoneInfo(self.time_zone))

    def today(self) -> date:
        """The date at the dam."""
        return timezone.localdate(timezone=ZoneInfo(self.time_zone))


class SiteRecord(models.Model):
    """A row of one of a site's tables. It may refer only to rows of the same site."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="%(class)ss", verbose_name=_("site"))
    notes = models.TextField(_("notes"), blank=True)

    class Meta:
        abstract = True

    def clean(self) -> None:
        for field in self._meta.fields:
            other = getattr(self, field.name, None) if field.is_relation else None
            if isinstance(other, SiteRecord) and self.site_id and other.site_id != self.site_id:
                raise ValidationError({field.name: _("“%(name)s” belongs to another site.") % {"name": other}})


class Junction(SiteRecord):
    """A place where galleries meet or end. Coordinates are local metres."""

    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    x = models.FloatField(_("x"), null=True, blank=True, validators=_COORDINATE)
    y = models.FloatField(_("y"), null=True, blank=True, validators=_COORDINATE)
    elevation = models.FloatField(_("elevation"), null=True, blank=True, validators=_COORDINATE)
    office = models.BooleanField(_("office"), default=False, help_text=_("Every round starts and ends here."))

    class Meta:
        verbose_name = _("junction")
        verbose_name_plural = _("junctions")
        ordering = ("name",)
        constraints = (
            unique_in_site("junction"),
            models.UniqueConstraint(
                fields=["site"],
                condition=models.Q(office=True),
                name="junction_one_office",
                violation_error_message=_("Another junction is already the office."),
            ),
            *(in_range("junction", axis, -MAX_COORDINATE, MAX_COORDINATE) for axis in ("x", "y", "elevation")),
        )

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        super().clean()
        if (self.x is None) != (self.y is None):
            raise ValidationError({"x" if self.x is None else "y": _("Give both x and y, or neither.")})

    @property
    def point(self) -> Point | None:
        return None if self.x is None or self.y is None else (self.x, self.y, self.elevation)


class Gallery(SiteRecord):
    """Any way between two junctions. Chainage runs from `start`."""

    class Kind(models.TextChoices):
        GALLERY = "gallery", _("gallery")
        STAIRS = "stairs", _("stairs")
        LADDER = "ladder", _("ladder")
        LIFT = "lift", _("lift")
        ROAD = "road", _("road")

    class Basis(models.TextChoices):
        """How an import made it up, where it was not surveyed."""

        STRAIGHT = "straight", _("a straight line")
        ASSUMED = "assumed", _("an assumed length")

    site = models.ForeignKey(Site, models.CASCADE, related_name="galleries", verbose_name=_("site"))
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    start = models.ForeignKey(Junction, models.RESTRICT, related_name="galleries_out", verbose_name=_("from"))
    end = models.ForeignKey(Junction, models.RESTRICT, related_name="galleries_in", verbose_name=_("to"))
    length_m = models.FloatField(
        _("length (m)"),
        null=True,
        blank=True,
        validators=between(0, MAX_LENGTH_M),
        help_text=_("Leave empty to measure it from the coordinates."),
    )
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.GALLERY)
    one_way = models.BooleanField(_("one way"), default=False)
    walk_through = models.BooleanField(
        _("walk end to end"), null=True, blank=True, help_text=_("With “no”, readers turn back at the last instrument.")
    )
    basis = models.CharField(
        _("made up as"),
        max_length=10,
        choices=Basis,
        blank=True,
        default="",
        help_text=_("Pages and sheets say so while any gallery is made up. Empty this once it is true to the site."),
    )
    bends = models.JSONField(_("bends"), default=list, blank=True, validators=[valid_bends])

    class Meta:
        verbose_name = _("gallery")
        verbose_name_plural = _("galleries")
        ordering = ("name",)
        constraints = (
            unique_in_site("gallery"),
            in_range("gallery", "length_m", 0, MAX_LENGTH_M),
            models.CheckConstraint(
                condition=models.Q(kind__in=["gallery", "stairs", "ladder", "lift", "road"]), name="gallery_kind_known"
            ),
        )

    def __str__(self) -> str:
        return self.name

    @property
    def bend_points(self) -> list[Point]:
        return [(bend[0], bend[1], bend[2] if len(bend) > 2 else None) for bend in self.bends or ()]

    @property
    def points(self) -> list[Point]:
        """The line from start to end; empty where an end has no coordinates."""
        first, last = self.start.point, self.end.point
        return [first, *self.bend_points, last] if first and last else []

    @property
    def length(self) -> float | None:
        """Metres as given, else along the line in three dimensions; None where neither is known."""
        if self.length_m is not None:
            return self.length_m
        points = self.points
        if not points:
            return None
        if all(point[2] is not None for point in points):
            return sum(math.dist((*a[:2], a[2] or 0.0), (*b[:2], b[2] or 0.0)) for a, b in pairwise(points))
        level = sum(math.dist(a[:2], b[:2]) for a, b in pairwise(points))
        return math.hypot(level, sum(self._rise_and_fall()))

    @property
    def climb(self) -> tuple[float, float]:
        """Metres climbed up and down from start to end. Only stairs and ladders count."""
        return self._rise_and_fall() if self.kind in (self.Kind.STAIRS, self.Kind.LADDER) else (0.0, 0.0)

    def _rise_and_fall(self) -> tuple[float, float]:
        heights = [self.start.elevation, *(bend[2] for bend in self.bend_points), self.end.elevation]
        steps = [b - a for a, b in pairwise(height for height in heights if height is not None)]
        return sum(max(step, 0.0) for step in steps), sum(max(-step, 0.0) for step in steps)
