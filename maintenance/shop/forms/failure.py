from dataclasses import replace

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.models import Company
from maintenance.accounts.scoping import current_company
from maintenance.localization.display import isolated
from maintenance.localization.fields import MomentField, NumberField, is_date_alone
from maintenance.localization.text import fold
from maintenance.records import odometers, rules, writing
from maintenance.records.models import Condition, Covariate, Event, Machine, Operator, Subsystem
from maintenance.records.names import find, find_machine
from maintenance.records.repeats import NewStopForm
from maintenance.shop import machines
from maintenance.shop.board import this_minute


class CodeInput(forms.TextInput):
    """A text box that is offered codes as one types. A list of them all would be too long for a large company."""

    def __init__(self, table: str) -> None:
        super().__init__({"dir": "auto", "autocomplete": "off", "autocapitalize": "off", "spellcheck": "false"})
        self.table = table

    def get_context(self, name: str, value: object, attrs: dict[str, object] | None) -> dict[str, object]:
        return super().get_context(
            name, value, {**(attrs or {}), "data-codes": reverse("shop:codes", args=[self.table])}
        )


def machine_in_service(typed: str) -> Machine:
    """Raises ValidationError."""
    names = {"code": isolated(typed)}
    if machine := find_machine(typed):
        if machines.in_service().filter(pk=machine.pk).exists():
            return machine
        raise ValidationError(_("%(code)s is retired.") % names)
    if like := machines.in_service().filter(key__contains=fold(typed))[:5]:
        names["like"] = ", ".join(isolated(machine.code) for machine in like)
        raise ValidationError(_("There is no machine “%(code)s”. Did you mean %(like)s?") % names)
    raise ValidationError(_("There is no machine “%(code)s”.") % names)


class FailureForm(NewStopForm):
    """Only the machine is needed."""

    machine = forms.CharField(label=_("Machine"), max_length=100, widget=CodeInput("machine"))
    subsystem = forms.CharField(label=_("Subsystem"), max_length=100, required=False, widget=CodeInput("subsystem"))
    note = forms.CharField(label=_("What happened"), required=False, widget=forms.TextInput({"dir": "auto"}))
    stopped_at = MomentField(label=_("Stopped at"), required=False, help_text=_("Leave empty for now."))
    meter_hours = NumberField(label=_("Hour meter"), required=False)
    odometer_km = NumberField(label=_("Odometer (km)"), required=False)
    severity = forms.ChoiceField(label=_("Severity"), required=False, choices=[("", "—"), *Event.Severity.choices])
    operator = forms.CharField(
        label=_("Operator"),
        max_length=100,
        required=False,
        widget=CodeInput("operator"),
        help_text=_("Leave empty for the last one."),
    )
    no_operator = forms.BooleanField(label=_("The operator is not known"), required=False)
    place = forms.ChoiceField(label=_("Place of repair"), required=False, choices=Event.Place.choices)
    urgent = forms.BooleanField(label=_("Urgent"), required=False)

    _FIRST = ("machine", "subsystem", "note")
    _MORE = ("stopped_at", "meter_hours", "odometer_km", "severity", "operator", "place")

    def __init__(self, typed: QueryDict | None = None, initial: dict[str, object] | None = None) -> None:
        super().__init__(typed, label_suffix="", initial=initial)
        self.fields["stopped_at"].widget.attrs["placeholder"] = _("now")
        if not (self.data.get("odometer_km") or odometers.in_use()):
            del self.fields["odometer_km"]
        self.new_subsystem: Subsystem | None = None
        self._covariates = {f"condition-{each.pk}": each for each in Covariate.objects.all()}
        for name, covariate in self._covariates.items():
            label = f"{covariate} ({covariate.unit})" if covariate.unit else str(covariate)
            if covariate.kind == Covariate.Kind.NUMBER:
                self.fields[name] = NumberField(label=label, required=False)
            else:
                self.fields[name] = forms.CharField(
                    label=label, required=False, widget=forms.TextInput({"dir": "auto"})
                )

    @property
    def first_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self._FIRST]

    @property
    def more_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self._MORE if name in self.fields]

    @property
    def shows_more(self) -> bool:
        filled = (*self.more_fields, self["no_operator"], self["urgent"])
        return any(each.errors or (each.value() and (each.name, each.value()) != ("place", "bay")) for each in filled)

    @property
    def condition_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self._covariates]

    @property
    def shows_conditions(self) -> bool:
        return any(each.value() for each in self.condition_fields)

    def clean_machine(self) -> Machine:
        return machine_in_service(self.cleaned_data["machine"])

    def clean_operator(self) -> Operator | None:
        typed = self.cleaned_data["operator"]
        operator = find(Operator, typed)
        if typed and operator is None:
            raise ValidationError(_("There is no operator with the code “%(code)s”.") % {"code": isolated(typed)})
        return operator

    def save(self) -> Event | None:
        """None if anything stands against it, which is then among the errors."""
        if not self.is_valid():
            return None
        try:
            with writing.batch():
                stop = self._stop()
                rules.lock_machines([stop])
                stop.subsystem = self._subsystem()
                if problems := rules.check([stop]):
                    raise rules.Refused(problems)
                self.refuse_repeat(stop)
                if not self.errors:
                    self.query_doubts([stop])
                if self.errors:
                    raise rules.Refused([])  # Takes a new subsystem back too.
                writing.store([stop])
                self._save_conditions(stop)
        except rules.Refused as refusal:
            for problem in refusal.problems:
                self.add_error(problem.field if problem.field in self.fields else None, problem.message)
            return None
        return stop

    def _save_conditions(self, stop: Event) -> None:
        for name, covariate in self._covariates.items():
            if (value := self.cleaned_data[name]) not in (None, ""):
                field = "category" if isinstance(value, str) else "number"
                try:
                    writing.save(Condition(event=stop, covariate=covariate, **{field: value}))
                except rules.Refused as refusal:
                    raise rules.Refused([replace(problem, field=name) for problem in refusal.problems]) from None

    def _stop(self) -> Event:
        values = self.cleaned_data
        day = timezone.localdate(values["stopped_at"])
        return Event(
            stopped_at=values["stopped_at"] or this_minute(),
            date_only=bool(values["stopped_at"]) and is_date_alone(self["stopped_at"].data),
            operator=values["operator"]
            or (None if values["no_operator"] else machines.last_operator(values["machine"], day)),
            odometer_km=values.get("odometer_km"),
            **{name: values[name] for name in ("machine", "note", "meter_hours", "severity", "place", "urgent")},
        )

    def _subsystem(self) -> Subsystem | None:
        typed = self.cleaned_data["subsystem"]
        if not fold(typed):
            return None
        if known := find(Subsystem, typed):
            return known
        # Of two clerks who type one new name at once, the second waits here and then finds it.
        Company.objects.select_for_update(no_key=True).get(pk=current_company().pk)
        if not find(Subsystem, typed):
            self.new_subsystem = Subsystem(code=typed)
            writing.save(self.new_subsystem)
        return find(Subsystem, typed)
