"""Form fields that read what people type: either calendar, Persian digits, and any usual decimal mark."""

import json
import re
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _

from maintenance.localization import dates, durations, numbers
from maintenance.localization.calendars import active_calendar
from maintenance.localization.display import clock_text, day_text, latin_digits, moment_text, number_text
from maintenance.localization.templatetags.days import month_name
from maintenance.localization.text import latin_signs


class _HiddenInput(forms.HiddenInput):
    """For the copy of its first value that a field may send along."""

    def format_value(self, value: object) -> str | None:
        return None if value in ("", None) else latin_signs(str(value))


class TypedField(forms.Field):
    """A left-to-right text box. Browsers' own date and number boxes know neither Jalali dates nor Persian digits."""

    attributes: dict[str, str] = {}
    hidden_widget = _HiddenInput

    def __init__(self, **options: Any) -> None:
        # Limits that a model field passes on are enforced by its own validators.
        for limit in ("min_value", "max_value", "max_digits", "decimal_places"):
            options.pop(limit, None)
        super().__init__(**options)

    def parse(self, text: str) -> object:
        raise NotImplementedError

    def show(self, value: Any) -> str:
        raise NotImplementedError

    def widget_attrs(self, widget: forms.Widget) -> dict[str, str]:
        return {"dir": "ltr", "autocomplete": "off", **self.attributes}

    def prepare_value(self, value: object) -> str | None:
        if value is None or isinstance(value, str):
            return value
        with latin_digits(self.widget.is_hidden):
            return self.show(value)

    def to_python(self, value: object) -> object:
        text = str(self.prepare_value(value) or "").strip()
        try:
            return self.parse(text) if text else None
        except ValueError as error:
            raise ValidationError(str(error), code="invalid") from error

    def has_changed(self, initial: object, data: str | None) -> bool:
        """Compares with what the box showed, which leaves out seconds. The box may have been in the other language."""
        shown = self.prepare_value(initial) or ""
        return not self.disabled and latin_signs(shown) != latin_signs((data or "").strip())


class NumberField(TypedField):
    attributes = {"inputmode": "decimal"}

    def parse(self, text: str) -> float | Decimal:
        return float(_number(text))

    def show(self, value: float | Decimal) -> str:
        return number_text(value)


class MoneyField(NumberField):
    def parse(self, text: str) -> Decimal:
        return _number(text)


class CountField(NumberField):
    attributes = {"inputmode": "numeric"}

    def parse(self, text: str) -> int:
        number = _number(text)
        if number != number.to_integral_value():
            raise ValueError(_("Enter a whole number."))
        return int(number)


class HoursField(NumberField):
    """2.5 or 2:30."""

    attributes = {}

    def parse(self, text: str) -> float:
        return float(durations.parse_hours(text) if ":" in text else _number(text))


def _number(text: str) -> Decimal:
    """Pages show a decimal point, so 1.234 is read that way; other marks count where they cannot be mistaken."""
    try:
        return numbers.parse_number(text, numbers.POINT)
    except ValueError:
        return numbers.parse_number(text)


class ClockField(TypedField):
    attributes = {"placeholder": "__:__"}

    def parse(self, text: str) -> time:
        return dates.parse_clock(text)

    def show(self, value: time) -> str:
        return clock_text(value)


class DateInput(forms.TextInput):
    """Says which calendar and clock the text is in, for the date picker that `form.media` brings."""

    class Media:
        css = {"all": ["localization/picker.css"]}
        js = ["localization/picker.js"]

    def get_context(self, name: str, value: object, attrs: dict[str, object] | None) -> dict[str, object]:
        now = timezone.now()
        # Only the layout: with digits, an empty box would look filled in.
        layout = re.sub(r"\d", "_", moment_text(now, self.attrs.get("data-picker") == "day"))
        extra = {"data-calendar": active_calendar(), "data-now": moment_text(now), "placeholder": layout}
        return super().get_context(name, value, extra | self.attrs | (attrs or {}) | {"data-words": _picker_words()})


def _picker_words() -> str:
    words = {
        "months": [month_name(number) for number in range(1, 13)],
        "weekdays": [str(WEEKDAYS_ABBR[number]) for number in range(7)],
        "choose": _("Choose a date"),
        "previous": _("Previous month"),
        "next": _("Next month"),
        "month": _("Month"),
        "year": _("Year"),
        "time": _("Time of day"),
        "today": _("Today"),
        "close": _("Close"),
    }
    return json.dumps(words, ensure_ascii=False)


class DayField(TypedField):
    widget = DateInput
    attributes = {"data-picker": "day"}

    def parse(self, text: str) -> date:
        moment = dates.parse_moment(text)
        return moment.date() if isinstance(moment, datetime) else moment

    def show(self, value: date) -> str:
        return day_text(value)


class MomentField(TypedField):
    """A time in the company's zone. A date alone is the start of that day."""

    widget = DateInput
    attributes = {"data-picker": "moment"}

    def parse(self, text: str) -> datetime:
        moment = dates.parse_moment(text)
        if not isinstance(moment, datetime):
            moment = datetime.combine(moment, time())
        return moment if moment.tzinfo else dates.localize(moment, timezone.get_current_timezone())

    def show(self, value: date) -> str:
        return moment_text(value) if isinstance(value, datetime) else day_text(value)


def is_date_alone(text: str) -> bool:
    """For text that a MomentField has accepted."""
    return not isinstance(dates.parse_moment(text.strip()), datetime)
