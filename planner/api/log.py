"""The log of readings, and the dates of the changes that decide what was due."""

from typing import Any

from django.utils.translation import gettext as _
from django_filters import CharFilter, DateFilter
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import MethodNotAllowed
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer

from planner.api.listing import filters
from planner.api.records import DatedChangeSerializer, RecordSerializer
from planner.api.tables import Table
from planner.fieldwork import delete_entry, save_entry
from planner.fieldwork.log import instrument_tagged
from planner.models import DatedChange, Instrument, Mark
from planner.models.dated import DELETED
from planner.models.fields import NAME_LENGTH
from planner.models.fieldwork import REASON_LENGTH


class LogEntrySerializer(RecordSerializer):
    tag = serializers.CharField(source="instrument.tag", required=False, help_text="In place of `instrument`.")
    reader = serializers.CharField(source="reader_name", required=False, allow_blank=True, max_length=NAME_LENGTH)
    note = serializers.CharField(
        source="remark", required=False, allow_blank=True, max_length=REASON_LENGTH, help_text="For a skip, its reason."
    )
    state = serializers.ChoiceField(Mark.State.choices, required=False, help_text="Default: done.")

    class Meta:
        model = Mark
        fields = ("id", "instrument", "tag", "date", "time", "state", "reader", "note", "planned_for", "marked_at")
        read_only_fields = ("planned_for", "marked_at")
        validators = ()
        extra_kwargs = {"instrument": {"required": False}}

    def get_uniqueness_extra_kwargs(
        self, names: Any, declared: Any, extra: Any
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        return extra, {}  # `save_entry` refuses a second entry, in its own words

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        tag = data.get("tag") if isinstance(data, dict) else None
        values = super().to_internal_value(data if tag is None else {k: v for k, v in data.items() if k != "tag"})
        if tag is not None and "instrument" not in values:
            values["instrument"] = self._tagged(tag)
        elif tag is not None and self._tagged(tag) != values["instrument"]:
            raise serializers.ValidationError({"tag": _("`tag` and `instrument` name different instruments.")})
        if not self.instance and "instrument" not in values:
            raise serializers.ValidationError({"tag": _("Give the instrument's tag, or its id as `instrument`.")})
        return dict(values)

    def _tagged(self, tag: Any) -> Instrument:
        found = (
            instrument_tagged(self.context["view"].site, tag) if isinstance(tag, str) and "\x00" not in tag else None
        )
        if found is None:
            raise serializers.ValidationError({"tag": _("This site has no instrument “%(tag)s”.") % {"tag": tag}})
        return found

    def update(self, instance: Mark, validated_data: dict[str, Any]) -> Mark:
        instance.state = instance.state or Mark.State.DONE
        instance.reason, instance.note = "", validated_data.pop("remark", instance.remark)
        for name, value in validated_data.items():
            setattr(instance, name, value)
        return save_entry(instance, self.context["request"].user)


class ReadingViewSet(Table):
    """What was really read or skipped, on its true date, planned or not. Oldest first."""

    queryset = Mark.objects.prefetch_related("instrument")
    serializer_class = LogEntrySerializer
    filterset_class = filters(
        Mark,
        *("instrument", "state", "date"),
        tag=CharFilter("instrument__tag"),
        since=DateFilter("date", "gte", help_text="Only those of this date or later."),
        until=DateFilter("date", "lte", help_text="Only those of this date or earlier."),
    )
    search_fields = ("reason", "note", "reader_name")

    def perform_create(self, serializer: BaseSerializer[Any]) -> None:
        serializer.save(site=self.site)

    def perform_update(self, serializer: BaseSerializer[Any]) -> None:
        serializer.save()  # the log keeps its own history

    def perform_destroy(self, instance: Any) -> None:
        delete_entry(instance, self.user)


class DatedChangeViewSet(Table):
    """Changes of calendar, type and status. Correct `since`, or delete one whose old value never held."""

    queryset = DatedChange.objects.exclude(field=DELETED)
    serializer_class = DatedChangeSerializer
    filterset_class = filters(DatedChange, "table", "record_id", "field")
    search_fields = ("subject",)

    @extend_schema(exclude=True)
    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        raise MethodNotAllowed("POST", _("Change the record itself, with `changed_on`."))
