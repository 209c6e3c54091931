"""The period picker."""

from datetime import date
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance.localization.fields import DayField

PRESET_DAYS = (30, 90, 365)
_USUAL_DAYS = 90
_EARLIEST = date(1950, 1, 1)


class PeriodForm(forms.Form):
    """Either so many of each fleet's last recorded days, or two dates."""

    days = forms.TypedChoiceField(choices=[(days, days) for days in PRESET_DAYS], coerce=int, required=False)
    first_day = DayField(label=_("From"), required=False)
    last_day = DayField(label=_("To"), required=False)

    def clean(self) -> dict[str, Any]:
        values, today = self.cleaned_data, timezone.localdate()
        first, last = values.get("first_day"), values.get("last_day")
        for name, day in (("first_day", first), ("last_day", last)):
            if day and not _EARLIEST <= day <= today:
                self.add_error(name, _("Choose a day between 1950 and today."))
        if first and last and first > last and not self.errors:
            self.add_error("last_day", _("The period ends before it starts."))
        return values

    @property
    def period(self) -> tuple[int, date | None]:
        """Its length in days, and its last day if one was chosen. What cannot be read gives the usual period."""
        if not self.is_valid():
            return _USUAL_DAYS, None
        first, last = self.cleaned_data["first_day"], self.cleaned_data["last_day"]
        if first:
            last = last or timezone.localdate()
            return (last - first).days + 1, last
        return self.cleaned_data["days"] or _USUAL_DAYS, last
