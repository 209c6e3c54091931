"""Values as the API reads them: stricter than the framework's, where it would guess."""

import math
import re
from datetime import UTC, date, datetime, time
from decimal import Decimal
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from maintenance.api.limits import WrittenNumber
from maintenance.records.money import to_cents

LARGEST_ID = 2**63 - 1
_YEARS = range(1900, 10_000)
_DAY = re.compile(r"\d{4}-\d\d-\d\d")
# An unescaped plus sign in a query string arrives as a space.
_LOST_PLUS = re.compile(r"(:\d\d(?:\.\d+)?) (\d\d:?\d\d)$")


def is_day(value: object) -> bool:
    return isinstance(value, str) and bool(_DAY.fullmatch(value))


class DayField(serializers.DateField):
    default_error_messages = {"invalid": _("Write a Gregorian date from 1900 on, like 2025-03-20.")}

    def to_internal_value(self, value: Any) -> date:
        day = super().to_internal_value(value)
        if day.year not in _YEARS:  # 1403-05-01 is a Jalali date, and must not pass as an empty period.
            self.fail("invalid")
        return day


class MomentField(serializers.DateTimeField):
    """With no offset it is the company's local time. A date alone is the start of that day."""

    default_error_messages = {
        "invalid": _("Write a Gregorian date and time, like 2025-03-20T14:30:00+03:30, or a date alone.")
    }

    def to_internal_value(self, value: Any) -> datetime:
        if not isinstance(value, str) or not _DAY.match(value) or not _YEARS.start <= int(value[:4]) < 9999:
            self.fail("invalid")
        if not is_day(value):
            return super().to_internal_value(_LOST_PLUS.sub(r"\1+\2", value)).astimezone(UTC)
        try:
            day = date.fromisoformat(value)
        except ValueError:
            self.fail("invalid")
        return datetime.combine(day, time.min, timezone.get_current_timezone()).astimezone(UTC)


@extend_schema_field({"type": "string", "anyOf": [{"format": "date"}, {"format": "date-time"}]})
class DayOrMomentField(MomentField):
    """A date alone stays a date, so that it can stand for the whole day."""

    def to_internal_value(self, value: Any) -> Any:
        return DayField().to_internal_value(value) if is_day(value) else super().to_internal_value(value)


@extend_schema_field({"type": "string", "pattern": r"^\d\d:\d\d(:\d\d(\.\d+)?)?$", "example": "07:30:00"})
class ClockField(serializers.TimeField):
    """A local time of day. The schema's own format for times would require an offset."""


class NumberField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        value = super().to_internal_value(data)
        # NaN would pass any lower and upper limit.
        if isinstance(data, bool) or not math.isfinite(value):
            self.fail("invalid")
        return value


class MoneyField(serializers.DecimalField):
    def to_internal_value(self, data: Any) -> Decimal:
        return super().to_internal_value(data.text if isinstance(data, WrittenNumber) else data)

    def validate_precision(self, value: Decimal) -> Decimal:
        return to_cents(value)


class TextField(serializers.CharField):
    def run_validation(self, data: Any = serializers.empty) -> Any:
        return super().run_validation("" if data is None and self.allow_blank else data)


class LabelField(serializers.ChoiceField):
    def run_validation(self, data: Any = serializers.empty) -> Any:
        return super().run_validation("" if data is None and self.allow_blank else data)
