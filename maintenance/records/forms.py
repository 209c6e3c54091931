from datetime import datetime
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext as _

from maintenance.accounts import trail
from maintenance.accounts.models import Change
from maintenance.accounts.models.audit import Snapshot
from maintenance.localization.display import isolated, moment_text
from maintenance.localization.fields import TypedField, is_date_alone
from maintenance.records import rules
from maintenance.records.doubts import DoubtingForm
from maintenance.records.repeats import NewStopForm


def deletion_text(deletion: Change) -> str:
    names = {"who": deletion.who, "record": deletion.record, "when": moment_text(deletion.at)}
    return _("%(record)s was deleted by %(who)s at %(when)s.") % {name: isolated(text) for name, text in names.items()}


class RecordForm(forms.ModelForm):
    """Checks a record against the rules, and that nobody changed it while the form was open."""

    seen_version = forms.IntegerField(label="", widget=forms.HiddenInput, required=False)
    # Set when what was typed was meant for a record that is gone.
    deletion: Change | None = None

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["seen_version"] = self.instance.version
        if getattr(self.instance, "date_only", False):
            for name, value in self.initial.items():
                if isinstance(value, datetime) and f"{timezone.localtime(value):%H%M}" == "0000":
                    self.initial[name] = timezone.localdate(value)

    def clean(self) -> dict[str, object]:
        if self.deletion is not None:
            self.add_error(None, deletion_text(self.deletion))
            self.add_error(None, _("Nothing was saved. Save again to enter it as a new record."))
        if self.instance.pk is not None:
            self._refuse_if_stale()
            for name, field in self.fields.items():
                # What a box does not show, such as seconds, survives as long as the box is left alone.
                if isinstance(field, TypedField) and name in self.cleaned_data and name not in self.changed_data:
                    self.cleaned_data[name] = getattr(self.instance, name, self.cleaned_data[name])
        main_time = self.instance.table.period if hasattr(self.instance, "date_only") else ""
        if self.cleaned_data.get(main_time) and main_time in self.changed_data:
            self.instance.date_only = is_date_alone(self[main_time].data)
        return self.cleaned_data

    def _refuse_if_stale(self) -> None:
        seen = self.cleaned_data.get("seen_version")
        if seen is None or seen >= self.instance.version:
            return
        if self.changed_data == ["seen_version"]:
            return  # Nothing would be overwritten, as when Save is pressed twice.
        history = Change.objects.filter(table=self.instance._meta.label_lower, object_id=self.instance.pk)
        changes = list(history[: min(self.instance.version - seen, 20)])
        for entry in reversed(trail.entries(changes)):
            values = "; ".join(f"{each.field}: {isolated(each.after or '–')}" for each in entry.differences)
            names = {"who": entry.change.who, "when": isolated(entry.when), "values": values}
            self.add_error(None, _("While you were editing, %(who)s changed this at %(when)s (%(values)s).") % names)
        self.add_error(None, _("Nothing was saved. Check your entries against that, and save again to replace it."))
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data[self.add_prefix("seen_version")] = self.instance.version
        self._take_over({column: value for change in changes for column, value in change.before.items()})

    def _take_over(self, as_opened: Snapshot) -> None:
        """Boxes that this user left alone get the other's values, so that saving again does not undo those."""
        for column in self.instance._meta.concrete_fields:
            if column.attname not in as_opened or column.name not in self.fields:
                continue
            box, opened_with = self[column.name], as_opened[column.attname]
            if not box.field.has_changed(opened_with and column.to_python(opened_with), box.data):
                current = box.field.prepare_value(box.initial)
                self.data[box.html_name] = "" if current is None else str(current)  # type: ignore[index]

    def _post_clean(self) -> None:
        """The rules take the place of the model's own checks, whose messages name constraints and not records."""
        if self.errors:
            return
        options = self._meta
        forms.models.construct_instance(self, self.instance, options.fields, options.exclude)
        for problem in self.problems():
            self.add_error(problem.field if problem.field in self.fields else None, problem.message)

    def problems(self) -> list[rules.Problem]:
        return rules.check([self.instance])


def price_from_part(form: RecordForm) -> None:
    """A line that is given a part takes that part's price of today, unless a price was typed with it."""
    use = form.instance
    if "part" in form.changed_data and "unit_price" not in form.changed_data and use.part.unit_price is not None:
        use.unit_price = use.part.unit_price


class PartUseForm(RecordForm):
    def problems(self) -> list[rules.Problem]:
        price_from_part(self)
        return super().problems()


class StopForm(RecordForm, NewStopForm):
    def problems(self) -> list[rules.Problem]:
        """Where the stop's holds are on the same page, their form set judges the two together."""
        return rules.check([self.instance], holds_follow="holds-TOTAL_FORMS" in self.data)

    def _post_clean(self) -> None:
        super()._post_clean()
        if self.instance.pk is None and not self.errors:
            self.refuse_repeat(self.instance)
        if not self.errors:
            self.query_doubts([self.instance], self.changed_data if self.instance.pk else None)

    @property
    def changed_data(self) -> list[str]:
        # A form that sends no place leaves it as it is.
        unsent = () if "place" in self.data else ("place",)
        return [name for name in super().changed_data if name not in (*NewStopForm.base_fields, *unsent)]


class ReadingForm(RecordForm, DoubtingForm):
    def _post_clean(self) -> None:
        super()._post_clean()
        if not self.errors:
            self.query_doubts([self.instance], self.changed_data if self.instance.pk else None)

    @property
    def changed_data(self) -> list[str]:
        return [name for name in super().changed_data if name not in DoubtingForm.base_fields]
