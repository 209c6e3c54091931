"""The form that gives reliability for chosen conditions."""

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _

from maintenance.analyses.hazards.page.curves import Series, hours_ahead, series_table
from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.hazards.what_if import ChanceOfRunning, Refused, kept_covariates, machine_codes, what_if
from maintenance.analyses.hazards.words.names import covariate_name, level_name, own, time_name
from maintenance.localization.display import local_digits
from maintenance.localization.fields import NumberField
from maintenance.localization.templatetags.quantities import number, percent
from maintenance.reports.components import Axis, Chart, Figure

_SHIFT_HOURS = 8


class WhatIfForm(forms.Form):
    """A field for each covariate of the stored fit. An empty one stands for the fleet's average."""

    def __init__(self, section: Hazards, data: QueryDict | None) -> None:
        super().__init__(data)
        self._section = section
        self._conditions = {f"z.{name}": name for name in kept_covariates(section)}
        for field, name in self._conditions.items():
            self.fields[field] = self._condition_field(name)
        if codes := machine_codes(section):
            choices = [("", _("Any machine")), *((code, code) for code in codes)]
            self.fields["machine"] = forms.ChoiceField(label=_("Machine"), choices=choices, required=False)
        self.fields["start_hours"] = NumberField(label=time_name(section), required=False)
        self.fields["hours"] = NumberField(label=_("Hours to run"), required=False)
        self.fields["hours"].widget.attrs["placeholder"] = local_digits(_SHIFT_HOURS)

    def figure(self) -> Figure | None:
        """The answer, or None once the form holds the reason why there is none."""
        if self.is_bound and not self.is_valid():
            return None
        entered = self.cleaned_data if self.is_bound else {}
        conditions = {name: entered.get(field) for field, name in self._conditions.items()}
        question = (self._section, conditions, entered.get("machine"), entered.get("start_hours"))
        hours = _SHIFT_HOURS if entered.get("hours") is None else entered["hours"]
        try:
            return _figure(self._section, what_if(*question), what_if(*question, [hours]))
        except Refused as refusal:
            self.add_error(f"z.{refusal.field}" if refusal.of_condition else refusal.field, str(refusal))
            return None

    def _condition_field(self, name: str) -> forms.Field:
        section, facts = self._section, self._section.covariates[name]
        label = covariate_name(section, name) + (f" ({own(facts.unit)})" if facts.unit else "")
        if facts.levels:
            choices = [("", _("The usual mix")), *((each, level_name(section, name, each)) for each in facts.levels)]
            return forms.ChoiceField(label=label, choices=choices, required=False)
        low, high = (number(limit, 6) for limit in facts.limits or (None, None))
        hint = _("From %(low)s to %(high)s; average %(mean)s") % {
            "low": low,
            "high": high,
            "mean": number(facts.mean),
        }
        return NumberField(label=label, help_text=hint, required=False)


def _figure(section: Hazards, curve: ChanceOfRunning, point: ChanceOfRunning) -> Figure:
    title, across = _("Reliability under these conditions"), hours_ahead(section, curve.start_hours)
    series: Series = {
        _("These conditions"): curve.reliability,
        _("Lower bound"): curve.low,
        _("Upper bound"): curve.high,
        _("Average conditions"): curve.at_average_conditions,
    }
    hours, (chosen, low, high, average) = [0, *curve.hours], ([1, *values] for values in series.values())
    chart = Chart(Axis(across, from_zero=True), Axis(kind="percent", limits=(0, 1.02)))
    chart.band(_("Likely range"), hours, low, high).line(_("These conditions"), hours, chosen)
    if curve.conditions:
        chart.line(_("Average conditions"), hours, average)
    sentence = _(
        "The chance of running %(hours)s h without a failure is %(reliability)s, likely between %(low)s and %(high)s."
    )
    chances = {"reliability": point.reliability[0], "low": point.low[0], "high": point.high[0]}
    shares = {key: percent(min(max(chance or 0, 1e-9), 1 - 1e-9)) for key, chance in chances.items()}
    sentence %= shares | {"hours": number(point.hours[0])}
    return Figure(title, chart, sentence, series_table(title, across, curve.hours, series, percent))
