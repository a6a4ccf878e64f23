"""The log of readings, and the dates of the changes that decide what was due."""

from typing import Any

from django.utils.translation import gettext as _
from django_filters import CharFilter, DateFilter
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import MethodNotAllowed
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer

from planner.api.listing import filters
from planner.api.records import DatedChangeSerializer, RecordSerializer
from planner.api.tables import TableViewSet
from planner.fieldwork import delete_entry, save_entry
from planner.fieldwork.changes import CURSOR, START, changes_since, corrections_of
from planner.fieldwork.log import instrument_tagged
from planner.installation.database import snapshot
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
        fields = (
            "id",
            "instrument",
            "tag",
            "date",
            "time",
            "state",
            "reader",
            "note",
            "planned_for",
            "marked_at",
            *("value", "first_value", "unusual", "noted"),
        )
        read_only_fields = ("planned_for", "marked_at", "first_value", "unusual")
        validators = ()
        extra_kwargs = {
            "instrument": {"required": False},
            "value": {"help_text": "A number for each quantity, split by `|`, as text."},
        }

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


class CorrectionSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    by = serializers.CharField(help_text="A username; empty for a command.")
    field = serializers.CharField()
    old = serializers.CharField()
    new = serializers.CharField()


class ChangedEntrySerializer(LogEntrySerializer):
    corrections = serializers.SerializerMethodField()

    class Meta(LogEntrySerializer.Meta):
        fields = (*LogEntrySerializer.Meta.fields, "corrections")  # type: ignore[assignment]

    @extend_schema_field(CorrectionSerializer(many=True))
    def get_corrections(self, entry: Mark) -> Any:
        return CorrectionSerializer(self.context["corrections"].get(entry.pk, []), many=True).data


class RemovalSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="entry_id")
    tag = serializers.CharField()
    date = serializers.DateField()


class LogChangesSerializer(serializers.Serializer[Any]):
    entries = ChangedEntrySerializer(many=True, help_text="New and corrected entries. A correction has the same `id`.")
    removed = RemovalSerializer(many=True)
    cursor = serializers.CharField(help_text="Send this next time.")
    more = serializers.BooleanField(help_text="Whether more are waiting now.")


class CursorQuery(serializers.Serializer[Any]):
    cursor = serializers.RegexField(CURSOR, default=START, help_text="From the last answer. Default: the beginning.")
    limit = serializers.IntegerField(default=500, min_value=1, max_value=5_000)


class ReadingViewSet(TableViewSet):
    """What was really read or skipped, on its true date, planned or not. Oldest first."""

    queryset = Mark.objects.prefetch_related("instrument")
    serializer_class = LogEntrySerializer
    filterset_class = filters(
        Mark,
        *("instrument", "state", "date", "unusual", "noted"),
        tag=CharFilter("instrument__tag"),
        since=DateFilter("date", "gte", help_text="Only those of this date or later."),
        until=DateFilter("date", "lte", help_text="Only those of this date or earlier."),
    )
    search_fields = ("reason", "note", "reader_name")

    @extend_schema(summary="What has changed since a cursor", parameters=[CursorQuery], responses=LogChangesSerializer)
    @action(detail=False, pagination_class=None, filter_backends=())
    def changes(self, request: Request, site_id: int) -> Response:
        """Each new entry, correction and removal comes once, in the order in which they were made."""
        query = self.query(CursorQuery)
        with snapshot():
            found = changes_since(self.site, query["cursor"], query["limit"])
            corrections = corrections_of(self.site, [entry.pk for entry in found.entries])
        return Response(LogChangesSerializer(found, context={"view": self, "corrections": corrections}).data)

    def perform_create(self, serializer: BaseSerializer[Any]) -> None:
        serializer.save(site=self.site)

    def perform_update(self, serializer: BaseSerializer[Any]) -> None:
        serializer.save()  # the log keeps its own history

    def perform_destroy(self, instance: Any) -> None:
        delete_entry(instance, self.user)


class DatedChangeViewSet(TableViewSet):
    """Changes of calendar, type and status. Correct `since`, or delete one whose old value never held."""

    queryset = DatedChange.objects.exclude(field=DELETED)
    serializer_class = DatedChangeSerializer
    filterset_class = filters(DatedChange, "table", "record_id", "field")
    search_fields = ("subject",)

    @extend_schema(exclude=True)
    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        raise MethodNotAllowed("POST", _("Change the record itself, with `changed_on`."))
