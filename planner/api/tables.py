"""Reading and editing sites and their tables."""

from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Model, QuerySet
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _
from django_filters import DateFilter
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.exceptions import PermissionDenied
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer
from rest_framework.viewsets import ModelViewSet

from planner import history, models
from planner.access import Role, can_create_site, enter_site, grant, sites_for
from planner.api import records
from planner.api.base import SiteAPIView, UserAPIView
from planner.api.errors import Conflict, Stale
from planner.api.listing import filters, overlapping
from planner.fieldwork.deleting import refusal_to_delete
from planner.locking import lock_site
from planner.planning import end_alert, start_alert

_IF_MATCH = OpenApiParameter(
    "If-Match", str, "header", description="The `ETag` that you read. If the record has changed since, 412."
)


@extend_schema_view(
    list=extend_schema(summary="List"),
    create=extend_schema(summary="Add one"),
    retrieve=extend_schema(summary="Read one"),
    update=extend_schema(summary="Save one", parameters=[_IF_MATCH]),
    partial_update=extend_schema(summary="Change some fields", parameters=[_IF_MATCH]),
    destroy=extend_schema(summary="Delete one", parameters=[_IF_MATCH]),
)
class _Editable(UserAPIView, ModelViewSet[Any]):
    # Like the admin: every edit is noted in the site's history, and can be made to depend on the version read.

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return self._with_version(self.get_object())

    @transaction.atomic
    def update(self, request: Request, *args: Any, partial: bool = False, **kwargs: Any) -> Response:
        serializer = self.get_serializer(self._locked(), data=request.data, partial=partial)
        serializer.is_valid(raise_exception=True)
        self.perform_update(serializer)
        return _with_notices(self._with_version(self.get_object()), serializer)

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        serializer = self.get_serializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        self.perform_create(serializer)
        return _with_notices(Response(serializer.data, status=201), serializer)

    def perform_update(self, serializer: Any) -> None:
        before = history.values_of(serializer.instance)
        history.record_change(self.user, serializer.save(), before)

    @transaction.atomic
    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        self.perform_destroy(self._locked())
        return Response(status=204)

    def _locked(self) -> Any:
        """The record as it stands once nobody else can change it."""
        record = self.get_object()
        lock_site(record if isinstance(record, models.Site) else record.site)
        record = self.get_object()
        wanted = self.request.headers.get("If-Match", "*")
        if wanted != "*" and history.version_of(record) not in wanted:
            raise Stale(_("Someone has changed this record since you read it. Read it again."))
        return record

    def _with_version(self, record: Model) -> Response:
        return Response(self.get_serializer(record).data, headers={"ETag": f'"{history.version_of(record)}"'})


def _with_notices(response: Response, serializer: Any) -> Response:
    if serializer.notices:
        response.data["notices"] = serializer.notices
    return response


class SiteViewSet(_Editable):
    """The sites where you have a role. A planner may add one; only an administrator may delete one."""

    queryset = models.Site.objects.all()
    serializer_class = records.SiteSerializer
    lookup_url_kwarg = "site_id"
    filterset_class = filters(models.Site, "name")
    search_fields = ("name",)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if request.method in SAFE_METHODS:
            return
        if "site_id" in kwargs:
            enter_site(self.user, kwargs["site_id"], Role.PLANNER)
        elif not can_create_site(self.user):
            raise PermissionDenied(_("Only planners can add a site."))
        if request.method == "DELETE" and not self.user.is_superuser:
            raise PermissionDenied(_("Only an administrator can delete a site."))

    def get_queryset(self) -> QuerySet[models.Site]:
        return sites_for(self.request.user)

    @transaction.atomic
    def perform_create(self, serializer: BaseSerializer[Any]) -> None:
        site = serializer.save()
        grant(self.user, site, Role.PLANNER)
        history.record_change(self.user, site)


class TableViewSet(SiteAPIView, _Editable):
    search_fields: tuple[str, ...] = ("name", "notes")

    @transaction.atomic
    def perform_create(self, serializer: BaseSerializer[Any]) -> None:
        history.record_change(self.user, serializer.save(site=self.site))

    def perform_destroy(self, instance: Model) -> None:
        if refusal := refusal_to_delete([instance]):
            raise Conflict(refusal)
        history.record_deletion(self.user, instance)
        instance.delete()


class JunctionViewSet(TableViewSet):
    """Places where galleries meet or end. Coordinates are local metres."""

    queryset = models.Junction.objects.all()
    serializer_class = records.JunctionSerializer
    filterset_class = filters(models.Junction, "name", "office")


class GalleryViewSet(TableViewSet):
    """Ways from one junction to another."""

    queryset = models.Gallery.objects.select_related("start", "end")
    serializer_class = records.GallerySerializer
    filterset_class = filters(models.Gallery, "name", "kind", "one_way", "start", "end")


class DeviceViewSet(TableViewSet):
    """What readers carry."""

    queryset = models.Device.objects.all()
    serializer_class = records.DeviceSerializer
    filterset_class = filters(models.Device, "name")


class CalendarViewSet(TableViewSet):
    """When instruments are read. The fields that are filled in decide the kind."""

    queryset = models.Calendar.objects.all()
    serializer_class = records.CalendarSerializer
    filterset_class = filters(models.Calendar, "name")


class InstrumentTypeViewSet(TableViewSet):
    """Kinds of instrument, each with its device, reading time and calendar."""

    queryset = models.InstrumentType.objects.all()
    serializer_class = records.InstrumentTypeSerializer
    filterset_class = filters(models.InstrumentType, "name", "device", "calendar")


class InstrumentViewSet(TableViewSet):
    """Instruments, each in a gallery or at a junction."""

    queryset = models.Instrument.objects.all()
    serializer_class = records.InstrumentSerializer
    filterset_class = filters(
        models.Instrument,
        *("tag", "type", "gallery", "junction", "calendar", "status", "priority"),
        last_read_before=DateFilter("last_read", "lt"),
    )
    search_fields = ("tag", "notes")


class ReaderViewSet(TableViewSet):
    """The people who walk the rounds."""

    queryset = models.Reader.objects.prefetch_related("devices")
    serializer_class = records.ReaderSerializer
    filterset_class = filters(models.Reader, "name")


class AbsenceViewSet(TableViewSet):
    """Days without a reader, a device or a gallery. With none of them, a holiday for all."""

    queryset = models.Absence.objects.annotate(last_day_off=Coalesce("end", "start"))
    serializer_class = records.AbsenceSerializer
    filterset_class = filters(models.Absence, "reader", "device", "gallery", **overlapping("last_day_off"))
    search_fields = ("notes",)


def _not_over(levels: Any, _name: str, day: date) -> Any:
    return levels.not_over(day).exclude(start=None)


class AlertLevelViewSet(TableViewSet):
    """Dates between which some types follow a denser calendar too. With no dates, it is kept ready."""

    queryset = models.AlertLevel.objects.prefetch_related("types")
    serializer_class = records.AlertLevelSerializer
    filterset_class = filters(
        models.AlertLevel,
        *("name", "yearly"),
        since=DateFilter(method=_not_over, help_text="Only those that end on this date or later, or have no end."),
        until=overlapping("end")["until"],
    )

    @extend_schema(summary="Start today", request=None)
    @action(detail=True, methods=["post"])
    def start(self, request: Request, site_id: int, pk: int) -> Response:
        """Put a level that is kept ready in force. The answer is its dated copy. Then start a job to re-plan."""
        return Response(self.get_serializer(start_alert(self.get_object(), self.user)).data)

    @extend_schema(summary="End today", request=None)
    @action(detail=True, methods=["post"])
    def end(self, request: Request, site_id: int, pk: int) -> Response:
        """Make today the last day of a level that is in force until further notice."""
        return Response(self.get_serializer(end_alert(self.get_object(), self.user)).data)


TABLES: dict[str, Any] = {
    "junctions": JunctionViewSet,
    "galleries": GalleryViewSet,
    "devices": DeviceViewSet,
    "calendars": CalendarViewSet,
    "instrument-types": InstrumentTypeViewSet,
    "instruments": InstrumentViewSet,
    "readers": ReaderViewSet,
    "absences": AbsenceViewSet,
    "alert-levels": AlertLevelViewSet,
}
