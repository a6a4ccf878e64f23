"""Importing files into a site, and checking its data."""

from typing import Any

from drf_spectacular.utils import OpenApiResponse, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from planner.access import Role
from planner.api.base import SiteAPIView
from planner.api.errors import ErrorSerializer
from planner.api.parsing import read_model, read_object
from planner.api.tables import TABLES
from planner.importing import ImportOptions, Source, import_files
from planner.models.site import SiteRecord
from planner.sitecheck import check_site

_Shown = serializers.Serializer[Any]


@extend_schema_field(ImportOptions)  # type: ignore[arg-type]  # its hints leave pydantic out
class _Options(serializers.CharField):
    def to_internal_value(self, data: Any) -> Any:
        return read_model(ImportOptions, read_object(super().to_internal_value(data)))


class ImportSerializer(_Shown):
    files = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True),
        allow_empty=False,
        help_text="CSV files named after their tables, a workbook, or GeoJSON and DXF drawings.",
    )
    dry_run = serializers.BooleanField(default=False, help_text="Report what would change, and save nothing.")
    options = _Options(required=False, help_text="As JSON text.")


class ImportMessageSerializer(_Shown):
    source = serializers.CharField(help_text="The file or sheet.")  # type: ignore[assignment]
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField()
    text = serializers.CharField()


class TableChangesSerializer(_Shown):
    table = serializers.CharField()
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    deleted = serializers.IntegerField()


class SheetSerializer(_Shown):
    name = serializers.CharField()
    table = serializers.CharField()
    columns = serializers.DictField(child=serializers.CharField(), help_text="What each heading was taken for.")


class SnapSerializer(_Shown):
    tag = serializers.CharField()
    gallery = serializers.CharField()
    chainage_m = serializers.FloatField()
    distance_m = serializers.FloatField()


class AssumptionSerializer(_Shown):
    key = serializers.CharField(help_text="To change it, give `assume` in the options.")
    text = serializers.CharField()
    value = serializers.CharField()


class ImportReportSerializer(_Shown):
    ok = serializers.BooleanField()
    saved = serializers.BooleanField()
    errors = ImportMessageSerializer(many=True)  # type: ignore[assignment]
    notices = ImportMessageSerializer(many=True)
    questions = serializers.ListField(child=serializers.CharField(), help_text="The options that would settle errors.")
    assumptions = AssumptionSerializer(many=True)
    tables = TableChangesSerializer(many=True)
    sheets = SheetSerializer(many=True)
    layers = serializers.ListField(child=serializers.CharField())
    snapped = SnapSerializer(many=True)


class ImportErrorSerializer(ErrorSerializer):
    report = ImportReportSerializer(required=False)


class ImportView(SiteAPIView):
    parser_classes = (MultiPartParser,)

    @extend_schema(
        tags=["import"],
        summary="Import spreadsheets and drawings",
        request=ImportSerializer,
        responses={200: ImportReportSerializer, 400: OpenApiResponse(ImportErrorSerializer, "Nothing was saved.")},
    )
    def post(self, request: Request, site_id: int) -> Response:
        """All or nothing. Records are updated by name, and none is deleted unless `options` asks for it."""
        upload = ImportSerializer(data=request.data)
        upload.is_valid(raise_exception=True)
        given = upload.validated_data
        sources = Source.from_uploads(given["files"])
        options = given.get("options", ImportOptions())
        report = import_files(self.site, sources, options, user=self.user, dry_run=given["dry_run"])
        if report.ok:
            return Response(report.as_dict())
        return Response({"detail": str(report.errors[0]), "report": report.as_dict()}, status=400)


class RecordLinkSerializer(_Shown):
    table = serializers.SerializerMethodField(help_text="As in the record's address, such as `instrument-types`.")
    id = serializers.IntegerField()
    name = serializers.CharField(source="*")

    def get_table(self, record: SiteRecord) -> str:
        return next(name for name, viewset in TABLES.items() if viewset.queryset.model is type(record))


class FindingSerializer(_Shown):
    level = serializers.ChoiceField(["error", "warning"])
    code = serializers.CharField()
    message = serializers.CharField()
    records = RecordLinkSerializer(many=True)


class SiteCheckSerializer(_Shown):
    ok = serializers.BooleanField(help_text="No finding is an error.")
    findings = FindingSerializer(many=True)


class CheckView(SiteAPIView):
    read_roles = (Role.PLANNER,)

    @extend_schema(summary="What stands in the way of a plan", responses=SiteCheckSerializer)
    def get(self, request: Request, site_id: int) -> Response:
        """An error leaves some reading impossible; a warning is probably a mistake."""
        findings = check_site(self.site)
        result = {"ok": not any(finding.is_error for finding in findings), "findings": findings}
        return Response(SiteCheckSerializer(result).data)
