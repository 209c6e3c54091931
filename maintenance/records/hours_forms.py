"""The question "from when?", for forms that change hours or bays."""

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from maintenance.localization.fields import DayField
from maintenance.records import rules
from maintenance.records.changing_hours import DATED, Undatable, change_hours, is_empty
from maintenance.records.forms import RecordForm
from maintenance.records.hours import settings_on
from maintenance.records.models import Schedule


class FromWhenForm(forms.Form):
    changed_from = DayField(
        label=_("From when?"),
        required=False,
        help_text=_(
            "The first day of the new hours or bays. Left empty, it is today, "
            "but a box filled in for the first time holds for the past too."
        ),
    )
    always_so = forms.BooleanField(
        label=_("It was always so"),
        required=False,
        help_text=_("The old value was a mistake. Past figures will change."),
    )

    def clean_always_so(self) -> bool:
        if self.cleaned_data["always_so"] and self.cleaned_data.get("changed_from"):
            raise ValidationError(_("Give a day or tick this box, not both."))
        return bool(self.cleaned_data["always_so"])


class HoursForm(RecordForm, FromWhenForm):
    """Shows the hours and bays that hold today. Saving the record leaves `schedules` still to be kept."""

    def __init__(self, *args: object, **kwargs: object) -> None:
        super().__init__(*args, **kwargs)
        for name in DATED.keys() & self.fields.keys():
            # A new schedule does not change the record's version. A box that was left alone must not undo it.
            self.fields[name].show_hidden_initial = not self.is_bound or self.add_initial_prefix(name) in self.data

    def get_initial_for_field(self, field: forms.Field, field_name: str) -> object:
        return self._today.get(field_name, super().get_initial_for_field(field, field_name))

    @cached_property
    def _today(self) -> dict[str, object]:
        return dict(settings_on(self.instance, timezone.localdate())) if self.instance.pk else {}

    def _post_clean(self) -> None:
        self.schedules: list[Schedule] = []
        if self.instance.pk is None or self.errors:
            super()._post_clean()
            return
        typed, own = self.cleaned_data, {name: getattr(self.instance, name) for name in self._today}
        changes = {
            name: typed[name] for name in DATED if name in self.changed_data and typed[name] != self._today[name]
        }
        super()._post_clean()  # Holds what was typed to the limits of the columns.
        for name, value in own.items():
            setattr(self.instance, name, value)
        if self.errors:
            return
        try:
            self.schedules = change_hours(self.instance, changes, typed["changed_from"], always=typed["always_so"])
        except Undatable as error:
            self.add_error(None, str(error))
        for problem in rules.check([row for row in self.schedules if not is_empty(row)]):
            self.add_error("changed_from", problem.message)
