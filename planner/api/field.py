"""From the field: queued entries, findings with their photos, and the times that readings take."""

from typing import Any

from django.core.exceptions import ValidationError as ModelError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django_filters import BooleanFilter
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.mixins import CreateModelMixin
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ReadOnlyModelViewSet

from planner.access import Role, own_reader
from planner.api.base import SiteAPIView
from planner.api.listing import filters
from planner.api.parsing import read_model
from planner.api.records import RecordSerializer
from planner.fieldwork.findings import close_finding, fresh_jpeg, note_finding, reopen_finding
from planner.models import FieldFinding, Photo
from planner.models.findings import NOTE_LENGTH
from planner.phone.receiving import Delivery, receive
from planner.values.timing import timings

_Shown = serializers.Serializer[Any]
_EXAMPLE = {"entries": [{"uid": "5f0c1d52-6a7e-4b0e-9d57-0a4f3c2b9e11", "instrument": 1, "value": "12,50"}]}


class ReceivedSerializer(_Shown):
    safe = serializers.ListField(child=serializers.CharField(), help_text="The uids that need not be sent again.")


class EntriesView(SiteAPIView):
    write_roles = (Role.PLANNER, Role.READER)

    @extend_schema(
        summary="Send queued entries, as a phone does",
        request=Delivery,
        responses=ReceivedSerializer,
        examples=[OpenApiExample("A reading made just now", _EXAMPLE, request_only=True)],
    )
    def post(self, request: Request, site_id: int) -> Response:
        """Sending a uid twice adds nothing. An entry that the log cannot take is kept as a finding."""
        return Response({"safe": receive(self.site, self.user, read_model(Delivery, request.data))})


class FieldFindingSerializer(RecordSerializer):
    reader = serializers.CharField(source="reader_name", read_only=True)
    photo = serializers.CharField(write_only=True, required=False, help_text="A JPEG, PNG or WebP file, in base64.")

    class Meta:
        model = FieldFinding
        fields = (
            *("id", "kind", "note", "instrument", "gallery", "junction", "place", "date", "time", "reader", "photo"),
            *("has_photo", "closed_on", "closed_by", "closing_note"),
        )
        read_only_fields = ("closed_on", "closed_by", "closing_note")
        extra_kwargs = {"date": {"required": False, "help_text": "Default: today."}}

    def validate_photo(self, encoded: str) -> bytes:
        return fresh_jpeg(encoded)

    def create(self, validated_data: dict[str, Any]) -> FieldFinding:
        site, user, jpeg = self.context["view"].site, self.context["request"].user, validated_data.pop("photo", None)
        if validated_data.setdefault("date", site.today()) > site.today():
            raise ModelError({"date": _("That day is in the future.")})
        reader = str(own_reader(user, site) or user.get_username())
        return note_finding(FieldFinding(site=site, made_by=user, reader_name=reader, **validated_data), jpeg)


class ClosingSerializer(_Shown):
    note = serializers.CharField(default="", allow_blank=True, max_length=NOTE_LENGTH, help_text="What was done.")


@extend_schema_view(
    list=extend_schema(summary="List, newest first"),
    retrieve=extend_schema(summary="Read one"),
    create=extend_schema(summary="Note one"),
)
class FindingViewSet(SiteAPIView, CreateModelMixin, ReadOnlyModelViewSet[FieldFinding]):
    """What readers have noticed. A finding is closed, never deleted."""

    queryset = FieldFinding.objects.all()
    serializer_class = FieldFindingSerializer
    filterset_class = filters(FieldFinding, "kind", "instrument", open=BooleanFilter("closed_on", "isnull"))
    search_fields = ("note", "place")

    @extend_schema(summary="Close", request=ClosingSerializer)
    @action(detail=True, methods=["post"])
    def close(self, request: Request, site_id: int, pk: int) -> Response:
        (asked := ClosingSerializer(data=request.data)).is_valid(raise_exception=True)
        close_finding(finding := self.get_object(), self.user, asked.validated_data["note"])
        return Response(self.get_serializer(finding).data)

    @extend_schema(summary="Open again", request=None)
    @action(detail=True, methods=["post"])
    def reopen(self, request: Request, site_id: int, pk: int) -> Response:
        reopen_finding(finding := self.get_object())
        return Response(self.get_serializer(finding).data)

    @extend_schema(summary="Its photo", responses={(200, "image/jpeg"): OpenApiTypes.BINARY})
    @action(detail=True)
    def photo(self, request: Request, site_id: int, pk: int) -> HttpResponse:
        return HttpResponse(bytes(get_object_or_404(Photo, finding=self.get_object()).content), "image/jpeg")


class TimingSerializer(_Shown):
    type = serializers.IntegerField(source="type.pk")
    reading_seconds = serializers.FloatField(source="type.reading_seconds")
    readings = serializers.IntegerField(help_text="That a phone has timed.")
    median_seconds = serializers.FloatField(allow_null=True)
    suggested_seconds = serializers.IntegerField(allow_null=True, help_text="To accept it, change the type.")


class TimingsView(SiteAPIView):
    pagination_class = None
    filter_backends = ()

    @extend_schema(summary="How long each type really takes", responses=TimingSerializer(many=True))
    def get(self, request: Request, site_id: int) -> Response:
        return Response(TimingSerializer(timings(self.site), many=True).data)
