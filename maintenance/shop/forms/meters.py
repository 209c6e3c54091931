from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from maintenance.localization.fields import MomentField, NumberField, is_date_alone
from maintenance.records import odometers, rules, writing
from maintenance.records.doubts import DoubtingForm
from maintenance.records.models import Machine, Reading
from maintenance.shop.board import this_minute
from maintenance.shop.machines import LastMeter, last_meters


class Row(NamedTuple):
    machine: Machine
    last: LastMeter | None
    hours: forms.BoundField
    replaced: forms.BoundField
    last_km: odometers.Read | None
    km: forms.BoundField


class MeterGrid(DoubtingForm):
    """One time, and a box for each machine. Empty boxes are passed over."""

    at = MomentField(label=_("Read at"), initial=this_minute, help_text=_("A date alone will do."))

    def __init__(self, machines: Sequence[Machine], typed: QueryDict | None = None) -> None:
        super().__init__(typed, label_suffix="")
        self.machines, self.with_odometers = machines, odometers.in_use()
        for machine in machines:
            names = {"machine": machine.code}
            hours, replaced = NumberField(required=False), forms.BooleanField(required=False)
            hours.widget.attrs["aria-label"] = _("Hour meter of %(machine)s") % names
            replaced.widget.attrs["aria-label"] = _("%(machine)s has a new meter") % names
            km = NumberField(required=False)
            km.widget.attrs["aria-label"] = _("Odometer of %(machine)s") % names
            self.fields |= {f"hours_{machine.pk}": hours, f"km_{machine.pk}": km, f"replaced_{machine.pk}": replaced}

    def rows(self) -> list[Row]:
        last, last_km = last_meters(self.machines), odometers.latest(self.machines) if self.with_odometers else {}
        return [
            Row(machine, last.get(pk), self[f"hours_{pk}"], self[f"replaced_{pk}"], last_km.get(pk), self[f"km_{pk}"])
            for machine in self.machines
            for pk in [machine.pk]
        ]

    def save(self) -> list[Reading] | None:
        """All or nothing. A reading that is stored already, as when the grid is sent twice, is left alone."""
        self.full_clean()
        if "at" in self.errors:
            return None
        typed = self._readings()
        with writing.batch():
            rules.lock_machines(typed)
            at_that_time = Reading.objects.filter(at=self.cleaned_data["at"])
            compared = ("machine_id", "meter_hours", "odometer_km", "meter_replaced")
            stored = set(at_that_time.values_list(*compared))
            new = [each for each in typed if attrgetter(*compared)(each) not in stored]
            for problem in rules.check(new):
                self.add_error(f"hours_{problem.record.machine_id}", problem.message)  # type: ignore[attr-defined]
            if not typed and not self.errors:
                self.add_error(None, _("Type at least one reading."))
            if not self.errors:
                self.query_doubts(new)
            if self.errors:
                return None
            writing.store(new)
        return typed

    def _readings(self) -> list[Reading]:
        when = {"at": self.cleaned_data["at"], "date_only": is_date_alone(self["at"].data)}
        readings = []
        for machine in self.machines:
            box = f"hours_{machine.pk}"
            hours, replaced = self.cleaned_data.get(box), self.cleaned_data[f"replaced_{machine.pk}"]
            km = self.cleaned_data.get(f"km_{machine.pk}")
            if hours is not None or km is not None:
                readings.append(
                    Reading(machine=machine, meter_hours=hours, odometer_km=km, meter_replaced=replaced, **when)
                )
            elif replaced and box not in self.errors:
                self.add_error(box, _("Type the new meter's first reading."))
        return readings
