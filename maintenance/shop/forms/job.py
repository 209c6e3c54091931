"""What a clerk adds as a machine returns to work, or before or after: what was wrong, the parts and the labour."""

from django import forms
from django.core.validators import MinValueValidator
from django.db.models import Max
from django.http import QueryDict
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from maintenance.localization.display import local_digits
from maintenance.localization.fields import HoursField, MoneyField, NumberField
from maintenance.localization.text import unspaced
from maintenance.records import rules, writing
from maintenance.records.doubts import DoubtingForm
from maintenance.records.lines import not_yet_stored
from maintenance.records.models import Event, Labour, Part, PartUse, Record
from maintenance.records.names import find_part, spellings
from maintenance.shop.forms.failure import CodeInput
from maintenance.shop.moves import stamp_for

_MOST_LINES = 100


class PartLine(forms.Form):
    part = forms.CharField(label=_("Part"), max_length=100, widget=CodeInput("part"))
    quantity = NumberField(
        label=_("Quantity"), required=False, widget=forms.TextInput({"placeholder": lazy(local_digits, str)(1)})
    )
    unit_price = MoneyField(label=_("Unit price"), required=False, validators=[MinValueValidator(0)])


class LabourLine(forms.Form):
    mechanic = forms.CharField(label=_("Mechanic"), max_length=100, widget=CodeInput("mechanic"))
    hours = HoursField(label=_("Hours"))
    cost = MoneyField(label=_("Cost"), required=False)


_PartLines = forms.formset_factory(PartLine, extra=2, max_num=_MOST_LINES, absolute_max=_MOST_LINES)
_LabourLines = forms.formset_factory(LabourLine, extra=2, max_num=_MOST_LINES, absolute_max=_MOST_LINES)


class JobForm(DoubtingForm):
    """Everything is optional. Only the boxes that were changed are stored, so a colleague's entries stay."""

    failure_mode = forms.CharField(
        label=_("What was wrong"), max_length=100, required=False, widget=CodeInput("failure-mode")
    )
    repair_hours = HoursField(
        label=_("Repair hours"), required=False, help_text=_("Time spent working on it, without waiting.")
    )
    cost = MoneyField(
        label=_("Total cost"), required=False, help_text=_("Leave empty to add it up from the parts and the labour.")
    )
    # The last lines that the page showed.
    seen_part = forms.IntegerField(widget=forms.HiddenInput, required=False, min_value=0, max_value=2**62)
    seen_labour = forms.IntegerField(widget=forms.HiddenInput, required=False, min_value=0, max_value=2**62)

    _OWN = ("failure_mode", "repair_hours", "cost")

    def __init__(self, stop: Event, typed: QueryDict | None = None) -> None:
        initial = {name: getattr(stop, name) for name in self._OWN}
        initial |= stop.part_uses.aggregate(seen_part=Max("pk")) | stop.labour.aggregate(seen_labour=Max("pk"))
        super().__init__(typed, label_suffix="", initial=initial)
        self.stop, self.new_parts = stop, list[Part]()
        self.parts = _PartLines(typed, prefix="parts", form_kwargs={"label_suffix": ""})
        self.labour = _LabourLines(typed, prefix="labour", form_kwargs={"label_suffix": ""})
        for name in self._OWN:
            self.fields[name].show_hidden_initial = True

    def clean(self) -> None:
        if not all([self.parts.is_valid(), self.labour.is_valid()]):
            self._refuse()

    def save(self, returning: bool) -> bool:
        """False if anything stands against it, which is then among the errors."""
        if not self.is_valid():
            return False
        try:
            with writing.batch():
                rules.lock_machines([self.stop])
                self.stop.refresh_from_db()
                self._store(returning)
        except rules.Refused:
            return False
        return True

    def _store(self, returning: bool) -> None:
        stop, given = self.stop, self.cleaned_data
        changed = [name for name in self._OWN if name in self.changed_data]
        for name in changed:
            setattr(stop, name, given[name])
        if "failure_mode" in changed:
            known = spellings(Event, "failure_mode")
            stop.failure_mode = known.get(unspaced(stop.failure_mode), stop.failure_mode)
        if returning and stop.is_open:
            stop.returned_at = stamp_for(stop)
        uses = [(self._use(row), row) for row in self.parts if row.has_changed()]
        work = [(Labour(event=stop, **row.cleaned_data), row) for row in self.labour if row.has_changed()]
        entered: list[tuple[Record, forms.Form]] = [(stop, self), *uses, *work]
        self._check(entered)
        self.query_doubts([stop], changed)
        if self.errors:
            raise rules.Refused([])  # Takes new parts back too.
        unseen = [
            *stop.part_uses.filter(pk__gt=given["seen_part"] or 0),
            *stop.labour.filter(pk__gt=given["seen_labour"] or 0),
        ]
        writing.store([stop, *not_yet_stored([line for line, _row in entered[1:]], unseen)])

    def _use(self, row: forms.Form) -> PartUse:
        """A new part keeps the price that is typed with it."""
        name, quantity, price = (row.cleaned_data[name] for name in ("part", "quantity", "unit_price"))
        if (part := find_part(name)) is None:
            self._check([(part := Part(code=name, unit_price=price), row)])
            writing.store([part])
            self.new_parts.append(part)
        use = PartUse(event=self.stop, part=part, quantity=1 if quantity is None else quantity, unit_price=price)
        use.copy_price()
        return use

    def _check(self, entered: list[tuple[Record, forms.Form]]) -> None:
        form_of = {id(record): form for record, form in entered}
        if problems := rules.check([record for record, _form in entered]):
            for problem in problems:
                form, field = form_of[id(problem.record)], "part" if problem.field == "code" else problem.field
                form.add_error(field if field in form.fields else None, problem.message)
            self._refuse()
            raise rules.Refused(problems)

    def _refuse(self) -> None:
        self.add_error(None, _("Nothing was saved. Correct what is marked below."))
