"""A stop's holds, parts, labour and conditions, on the stop's own page."""

from copy import copy
from typing import Any

from django import forms
from django.contrib import admin
from django.db import models
from django.http import HttpRequest

from maintenance.accounts.admin.base import form_field
from maintenance.localization.fields import HoursField
from maintenance.records import rules
from maintenance.records.forms import RecordForm, price_from_part
from maintenance.records.lines import not_yet_stored
from maintenance.records.models import Condition, Hold, Labour, PartUse, Record


class LineForm(RecordForm):
    def problems(self) -> list[rules.Problem]:
        """The form set judges the lines together."""
        if isinstance(self.instance, PartUse):
            price_from_part(self)
        return []


class LineFormSet(forms.BaseInlineFormSet):
    """Once it is valid, `written` and `removed` are what to store and to delete."""

    written: list[Record]
    removed: list[Record]

    def add_fields(self, form: forms.ModelForm, index: int | None) -> None:
        """A line or a stop that has been deleted meanwhile must not leave an error in a box that nobody sees."""
        super().add_fields(form, index)
        form.fields["id"] = forms.IntegerField(required=False, widget=forms.HiddenInput, initial=form.instance.pk)
        form.fields["event"] = forms.Field(required=False, disabled=True, widget=forms.HiddenInput)
        form._meta.fields = [name for name in form._meta.fields or () if name != "event"]

    def clean(self) -> None:
        if any(self.errors) or not (self.instance.machine_id and self.instance.stopped_at):
            return
        stop = copy(self.instance)
        # The rules tell stops apart by their ids, and a new one has none yet.
        stop.pk = stop.pk or -1
        deleted = [form for form in self.forms if form.cleaned_data.get("DELETE")]
        edited = {id(form.instance): form for form in self.forms if form.has_changed() and form not in deleted}
        lines = [form.instance for form in edited.values()]
        for line in lines:
            line.event = stop
            line.normalize()
        shown = {form.instance.pk for form in self.forms}
        new = not_yet_stored(
            [line for line in lines if not line.pk], (line for line in self.get_queryset() if line.pk not in shown)
        )
        self.written = [*(line for line in lines if line.pk), *new]
        self.removed = [form.instance for form in deleted if form.instance.pk]
        problems = rules.check(self.written, holds_follow=True, removed=self.removed)
        if self.model is Hold and not problems:
            problems = rules.check_holds([stop, *self.written], self.removed)
        for problem in problems:
            if form := edited.get(id(problem.record)):
                form.add_error(problem.field if problem.field in form.fields else None, problem.message)
        if of_the_stop := [problem.message for problem in problems if problem.record is stop]:
            raise forms.ValidationError(of_the_stop)


class LineInline(admin.StackedInline):
    form = LineForm
    formset = LineFormSet
    extra = 1
    ordering = ["pk"]
    classes = ["collapse"]

    def formfield_for_dbfield(self, db_field: models.Field, request: HttpRequest, **options: Any) -> forms.Field | None:
        if db_field.name == "hours":
            return db_field.formfield(form_class=HoursField)
        if not db_field.is_relation:
            return form_field(db_field, **options)
        field = super().formfield_for_dbfield(db_field, request, **options)
        if field is not None and hasattr(field.widget, "can_change_related"):
            field.widget.can_change_related = field.widget.can_delete_related = field.widget.can_view_related = False
        return field


class HoldInline(LineInline):
    model = Hold
    fields = [("reason", "starts_at", "ends_at"), "seen_version"]
    ordering = ["starts_at"]


class PartUseInline(LineInline):
    model = PartUse
    fields = [("part", "quantity", "unit_price"), "seen_version"]
    autocomplete_fields = ["part"]


class LabourInline(LineInline):
    model = Labour
    fields = [("mechanic", "hours", "cost"), "seen_version"]


class ConditionInline(LineInline):
    model = Condition
    fields = [("covariate", "number", "category"), "seen_version"]


# By the name of the stop's relation, which is also the prefix of the form set.
INLINES: dict[str, type[LineInline]] = {
    "holds": HoldInline,
    "part_uses": PartUseInline,
    "labour": LabourInline,
    "conditions": ConditionInline,
}
