"""The hours that a manager plans for the coming months."""

import hashlib
from collections.abc import Mapping
from datetime import date

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext as _

from maintenance.analyses.forecast.plans import plans_by_month
from maintenance.localization.calendars import month_start
from maintenance.localization.fields import NumberField
from maintenance.localization.templatetags.days import month
from maintenance.localization.templatetags.quantities import fixed, number
from maintenance.records import writing
from maintenance.records.membership import ever_in
from maintenance.records.models import Fleet, PlannedHours

_MONTHS = 13  # The one under way, and the twelve of the forecast.


class PlanForm(forms.Form):
    """A box for each month. An empty one has no plan, and 0 is an idle month."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, fleet: Fleet, usual_hours: Mapping[date, float], data: QueryDict | None = None) -> None:
        self.fleet, self.stored = fleet, plans_by_month(fleet)
        today = timezone.localdate()
        self.months = [month_start(today, fleet.company.calendar, later) for later in range(_MONTHS)]
        rows = [(start, (plan := self.stored.get(start)) and (plan.pk, plan.version)) for start in self.months]
        self.state = hashlib.sha256(repr(rows).encode()).hexdigest()[:16]
        # After a warning that the plan has changed, the page is of the new state, and saving again replaces it.
        self.outdated = data is not None and data.get("seen") != self.state
        if data is not None:
            data = data.copy()
            data["seen"] = self.state
        super().__init__(data, initial={"seen": self.state}, label_suffix="")
        for start in self.months:
            usual = usual_hours.get(start)
            self.fields[start.isoformat()] = NumberField(
                label=month(start),
                required=False,
                initial=self.stored[start].hours if start in self.stored else None,
                help_text="" if usual is None else _("Usually %(hours)s") % {"hours": fixed(usual, 0)},
                validators=PlannedHours._meta.get_field("hours").validators,
            )

    def clean(self) -> None:
        if self.outdated:
            raise ValidationError(
                _("The plan has changed since you opened this page. Save again to replace it with the hours below.")
            )
        for start in self.months:
            hours = self.cleaned_data.get(start.isoformat())
            # Twice the machines on the register leaves room for those to be bought, and still catches a stray digit.
            if hours and start.isoformat() in self.changed_data and hours > 2 * (most := self._most_hours(start)) > 0:
                message = _("The fleet's machines could run at most %(hours)s hours in this month, day and night.")
                self.add_error(start.isoformat(), message % {"hours": number(most)})

    def save(self) -> None:
        with writing.batch():
            for start in self.months:
                hours, plan = self.cleaned_data[start.isoformat()], self.stored.get(start)
                if start.isoformat() not in self.changed_data:
                    continue
                if hours is not None:
                    plan = plan or PlannedHours(fleet=self.fleet)
                    plan.month, plan.hours = start, hours
                    writing.save(plan)
                elif plan:
                    writing.delete(plan)

    def _most_hours(self, start: date) -> int:
        days = (month_start(start, self.fleet.company.calendar, 1) - start).days
        return 24 * days * ever_in([self.fleet.pk]).filter(Q(retired_on=None) | Q(retired_on__gte=start)).count()
