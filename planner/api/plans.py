"""Stored plans: listing, publishing and comparing them."""

from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django_filters import BooleanFilter
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ReadOnlyModelViewSet

from planner.api.base import SiteAPIView
from planner.api.listing import filters, overlapping
from planner.models import Plan, Publication
from planner.planning import Move, compare, lock_round, preview_move, publish, store_plan
from planner.schedule.measures import plan_measures

_Shown = serializers.Serializer[Any]


class MeasuresSerializer(_Shown):
    walked_m = serializers.FloatField()
    driven_m = serializers.FloatField()
    climb_m = serializers.FloatField()
    seconds = serializers.FloatField(help_text="Of work, without breaks.")
    fullest = serializers.FloatField(help_text="The largest share of a shift that a round fills.")


class PlanSerializer(serializers.ModelSerializer[Plan]):
    created_by = serializers.CharField(allow_null=True)
    published_weeks = serializers.SerializerMethodField(help_text="The Mondays of the weeks that follow this plan.")
    measures = serializers.SerializerMethodField(help_text="In true metres. `distance` is the effort.")

    class Meta:
        model = Plan
        fields = (
            *("id", "number", "label", "start", "end", "published_weeks", "parent", "what_if", "created_at"),
            *("created_by", "aim", "status", "distance", "penalty", "bound", "readers", "readings", "moved", "missed"),
            "measures",
        )

    @extend_schema_field(MeasuresSerializer)
    def get_measures(self, plan: Plan) -> Any:
        return MeasuresSerializer(plan_measures(plan)).data

    def get_published_weeks(self, plan: Plan) -> list[date]:
        return [publication.monday for publication in plan.publications.all()]


class ListedBreachSerializer(_Shown):
    instruments = serializers.ListField(source="tags", child=serializers.CharField())
    due = serializers.DateField(help_text="The last day that is in time.")
    what = serializers.CharField()
    cause = serializers.CharField()


class FiguresSerializer(_Shown):
    distance = serializers.FloatField(help_text="The effort, in level metres.")
    measures = MeasuresSerializer()
    readers = serializers.IntegerField(help_text="On the busiest day.")
    rounds = serializers.IntegerField()
    readings = serializers.IntegerField()
    moved = serializers.IntegerField()
    missed = serializers.IntegerField()


class SlotSerializer(_Shown):
    date = serializers.DateField()
    reader = serializers.CharField()


class ChangedReadingSerializer(_Shown):
    tag = serializers.CharField()
    type = serializers.CharField()
    place = serializers.CharField()
    before = SlotSerializer(allow_null=True, help_text="Null for a new reading.")
    after = SlotSerializer(allow_null=True, help_text="Null for a reading that is no longer made.")


class ChangedRoundSerializer(_Shown):
    sentence = serializers.CharField()
    before = SlotSerializer(allow_null=True)
    after = SlotSerializer(allow_null=True)
    whole = serializers.BooleanField()


class ComparisonSerializer(_Shown):
    overlap = serializers.BooleanField(help_text="Whether the plans share any date. If not, each is measured whole.")
    first = serializers.DateField()
    last = serializers.DateField()
    before = FiguresSerializer()
    after = FiguresSerializer()
    kept = serializers.IntegerField(help_text="Readings with the same day and reader in both.")
    changes = ChangedReadingSerializer(many=True)
    rounds = ChangedRoundSerializer(many=True, help_text="The same changes, round by round.")


class LockSerializer(SlotSerializer):
    locked = serializers.BooleanField(default=True)


class MoveSerializer(SlotSerializer):
    to_date = serializers.DateField()
    to_reader = serializers.CharField()
    instrument = serializers.IntegerField(
        required=False, help_text="Move this one, with those that are read together with it. Default: the whole round."
    )
    dry_run = serializers.BooleanField(default=False, help_text="Only try it.")


class MovedSerializer(_Shown):
    extra_length_m = serializers.FloatField(help_text="The true metres that it adds.")
    plan = PlanSerializer(allow_null=True, help_text="The new draft; null for a dry run.")


class CompareQuery(_Shown):
    to = serializers.IntegerField(help_text="The id of the other plan.")


@extend_schema_view(list=extend_schema(summary="List, newest first"), retrieve=extend_schema(summary="Read one"))
class PlanViewSet(SiteAPIView, ReadOnlyModelViewSet[Plan]):
    """Versions that never change. `rounds` and `exports` give their contents."""

    queryset = (
        Plan.objects.select_related("created_by")
        .prefetch_related("publications")
        .annotate(published=Exists(Publication.objects.filter(plan=OuterRef("pk"))))
    )
    serializer_class = PlanSerializer
    filterset_class = filters(Plan, "number", "what_if", published=BooleanFilter(), **overlapping("end"))
    search_fields = ("label",)

    @extend_schema(summary="Publish", request=None)
    @action(detail=True, methods=["post"])
    def publish(self, request: Request, site_id: int, pk: int) -> Response:
        """Make this the plan of every week that it covers."""
        publish(self.get_object(), self.user)
        return Response(self.get_serializer(self.get_object()).data)

    @extend_schema(summary="Lock or unlock a round", request=LockSerializer, responses=LockSerializer)
    @action(detail=True, methods=["post"])
    def lock(self, request: Request, site_id: int, pk: int) -> Response:
        """Re-planning keeps a locked round as it is."""
        plan, asked = self.get_object(), LockSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        lock_round(plan, *(asked.validated_data[name] for name in ("date", "reader", "locked")))
        return Response(asked.data)

    @extend_schema(summary="Move a reading or a round", request=MoveSerializer, responses=MovedSerializer)
    @action(detail=True, methods=["post"])
    def move(self, request: Request, site_id: int, pk: int) -> Response:
        """It makes a new draft. A move that breaks a rule is refused, with the rule."""
        plan, asked = self.get_object(), MoveSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        data, task = asked.validated_data, None
        if "instrument" in data:
            task = _task_of(plan, data["date"], data["instrument"])
        preview = preview_move(
            self.site, plan, Move(data["date"], data["reader"], data["to_date"], data["to_reader"], task)
        )
        moved = None if data["dry_run"] else store_plan(self.site, preview.prepared, preview.solution, self.user)
        return Response(MovedSerializer({"extra_length_m": preview.extra_length_m, "plan": moved}).data)

    @extend_schema(summary="The breaches that it lists", responses=ListedBreachSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=())
    def breaches(self, request: Request, site_id: int, pk: int) -> Response:
        """Following the plan causes these, and no others."""
        return Response(ListedBreachSerializer(self.get_object().duties.breaches, many=True).data)

    @extend_schema(summary="Compare with another", parameters=[CompareQuery], responses=ComparisonSerializer)
    @action(detail=True)
    def compare(self, request: Request, site_id: int, pk: int) -> Response:
        """What changes from this plan to the other, on the dates that both cover."""
        other = get_object_or_404(self.site.plans, pk=self.query(CompareQuery)["to"])
        return Response(ComparisonSerializer(compare(self.get_object(), other)).data)


def _task_of(plan: Plan, when: date, instrument: int) -> str:
    snapshot = plan.snapshot
    routes = (route for route in plan.solution.routes if snapshot.date_of(route.day) == when)
    for name in (name for route in routes for name in route.task_ids()):
        if any(one.pk == instrument for one in snapshot.tasks[name].instruments):
            return name
    raise serializers.ValidationError({"instrument": _("The plan does not read it on that day.")})
