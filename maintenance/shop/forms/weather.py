import hashlib
from datetime import timedelta

from django import forms
from django.db.models import Exists, OuterRef
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from maintenance.localization.display import isolated
from maintenance.localization.fields import DayField, NumberField
from maintenance.localization.templatetags.days import local_time
from maintenance.localization.text import tidy
from maintenance.records import rules, weather, writing
from maintenance.records.models import Condition, Covariate, Fleet

# A day on which the clocks go back has 25 hours.
_LONGEST_DAY = timedelta(hours=25)


def _weather_covariates() -> list[Covariate]:
    """Those that are kept for whole fleets, or not used yet. A company with none is offered the usual three."""
    values = Condition.unscoped.filter(covariate=OuterRef("pk"))
    if own := list(Covariate.objects.filter(Exists(values.filter(fleet__isnull=False)) | ~Exists(values))):
        return own
    taken = {covariate.key: covariate for covariate in Covariate.objects.all()}
    return [quantity.covariate(taken) for quantity in weather.USUAL]


class WeatherForm(forms.Form):
    """One day's conditions, for one fleet or all. A value that is there already is replaced only after asking."""

    day = DayField(label=gettext_lazy("Day"), initial=timezone.localdate)
    fleet = forms.ModelChoiceField(
        Fleet.objects.all(), label=gettext_lazy("Fleet"), required=False, empty_label=gettext_lazy("All fleets")
    )
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, typed: QueryDict | None = None, initial: dict[str, object] | None = None) -> None:
        super().__init__(typed, label_suffix="", initial=initial)
        # Named by code and not by id, so that a box keeps its name when its covariate is first stored.
        self.covariates = {f"value_{_digest(covariate.key)}": covariate for covariate in _weather_covariates()}
        for name, covariate in self.covariates.items():
            label = f"{covariate} ({isolated(covariate.unit)})" if covariate.unit else str(covariate)
            if covariate.kind == Covariate.Kind.NUMBER:
                self.fields[name] = NumberField(label=label, required=False)
                del self.fields[name].widget.attrs["inputmode"]  # A phone's number pad may have no minus sign.
            else:
                self.fields[name] = forms.CharField(label=label, required=False, max_length=100)

    def save(self) -> bool:
        if not self.is_valid():
            return False
        try:
            with writing.batch():
                self._save()
        except rules.Refused as refusal:
            boxes = {covariate.pk: name for name, covariate in self.covariates.items()}
            for problem in refusal.problems:
                box = "day" if problem.field == "starts_at" else boxes.get(getattr(problem.record, "covariate_id", 0))
                if box not in self.errors:
                    self.add_error(box, problem.message)
        return not self.errors

    def _save(self) -> None:
        chosen = self.cleaned_data["fleet"]
        # Locked, so that the second of two clerks sees what the first has entered.
        lockable = Fleet.objects.select_for_update(no_key=True).order_by("pk")
        fleets = list(lockable.filter(pk=chosen.pk) if chosen else lockable)
        typed = [(each, self.cleaned_data[name]) for name, each in self.covariates.items()]
        typed = [(covariate, value) for covariate, value in typed if value not in (None, "")]
        if not (typed and fleets):
            self.add_error(None, _("Type at least one value.") if fleets else _("There are no fleets yet"))
            return
        writing.save(*(covariate for covariate in self.covariates.values() if covariate.pk is None))
        start = local_time(self.cleaned_data["day"])
        rows = Condition.objects.filter(starts_at=start, fleet__in=fleets).select_related("fleet", "covariate")
        stored = {(row.fleet_id, row.covariate_id): row for row in rows}
        changed, replaced = [], []
        for fleet in fleets:
            for covariate, value in typed:
                row = stored.get((fleet.pk, covariate.pk))
                if row is None or (row.ends_at or start) - start > _LONGEST_DAY:
                    # A longer period from the same day is not this form's to change: the rules will name it.
                    row = Condition(fleet=fleet, covariate=covariate, starts_at=start)
                values = (None, tidy(value)) if isinstance(value, str) else (value, "")
                if (row.number, row.category) != values:
                    replaced += [str(row)] if row.pk else []
                    row.number, row.category = values
                    changed.append(row)
        if replaced and self.cleaned_data["seen"] != _digest((start, replaced)):
            self._ask_before_replacing(replaced, _digest((start, replaced)))
        else:
            writing.save(*changed)

    def _ask_before_replacing(self, values: list[str], seen: str) -> None:
        listed = "; ".join(f"\u2068{value}\u2069" for value in values[:6]) + ("…" if len(values) > 6 else "")
        message = _("That day has other values already (%(values)s). Save again to replace them.")
        self.add_error(None, message % {"values": listed})
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data["seen"] = seen


def _digest(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:12]
