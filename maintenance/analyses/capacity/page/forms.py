from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext_lazy as _

from maintenance.analyses.capacity.what_if import LIMITS, Changes, Settings
from maintenance.localization.fields import CountField, MoneyField, NumberField


def _within(name: str) -> dict[str, Any]:
    low, high = LIMITS[name]
    return {"required": False, "validators": [MinValueValidator(low), MaxValueValidator(high)]}


class WhatIfForm(forms.Form):
    """An empty field keeps the report's value."""

    bays = CountField(label=_("Bays"), **_within("bays"))
    hours_per_day = NumberField(label=_("Workshop hours a day"), **_within("hours_per_day"))
    repair_hours = NumberField(label=_("Usual repair hours"), **_within("repair_hours"))
    machines = CountField(label=_("Machines in the fleet"), **_within("machines"))
    machines_required = CountField(label=_("Machines required"), **_within("machines_required"))
    bay_cost_per_hour = MoneyField(label=_("Bay cost an hour"), **_within("bay_cost_per_hour"))
    downtime_cost_per_hour = MoneyField(label=_("Downtime cost an hour"), **_within("downtime_cost_per_hour"))

    def changes(self, settings: Settings) -> Changes:
        typed = {name: value for name, value in self.cleaned_data.items() if value is not None}
        return {name: value for name, value in typed.items() if float(value) != getattr(settings, name)}
