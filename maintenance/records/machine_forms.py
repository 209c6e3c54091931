"""A machine's form, which shows today's fleet and state, and asks from when a change holds."""

from datetime import date

from django import forms
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from maintenance.localization.templatetags.days import local_time
from maintenance.records import membership, rules
from maintenance.records.forms import RecordForm
from maintenance.records.hours_forms import FromWhenForm
from maintenance.records.models import Assignment

_DATED = {"fleet": "fleet_id", "state": "state"}


class MachineForm(RecordForm, FromWhenForm):
    """Saving the machine leaves `assignments` still to be stored."""

    state = forms.ChoiceField(
        label=_("State"),
        choices=Assignment.State.choices,
        required=False,
        help_text=Assignment.table.fields["state"].help_text,
    )

    def __init__(self, *args: object, **kwargs: object) -> None:
        super().__init__(*args, **kwargs)
        self.fields["changed_from"].help_text = _("The first day in the new fleet or state. Left empty, it is today.")
        for name in _DATED.keys() & self.fields.keys():
            # A new assignment does not change the machine's version. A box that was left alone must not undo it.
            self.fields[name].show_hidden_initial = not self.is_bound or self.add_initial_prefix(name) in self.data

    def get_initial_for_field(self, field: forms.Field, field_name: str) -> object:
        if self.instance.pk and field_name in _DATED:
            return getattr(self._today, _DATED[field_name])
        return super().get_initial_for_field(field, field_name)

    @cached_property
    def _today(self) -> membership.Posting:
        return membership.posting_at(self.instance)

    def _post_clean(self) -> None:
        self.assignments: list[Assignment] = []
        if self.instance.pk is None or self.errors:
            super()._post_clean()
            return
        typed = {"fleet": self.cleaned_data["fleet"].pk, "state": self.cleaned_data["state"]}
        changes = {_DATED[name]: value for name, value in typed.items() if value and name in self.changed_data}
        first_fleet = self.instance.fleet_id
        super()._post_clean()
        self.instance.fleet_id = first_fleet
        if self.errors or not changes:
            return
        if self.cleaned_data["always_so"]:
            self._correct(changes)
        else:
            self._assign(changes, self.cleaned_data["changed_from"] or timezone.localdate())
        for problem in rules.check(self.assignments):
            self.add_error("changed_from", problem.message)

    def _assign(self, changes: dict[str, object], day: date) -> None:
        key = {"machine": self.instance, "starts_at": local_time(day)}
        self.assignments = [Assignment.objects.filter(**key).first() or Assignment(**key)]
        vars(self.assignments[0]).update(changes)

    def _correct(self, changes: dict[str, object]) -> None:
        """Changes whatever gives today's value."""
        begun = list(self.instance.assignments.filter(starts_at__lte=timezone.now()))
        for name, value in changes.items():
            if row := next((row for row in begun if getattr(row, name)), None):
                setattr(row, name, value)
                self.assignments += [row] * (row not in self.assignments)
            elif name == "fleet_id":
                self.instance.fleet_id = value
            else:
                self.add_error("changed_from", _("Give the day from which it is parked or lent."))
