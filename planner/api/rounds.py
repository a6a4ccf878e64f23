"""One week of a plan: as GeoJSON, or as a file to hand out."""

from dataclasses import replace
from datetime import date
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound, PermissionDenied, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from planner.access import STAFF, Role, visible_reader
from planner.api.base import SiteAPIView
from planner.api.geojson import RoundsSerializer
from planner.exports import FORMATS, export_site
from planner.exports.formats import SITE_FORMATS
from planner.exports.log_files import LogShape
from planner.exports.responses import attachment, export_response
from planner.models import Plan
from planner.planning import plan_for
from planner.schedule import monday_of, week_schedule


class WeekQuery(serializers.Serializer[Any]):
    week = serializers.DateField(required=False, help_text="Any day of it. Default: this week, or `plan`'s first.")
    plan = serializers.IntegerField(required=False, help_text="Default: the week's published plan, else the newest.")
    reader = serializers.CharField(required=False, help_text="A reader's name. Default: all that you may see.")


class RoundsQuery(WeekQuery):
    date = serializers.DateField(required=False, help_text="Only this day, in place of `week`.")


class ExportQuery(WeekQuery):
    day = serializers.DateField(required=False, help_text="Only this day's rounds, in place of `week`.")
    wide = serializers.BooleanField(default=False, help_text="For `readings`: a column for each instrument.")
    xlsx = serializers.BooleanField(default=False, help_text="For `readings`: a workbook.")
    since = serializers.DateField(required=False, help_text="For `readings`: the first date.")
    until = serializers.DateField(required=False, help_text="For `readings`: the last date.")


class _WeekView(SiteAPIView):
    read_roles = tuple(Role)

    def find_week(self, day: date | None, plan_id: int | None) -> tuple[Plan, date]:
        """A reader never sees a draft."""
        plan = None if plan_id is None else get_object_or_404(self.site.plans, pk=plan_id)
        monday = monday_of(day or (plan.start if plan else self.site.today()))
        plan = plan or plan_for(self.site, monday)
        if plan is None:
            raise NotFound(_("No plan covers the week of %(monday)s.") % {"monday": monday})
        if self.role not in STAFF and not plan.publications.filter(monday=monday).exists():
            raise PermissionDenied(_("A reader sees only the plan that is published for the week."))
        return plan, monday


class RoundsView(_WeekView):
    @extend_schema(
        operation_id="rounds_retrieve",
        summary="A week's rounds as GeoJSON",
        parameters=[RoundsQuery],
        responses={(200, "application/geo+json"): RoundsSerializer},
    )
    def get(self, request: Request, site_id: int) -> Response:
        """A line for each round, then a point for each stop. A reader gets only their own published rounds."""
        query = self.query(RoundsQuery)
        if "date" in query and "week" in query:
            raise ValidationError({"date": _("Give a date or a week, not both.")})
        reader = visible_reader(self.user, self.site, query.get("reader"))
        plan, monday = self.find_week(query.get("date") or query.get("week"), query.get("plan"))
        schedule = week_schedule(plan, monday, reader)
        if "date" in query:
            schedule = replace(schedule, days=tuple(day for day in schedule.days if day.date == query["date"]))
        if self.role not in STAFF:
            schedule = replace(schedule, missed=())
        return Response(RoundsSerializer(schedule).data, content_type="application/geo+json")


class ExportView(_WeekView):
    @extend_schema(
        summary="Download a week, a plan or the site",
        parameters=[ExportQuery, OpenApiParameter("kind", str, "path", enum=FORMATS)],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, site_id: int, kind: str) -> HttpResponse:
        """`csv`, `xlsx`, `pdf`, `compact` and `ics` hold one week. `problem` and `plan` hold the whole plan.
        `site` is the workbook of the site's tables, and `readings` its log; these need no plan.
        """
        query = self.query(ExportQuery)
        if kind not in FORMATS:
            raise NotFound(_("The formats are: %s.") % ", ".join(FORMATS))
        if kind in SITE_FORMATS:
            if self.role not in STAFF:
                raise PermissionDenied(_("You can see only your own rounds."))
            shape = LogShape(query["wide"], query["xlsx"], query.get("since"), query.get("until"))
            return attachment(export_site(self.site, query.get("reader"), kind, shape))
        plan, monday = self.find_week(query.get("day") or query.get("week"), query.get("plan"))
        return export_response(self.user, plan, kind, monday, query.get("reader"), query.get("day"))
