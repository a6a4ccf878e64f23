"""What is due today, and the regulator's report."""

import datetime as dt
from typing import Any, get_args

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from planner.api.base import SiteAPIView
from planner.exports.report_files import REPORT_FORMATS, report_file
from planner.exports.responses import attachment
from planner.fieldwork import ReportRow, report
from planner.fieldwork.due import State
from planner.fieldwork.report import dates_fault
from planner.planning import decisions, morning

_Shown = serializers.Serializer[Any]


class DueSerializer(_Shown):
    instrument = serializers.CharField(help_text="Its tag.")
    instrument_id = serializers.IntegerField()
    last_read = serializers.DateField(allow_null=True)
    due_by = serializers.DateField(allow_null=True)
    next_planned = serializers.DateField(allow_null=True)
    state = serializers.CharField(help_text=f"One of: {', '.join(get_args(State))}.")


class DecisionItemSerializer(_Shown):
    text = serializers.CharField()
    instrument = serializers.CharField(allow_blank=True)
    instrument_id = serializers.IntegerField(allow_null=True)
    date = serializers.DateField(allow_null=True, help_text="Of a round.")
    reader = serializers.CharField(allow_blank=True)


class DecisionSerializer(_Shown):
    kind = serializers.CharField(help_text=f"One of: {', '.join(get_args(decisions.Kind))}.")
    title = serializers.CharField()
    items = DecisionItemSerializer(many=True)
    plan = serializers.IntegerField(source="plan_id", allow_null=True, help_text="The plan to re-plan.")
    draft = serializers.IntegerField(source="draft_id", allow_null=True, help_text="A draft that covers the week.")
    week = serializers.DateField(allow_null=True, help_text="The Monday to plan from.")


class MorningSerializer(_Shown):
    today = serializers.DateField()
    note = serializers.CharField(allow_blank=True, help_text="Says so where the plans are taken as walked.")
    decisions = DecisionSerializer(many=True)
    instruments = DueSerializer(source="due", many=True, help_text="Every active one, the most urgent first.")


class DueView(SiteAPIView):
    @extend_schema(summary="What needs a decision, and when each instrument is due", responses=MorningSerializer)
    def get(self, request: Request, site_id: int) -> Response:
        return Response(MorningSerializer(morning(self.site)).data)


class ShareSerializer(_Shown):
    name = serializers.CharField(help_text="The site, a type, or a month such as `2027-01`.")
    duties = serializers.IntegerField()
    met = serializers.IntegerField()
    percent = serializers.FloatField(allow_null=True, help_text="Rounded down to a tenth.")


class BreachSerializer(_Shown):
    instrument = serializers.CharField(source="tag")
    instrument_id = serializers.IntegerField()
    type = serializers.CharField()
    calendar = serializers.CharField()
    kind = serializers.CharField(help_text="`period` or `gap`.")
    first = serializers.DateField()
    last = serializers.DateField()
    due = serializers.DateField(help_text="The last day that was in time.")
    days = serializers.IntegerField()
    asked = serializers.IntegerField(help_text="A period's readings, or the longest gap.")
    found = serializers.IntegerField(help_text="The readings made, or the gap's days.")
    is_open = serializers.BooleanField(help_text="No reading has ended the gap.")
    what = serializers.CharField()
    cause = serializers.CharField(allow_blank=True)


class SkipSerializer(_Shown):
    date = serializers.DateField()
    reason = serializers.CharField()


class ReportRowSerializer(_Shown):
    instrument = serializers.CharField(source="tag")
    instrument_id = serializers.IntegerField()
    type = serializers.CharField()
    place = serializers.CharField()
    calendar = serializers.CharField()
    status = serializers.CharField(allow_blank=True, help_text="Empty for an active instrument.")
    required = serializers.IntegerField()  # type: ignore[assignment]
    planned = serializers.IntegerField()
    done = serializers.IntegerField()
    skipped = serializers.IntegerField()
    short = serializers.IntegerField()
    last_read = serializers.DateField(allow_null=True)
    breaches = serializers.IntegerField()
    longest_gap_days = serializers.IntegerField(allow_null=True)
    skips = serializers.SerializerMethodField()

    @extend_schema_field(SkipSerializer(many=True))
    def get_skips(self, row: ReportRow) -> list[dict[str, Any]]:
        return [{"date": date, "reason": reason} for date, reason in row.skips]


class ReportSerializer(_Shown):
    site = serializers.CharField()
    first = serializers.DateField()
    last = serializers.DateField()
    made_on = serializers.DateField()
    takes_plans_as_walked = serializers.BooleanField(help_text="The log is empty, and published plans stand for it.")
    share = ShareSerializer()
    by_type = ShareSerializer(many=True)
    by_month = ShareSerializer(many=True)
    breaches = BreachSerializer(many=True)
    instruments = ReportRowSerializer(source="rows", many=True)


class ReportQuery(_Shown):
    def get_fields(self) -> dict[str, Any]:
        return {"from": serializers.DateField(), "to": serializers.DateField(help_text="This day counts too.")}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if fault := dates_fault(attrs["from"], attrs["to"]):
            raise serializers.ValidationError({"to": fault})
        return attrs


class _ReportView(SiteAPIView):
    def dates(self) -> tuple[dt.date, dt.date]:
        dates = self.query(ReportQuery)
        return dates["from"], dates["to"]


class ReportView(_ReportView):
    @extend_schema(summary="The report between two dates", parameters=[ReportQuery], responses=ReportSerializer)
    def get(self, request: Request, site_id: int) -> Response:
        return Response(ReportSerializer(report(self.site, *self.dates())).data)


class ReportFileView(_ReportView):
    @extend_schema(
        operation_id="report_download",
        summary="The report as a file",
        parameters=[ReportQuery, OpenApiParameter("kind", str, "path", enum=REPORT_FORMATS)],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, site_id: int, kind: str) -> HttpResponse:
        if kind not in REPORT_FORMATS:
            raise NotFound(_("The formats are: %s.") % ", ".join(REPORT_FORMATS))
        return attachment(report_file(self.site, *self.dates(), kind)[0])
