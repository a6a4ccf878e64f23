"""A week of rounds as GeoJSON: a line for each round, and a point for each of its stops."""

from typing import Any

from drf_spectacular.drainage import set_override
from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema_field
from rest_framework import serializers

from planner.api.records import Clock
from planner.schedule import Point, Round, Schedule

_Shown = serializers.Serializer[Any]


class _Constant(serializers.CharField):
    def __init__(self, value: str) -> None:
        super().__init__(source="*")
        self.value = value
        set_override(self, "field", {"type": "string", "const": value})

    def to_representation(self, value: Any) -> str:
        return self.value


def _position() -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(), min_length=3, max_length=3)


class BreakSerializer(_Shown):
    starts = Clock()
    ends = Clock()


class ReadingSerializer(_Shown):
    order = serializers.IntegerField(help_text="From 1, through the whole round.")
    instrument = serializers.IntegerField(source="instrument_id")
    tag = serializers.CharField()
    type = serializers.CharField()
    device = serializers.CharField()
    chainage_m = serializers.FloatField(allow_null=True)
    at = Clock()
    seconds = serializers.FloatField()
    moved = serializers.BooleanField(help_text="Off the days of its calendar, because those could not be worked.")
    round = serializers.CharField(help_text="Its named round, if any.")


class LegSerializer(_Shown):
    gallery = serializers.CharField()
    kind = serializers.CharField()
    start = serializers.CharField()
    end = serializers.CharField()
    length_m = serializers.FloatField()
    arrives = Clock()
    stop = serializers.IntegerField(allow_null=True, help_text="The stop's number on a reading pass.")
    driven = serializers.BooleanField()
    turn_at_m = serializers.FloatField(allow_null=True, help_text="The chainage at which the reader turns back.")


class RoundPropertiesSerializer(_Shown):
    kind = _Constant("round")
    date = serializers.DateField()
    reader = serializers.CharField()
    devices = serializers.ListField(child=serializers.CharField())
    starts = Clock()
    ends = Clock()
    length_m = serializers.FloatField(help_text="True metres, walked or driven.")
    driven_m = serializers.FloatField()
    distance_m = serializers.FloatField(help_text="The effort: the level metres on foot that take as long.")
    climb_m = serializers.FloatField()
    walking_seconds = serializers.FloatField()
    driving_seconds = serializers.FloatField()
    rest = BreakSerializer(allow_null=True, help_text="The break.")
    reading_seconds = serializers.FloatField()
    shift_share = serializers.FloatField(allow_null=True)
    locked = serializers.BooleanField()
    legs = LegSerializer(many=True)


class StopPropertiesSerializer(_Shown):
    kind = _Constant("stop")
    date = serializers.DateField(source="round.date")
    reader = serializers.CharField(source="round.reader")
    number = serializers.IntegerField(source="stop.number")
    gallery = serializers.CharField(source="stop.gallery")
    junction = serializers.CharField(source="stop.junction")
    at = Clock(source="stop.at")
    readings = ReadingSerializer(many=True, source="stop.readings")


class LineStringSerializer(_Shown):
    type = _Constant("LineString")
    coordinates = serializers.ListField(child=_position(), min_length=2)


class PointSerializer(_Shown):
    type = _Constant("Point")
    coordinates = _position()


class RoundFeatureSerializer(_Shown):
    type = _Constant("Feature")
    geometry = LineStringSerializer()
    properties = RoundPropertiesSerializer()


class StopFeatureSerializer(_Shown):
    type = _Constant("Feature")
    geometry = PointSerializer()
    properties = StopPropertiesSerializer()


class MissedReadingSerializer(_Shown):
    due = serializers.DateField()
    tag = serializers.CharField()
    type = serializers.CharField()
    place = serializers.CharField()
    priority = serializers.IntegerField()
    reason = serializers.CharField()


class RoundsSerializer(_Shown):
    """Positions are x, y and elevation in the site's own metres, not longitude and latitude."""

    type = _Constant("FeatureCollection")
    plan = serializers.IntegerField(source="plan_id")
    week = serializers.DateField(source="monday")
    published = serializers.BooleanField()
    time_zone = serializers.CharField()
    schematic = serializers.BooleanField(source="map.schematic", help_text="The positions are only a diagram.")
    basis = serializers.CharField(help_text="`straight` or `assumed` where some ways are made up; else empty.")
    missed = MissedReadingSerializer(many=True, help_text="Readings due this week that are in nobody's round.")
    features = serializers.SerializerMethodField()

    @extend_schema_field(
        PolymorphicProxySerializer(
            component_name="Feature",
            serializers=[RoundFeatureSerializer, StopFeatureSerializer],
            resource_type_field_name=None,
            many=True,
        )
    )
    def get_features(self, schedule: Schedule) -> list[Any]:
        office = schedule.map.junctions[schedule.map.office]
        lines = [{"geometry": {"coordinates": _line(walk, office)}, "properties": walk} for walk in schedule.rounds]
        points = [
            {"geometry": {"coordinates": stop.point}, "properties": {"round": walk, "stop": stop}}
            for walk in schedule.rounds
            for stop in walk.stops
        ]
        return [*RoundFeatureSerializer(lines, many=True).data, *StopFeatureSerializer(points, many=True).data]


def _line(walk: Round, office: Point) -> list[Point]:
    """A round that never leaves the office is still a line, which needs two positions."""
    points = [office, *(point for leg in walk.legs for point in leg.path[1:])]
    return points if len(points) > 1 else [office, office]
