"""Query strings, and the refits that a fleet has had."""

from datetime import date, datetime, time
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from maintenance.api.fields import DayField, DayOrMomentField
from maintenance.api.pagination import Pages
from maintenance.refits.models import Refit


class PageSerializer(serializers.Serializer[Any]):
    cursor = serializers.CharField(required=False, help_text="From the `next` or `previous` link of a page.")
    page_size = serializers.IntegerField(
        required=False, min_value=1, help_text=f"100 by default. More than {Pages.max_page_size} gives that many."
    )


class PeriodSerializer(serializers.Serializer[Any]):
    def get_fields(self) -> dict[str, Any]:
        return self.bounds() | super().get_fields()

    def bounds(self) -> dict[str, Any]:
        return {
            "from": DayField(required=False, help_text="The first day, in the company's time zone."),
            "to": DayField(required=False, help_text="The last day, which is included."),
        }

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if {"from", "to"} <= set(attrs) and _moment(attrs["to"], time.max) < _moment(attrs["from"], time.min):
            raise serializers.ValidationError({"to": _("The last day must not be before the first.")})
        return attrs


def _moment(bound: date, of_day: time) -> datetime:
    return bound if isinstance(bound, datetime) else datetime.combine(bound, of_day, timezone.get_current_timezone())


class TimesSerializer(PeriodSerializer):
    def bounds(self) -> dict[str, Any]:
        return {
            "from": DayOrMomentField(required=False, help_text="The first day, in the company's time zone, or a time."),
            "to": DayOrMomentField(
                required=False, help_text="The last day, which is included, or a time, which is not."
            ),
        }


class PagedPeriodSerializer(PeriodSerializer, PageSerializer):
    pass


class RefitSerializer(serializers.ModelSerializer[Refit]):
    failure = serializers.SerializerMethodField(help_text="error, time_limit or lost")

    class Meta:
        model = Refit
        fields = read_only_fields = [
            "id",
            "state",
            "reason",
            "failure",
            "attempts",
            "as_of",
            "backdated",
            "queued_at",
            "started_at",
            "finished_at",
            "checked_at",
        ]
        validators: list[Any] = []

    def get_failure(self, refit: Refit) -> str | None:
        return refit.failure or None
