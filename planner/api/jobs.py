"""Starting, watching and stopping a planning job."""

from typing import Any

from django.urls import reverse
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_field, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ReadOnlyModelViewSet

from planner.api.base import SiteAPIView
from planner.api.errors import ErrorSerializer
from planner.api.listing import filters
from planner.api.parsing import read_model
from planner.jobs import queue_job, stop_job, workers_alive
from planner.models import Job
from planner.planning import PlanRequest


class ProgressSerializer(serializers.Serializer[Any]):
    seconds = serializers.FloatField()
    distance = serializers.FloatField(help_text="The effort, in level metres.")
    length_m = serializers.FloatField(required=False, help_text="True metres, walked or driven.")
    readers = serializers.IntegerField()
    missed = serializers.IntegerField()
    value = serializers.FloatField(help_text="The value of the first aim, which `bound` limits.")


@extend_schema_field(PlanRequest)  # type: ignore[arg-type]  # its hints leave pydantic out
class _Request(serializers.JSONField):
    pass


class JobSerializer(serializers.ModelSerializer[Job]):
    request = _Request()
    answer = serializers.DictField(
        allow_null=True, help_text="What a study, a what-if or the price of even loads came to."
    )
    created_by = serializers.CharField(allow_null=True)
    active = serializers.BooleanField(help_text="Ask again until this is false.")
    no_worker = serializers.SerializerMethodField(help_text="The job is waiting, and no worker is alive to take it.")
    progress = ProgressSerializer(many=True, help_text="Each better plan that was found.")
    reasons = serializers.ListField(child=serializers.CharField(), help_text="Why there is no plan, or notes on it.")

    class Meta:
        model = Job
        fields = (
            *("id", "state", "active", "no_worker", "stop_requested", "request", "created_by", "created_at"),
            *("started_at", "finished_at", "seconds_spent", "progress", "bound", "plan", "reasons", "proven"),
            *("crashed", "answer"),
        )

    def get_no_worker(self, job: Job) -> bool:
        return job.active and not workers_alive()


@extend_schema_view(list=extend_schema(summary="List, newest first"), retrieve=extend_schema(summary="Watch one"))
class JobViewSet(SiteAPIView, ReadOnlyModelViewSet[Job]):
    """Planning runs in the background, and each job ends with a plan, a study's answer or reasons."""

    queryset = Job.objects.select_related("created_by")
    serializer_class = JobSerializer
    filterset_class = filters(Job, "state")

    @extend_schema(
        summary="Start planning",
        request=PlanRequest,
        responses={202: JobSerializer, 429: ErrorSerializer},
        examples=[OpenApiExample("A plain plan", {"start": "2027-01-04", "seconds": 30}, request_only=True)],
    )
    def create(self, request: Request, site_id: int) -> Response:
        job = queue_job(self.site, read_model(PlanRequest, request.data), self.user)
        address = request.build_absolute_uri(reverse("api-job-detail", args=[site_id, job.pk]))
        return Response(self.get_serializer(job).data, status=202, headers={"Location": address})

    @extend_schema(summary="Stop, and keep the best plan so far", request=None)
    @action(detail=True, methods=["post"])
    def stop(self, request: Request, site_id: int, pk: int) -> Response:
        """A running job takes a moment to end. One that has ended stays as it is."""
        job = self.get_object()
        stop_job(job)
        return Response(self.get_serializer(job).data)
