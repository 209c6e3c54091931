from datetime import datetime
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext as _

from maintenance.accounts import trail
from maintenance.accounts.models import Change
from maintenance.localization.display import isolated
from maintenance.localization.fields import TypedField, is_date_alone
from maintenance.records import rules
from maintenance.records.models import Event, Reading

# The time whose text says whether the time of day is known.
_MAIN_TIME = {Event: "stopped_at", Reading: "at"}


class RecordForm(forms.ModelForm):
    """Checks a record against the rules, and that nobody changed it while the form was open."""

    seen_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["seen_version"] = self.instance.version
        if getattr(self.instance, "date_only", False):
            for name, value in self.initial.items():
                if isinstance(value, datetime) and f"{timezone.localtime(value):%H%M}" == "0000":
                    self.initial[name] = timezone.localdate(value)

    def clean(self) -> dict[str, Any]:
        if self.instance.pk is not None:
            self._refuse_if_stale()
            for name, field in self.fields.items():
                # What a box does not show, such as seconds, survives as long as the box is left alone.
                if isinstance(field, TypedField) and name in self.cleaned_data and name not in self.changed_data:
                    self.cleaned_data[name] = getattr(self.instance, name, self.cleaned_data[name])
        main_time = _MAIN_TIME.get(type(self.instance), "")
        if self.cleaned_data.get(main_time) and main_time in self.changed_data:
            self.instance.date_only = is_date_alone(self[main_time].data)
        return self.cleaned_data

    def _refuse_if_stale(self) -> None:
        seen = self.cleaned_data.get("seen_version")
        if seen is None or seen >= self.instance.version:
            return
        changes = Change.objects.filter(table=self.instance._meta.label_lower, object_id=self.instance.pk)
        for entry in reversed(trail.entries(changes[: min(self.instance.version - seen, 20)])):
            values = "; ".join(f"{each.field}: {isolated(each.after or '–')}" for each in entry.differences)
            names = {"who": entry.change.actor, "when": isolated(entry.when), "values": values}
            self.add_error(None, _("While you were editing, %(who)s changed this at %(when)s (%(values)s).") % names)
        self.add_error(None, _("Nothing was saved. Check your entries against that, and save again to replace it."))
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data[self.add_prefix("seen_version")] = self.instance.version

    def _post_clean(self) -> None:
        """The rules take the place of the model's own checks, whose messages name constraints and not records."""
        if self.errors:
            return
        options = self._meta
        forms.models.construct_instance(self, self.instance, options.fields, options.exclude)
        for problem in rules.check([self.instance]):
            self.add_error(problem.field if problem.field in self.fields else None, problem.message)
