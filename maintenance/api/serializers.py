from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from maintenance.records.models import Fleet
from maintenance.refits.results import Status

_YEARS = range(1900, 10_000)


class FleetSerializer(serializers.ModelSerializer[Fleet]):
    workshop = serializers.SlugRelatedField[Any](slug_field="code", read_only=True)
    # The name that the report and the import tables give the code.
    fleet = serializers.CharField(source="code", read_only=True)

    class Meta:
        model = Fleet
        fields = [
            "id",
            "code",
            "fleet",
            "name",
            "workshop",
            "day_start",
            "hours_per_day",
            "days_per_week",
            "season_start",
            "season_end",
            "machines_required",
            "downtime_cost_per_hour",
            "version",
            "updated_at",
        ]


class DayField(serializers.DateField):
    default_error_messages = {"invalid": _("Write a Gregorian date from 1900 on, like 2025-03-20.")}

    def to_internal_value(self, value: Any) -> date:
        day = super().to_internal_value(value)
        if day.year not in _YEARS:  # 1403-05-01 is a Jalali date, and must not pass as an empty period.
            self.fail("invalid")
        return day


class PeriodSerializer(serializers.Serializer[Any]):
    def get_fields(self) -> dict[str, Any]:
        return {"from": DayField(required=False), "to": DayField(required=False)}

    def validate(self, attrs: dict[str, date]) -> dict[str, date]:
        if attrs.get("to", date.max) < attrs.get("from", date.min):
            raise serializers.ValidationError({"to": _("The last day must not be before the first.")})
        return attrs


class RefitStatusSerializer(serializers.Serializer[Status]):
    finished_at = serializers.DateTimeField(allow_null=True)
    age_seconds = serializers.SerializerMethodField()
    checked_at = serializers.DateTimeField(allow_null=True)
    queued = serializers.BooleanField()
    running = serializers.BooleanField()
    behind = serializers.BooleanField()
    failure = serializers.CharField(source="failure.failure", allow_null=True)

    def get_age_seconds(self, status: Status) -> int | None:
        return None if status.age is None else max(0, int(status.age.total_seconds()))
