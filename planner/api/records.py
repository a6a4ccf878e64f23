"""A site and its tables as JSON. The rules are the models' own, as in the admin and the import."""

from datetime import date
from typing import Any

from django.db import models
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from planner import history
from planner.access import Role, role_of
from planner.calendars.wording import taken_as
from planner.calendars.words import AmbiguousWordsError, rule_from_words
from planner.importing.portable import make_portable
from planner.models import (
    Absence,
    AlertLevel,
    Calendar,
    DatedChange,
    Device,
    Gallery,
    Instrument,
    InstrumentType,
    Junction,
    Reader,
    Site,
)
from planner.models.calendars import RULE_FIELDS
from planner.models.dated import check_change_date
from planner.models.site import MAX_BENDS


class _SameSiteField(serializers.PrimaryKeyRelatedField[Any]):
    """Another site's record is answered exactly like one that does not exist."""

    def get_queryset(self) -> models.QuerySet[Any]:
        assert self.queryset is not None
        return self.queryset.filter(site=self.context["view"].site)

    def to_internal_value(self, data: Any) -> Any:
        if type(data) is not int:  # Django would take 1.5 for 1
            self.fail("incorrect_type", data_type=type(data).__name__)
        return super().to_internal_value(data)


@extend_schema_field({"oneOf": [{"type": "integer"}, {"type": "string"}]})
class _CalendarField(_SameSiteField):
    """An id, a calendar's name, or words such as `monthly`, for which the calendar is made on saving."""

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, str):
            return super().to_internal_value(data)
        try:
            calendar = Calendar.named(self.context["view"].site, data)
        except AmbiguousWordsError as error:
            raise serializers.ValidationError(str(error)) from None
        if calendar is None:
            message = _("Give a calendar's id or name, or words such as “weekly” or “every 45 days”.")
            raise serializers.ValidationError(message)
        return calendar


class _Number(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool):
            self.fail("invalid")
        return super().to_internal_value(data)


# OpenAPI's own format for a time demands an offset.
@extend_schema_field({"type": "string", "pattern": "^([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?$", "example": "08:00"})
class Clock(serializers.TimeField):
    """A time of day at the site."""

    format = "%H:%M:%S"
    input_formats = ("%H:%M", "%H:%M:%S")


class RecordSerializer(serializers.ModelSerializer[Any]):
    serializer_related_field = _SameSiteField
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.FloatField: _Number,
        models.TimeField: Clock,
    }

    notices: tuple[str, ...] = ()

    def build_relational_field(self, field_name: str, relation_info: Any) -> tuple[Any, dict[str, Any]]:
        kind, options = super().build_relational_field(field_name, relation_info)
        return _CalendarField if relation_info.related_model is Calendar else kind, options

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        # A misspelt limit must not quietly become no limit.
        if unknown := self.initial_data.keys() - self.fields.keys():
            raise serializers.ValidationError({name: _("There is no such field.") for name in sorted(unknown)})
        return attrs

    def create(self, validated_data: dict[str, Any]) -> Any:
        return self.update(self.Meta.model(), validated_data)  # type: ignore[misc]

    def update(self, instance: Any, validated_data: dict[str, Any]) -> Any:
        lists = {field.name for field in instance._meta.many_to_many} & validated_data.keys()
        if (calendar := validated_data.get("calendar")) and calendar.pk is None:
            calendar.full_clean()
            calendar.save()
            history.record_change(self.context["request"].user, calendar)
            self.notices = (taken_as(calendar.rule),)
        for name in validated_data.keys() - lists:
            setattr(instance, name, validated_data[name])
        instance.full_clean()
        make_portable(instance)
        instance.save()
        for name in lists:
            getattr(instance, name).set(validated_data[name])
        return instance


class _DatedSerializer(RecordSerializer):
    changed_on = serializers.DateField(
        write_only=True, required=False, help_text="The day from which this change holds. Default: today."
    )

    def validate_changed_on(self, day: date) -> date:
        check_change_date(self.context["view"].site, day)
        return day


class SiteSerializer(RecordSerializer):
    role = serializers.SerializerMethodField(help_text="Your role at this site.")

    class Meta:
        model = Site
        fields = (
            *("id", "name", "role", "time_zone", "day_start", "climb_up", "climb_down", "single_departure"),
            *("same_direction", "walk_through", "driving_km_h", "reserve_percent", "break_minutes"),
            *("break_after_hours", "even_loads", "reader_habit", "holiday_country", "holiday_region", "crs", "notes"),
            "language",
        )

    def get_role(self, site: Site) -> Role:
        role = role_of(self.context["request"].user, site)
        assert role is not None
        return role

    def to_representation(self, instance: Site) -> dict[str, Any]:
        shown = super().to_representation(instance)
        if shown["role"] == Role.READER:
            del shown["notes"]  # the planners' own
        return shown


class JunctionSerializer(RecordSerializer):
    class Meta:
        model = Junction
        fields = ("id", "name", "x", "y", "elevation", "office", "notes")


@extend_schema_field(
    {
        "type": "array",
        "maxItems": MAX_BENDS,
        "items": {"type": "array", "items": {"type": ["number", "null"]}, "minItems": 2, "maxItems": 3},
    }
)
class _Bends(serializers.JSONField):
    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, list):
            raise serializers.ValidationError(_("Give a list of points."))
        return data


class GallerySerializer(RecordSerializer):
    bends = _Bends(required=False, help_text="The points between the ends, each [x, y] or [x, y, elevation].")
    length = serializers.FloatField(read_only=True, allow_null=True, help_text="`length_m`, or else as measured.")

    class Meta:
        model = Gallery
        fields = (
            "id",
            "name",
            "start",
            "end",
            "length_m",
            "length",
            "kind",
            "one_way",
            "walk_through",
            "bends",
            "basis",
            "notes",
        )


class DeviceSerializer(RecordSerializer):
    class Meta:
        model = Device
        fields = ("id", "name", "count", "weight_kg", "notes")


class CalendarSerializer(_DatedSerializer):
    kind = serializers.ChoiceField(Calendar.Kind.choices, read_only=True)

    class Meta:
        model = Calendar
        fields = (
            *("id", "name", "kind", "cycle_weeks", "combinations", "readings", "min_gap_days", "max_gap_days"),
            *("at_least", "period", "notes", "changed_on"),
        )

    def create(self, validated_data: dict[str, Any]) -> Any:
        """With only a name, the name may be words for a calendar."""
        if all(validated_data.get(field) in (None, "") for field in RULE_FIELDS):
            try:
                rule = rule_from_words(validated_data["name"])
            except AmbiguousWordsError as error:
                raise serializers.ValidationError({"name": str(error)}) from None
            if rule:
                validated_data, self.notices = validated_data | Calendar.values_for(rule), (taken_as(rule),)
        return super().create(validated_data)


class InstrumentTypeSerializer(_DatedSerializer):
    class Meta:
        model = InstrumentType
        fields = (
            "id",
            "name",
            "device",
            "reading_seconds",
            "calendar",
            "sample_kg",
            "quantities",
            "notes",
            "changed_on",
        )


class InstrumentSerializer(_DatedSerializer):
    class Meta:
        model = Instrument
        fields = (
            *("id", "tag", "type", "gallery", "junction", "chainage_m", "calendar", "last_read", "priority"),
            *("status", "round", "low", "high", "notes", "added", "changed_on"),
        )


class ReaderSerializer(RecordSerializer):
    class Meta:
        model = Reader
        fields = (
            *("id", "name", "speed_m_s", "shift_hours", "carry_kg", "work_days", "all_devices", "devices"),
            *("sample_capacity_kg", "notes"),
        )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs.get("devices"):  # a list that `all_devices` overrode would be ignored without a word
            attrs.setdefault("all_devices", False)
        return super().validate(attrs)


class AbsenceSerializer(RecordSerializer):
    class Meta:
        model = Absence
        fields = ("id", "start", "end", "reader", "device", "gallery", "notes")


class AlertLevelSerializer(RecordSerializer):
    class Meta:
        model = AlertLevel
        fields = ("id", "name", "start", "end", "calendar", "types", "notes", "yearly", "last_year")


class DatedChangeSerializer(RecordSerializer):
    class Meta:
        model = DatedChange
        fields = ("id", "table", "record_id", "subject", "field", "old", "new", "since", "made_at")
        read_only_fields = tuple(name for name in fields if name != "since")
