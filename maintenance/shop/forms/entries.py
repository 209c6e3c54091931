"""What a phone kept while it had no signal. Each entry is stored once, with the time at which it was made."""

from contextlib import suppress
from dataclasses import dataclass, fields
from datetime import UTC, datetime, timedelta

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from maintenance.localization import dates
from maintenance.localization.display import isolated, moment_text
from maintenance.localization.fields import MomentField, NumberField
from maintenance.records import rules, writing
from maintenance.records.models import Event, Machine
from maintenance.records.models.meters import METER_RANGE, ODOMETER_RANGE
from maintenance.records.models.stops import OPEN
from maintenance.shop.forms.failure import FailureForm, machine_in_service
from maintenance.shop.forms.meters import MeterGrid
from maintenance.shop.models import DriverReport, Receipt
from maintenance.shop.phone_clock import PhoneClock


@dataclass
class NotStored(Exception):
    """`question` names the tick that would answer it, and `asked` goes back with that."""

    reason: str
    question: str = ""
    asked: str = ""


def refusal_of(form: forms.Form) -> NotStored:
    reason = " ".join(str(message) for messages in form.errors.values() for message in messages)
    question = "separate" if getattr(form, "queried", False) else "right" if getattr(form, "doubted", False) else ""
    return NotStored(reason, question, str(form.data.get("asked", "")))


def _milliseconds(*, required: bool = False) -> forms.IntegerField:
    return forms.IntegerField(required=required, min_value=-(10**15), max_value=10**15)


class KeptForm(forms.Form):
    """What every entry carries: a token of its own, and what the phone's clock read."""

    token = forms.UUIDField()
    entered = _milliseconds(required=True)
    sent = _milliseconds(required=True)
    phone_before = _milliseconds()
    server_before = _milliseconds()
    waited = forms.IntegerField(required=False, min_value=0, max_value=10**15)

    def delivered(self) -> bool:
        return Receipt.objects.filter(token=self.cleaned_data["token"]).exists()

    def sign_for(self) -> None:
        Receipt.objects.create(token=self.cleaned_data["token"])

    def times(self) -> list[datetime]:
        clock = PhoneClock(**{field.name: self.cleaned_data[field.name] for field in fields(PhoneClock)})
        now = round(timezone.now().timestamp() * 1000)
        return [datetime.fromtimestamp(time // 60_000 * 60, UTC) for time in clock.readings(now) if time > 0]


class ReportForm(KeptForm):
    note = forms.CharField(max_length=500, error_messages={"required": gettext_lazy("Say what is wrong.")})
    still_runs = forms.BooleanField(required=False)
    meter_hours = NumberField(required=False, validators=METER_RANGE)
    odometer_km = NumberField(required=False, validators=ODOMETER_RANGE)

    def report(self, machine: Machine) -> DriverReport:
        """A driver is not asked about the clock. The clerk is told instead."""
        times = self.times()
        return DriverReport(
            machine_code=machine.code,
            at=max(times, default=timezone.now().replace(second=0, microsecond=0)),
            received_at=timezone.now(),
            time_unsure=len(times) != 1,
            **{name: self.cleaned_data[name] for name in ("note", "still_runs", "meter_hours", "odometer_km")},
        )


class EntryForm(KeptForm):
    """A clerk's breakdown, return or meter reading. The board's own forms judge it."""

    kind = forms.ChoiceField(choices=[(kind, kind) for kind in ("breakdown", "return", "reading")])
    machine = forms.CharField(max_length=100)
    when = forms.CharField(max_length=100, required=False)
    # The time that an earlier answer gave, so that a question about it stays the same question.
    at = forms.DateTimeField(required=False)
    made_at: datetime | None = None

    def save(self) -> None:
        """Raises NotStored."""
        if not self.is_valid():
            raise refusal_of(self)
        times = [self.cleaned_data["at"]] if self.cleaned_data["at"] else self.times()
        self.made_at = times[0] if len(times) == 1 else None
        store = {"breakdown": self._breakdown, "return": self._return, "reading": self._reading}
        try:
            with writing.batch():
                if not self.delivered():
                    store[self.cleaned_data["kind"]](machine_in_service(self.cleaned_data["machine"]), self._at(times))
                    self.sign_for()
        except ValidationError as error:
            raise NotStored(" ".join(error.messages)) from None
        except rules.Refused as refusal:
            raise NotStored(str(refusal)) from None

    def _at(self, times: list[datetime]) -> str:
        """As a form takes it. A time of day alone is the last one before the entry."""
        typed = self.cleaned_data["when"]
        if not typed:
            if len(times) != 1:
                raise NotStored(_("The phone's clock was changed, so the time is not certain. Type the time."))
            return times[0].isoformat()
        latest = max(times, default=timezone.now()) + timedelta(minutes=5)
        with suppress(ValueError):
            clock, today = dates.parse_clock(typed), timezone.localdate(latest)
            days = (today, today - timedelta(days=1))
            moments = (dates.localize(datetime.combine(day, clock), timezone.get_current_timezone()) for day in days)
            return next(moment for moment in moments if moment <= latest).isoformat()
        MomentField().clean(typed)
        return str(typed)

    def _with(self, **values: str) -> QueryDict:
        """All that this form does not read itself goes on to the next."""
        data = QueryDict(mutable=True)
        data.update({name: self.data[name] for name in self.data if name not in self.fields} | values)
        return data

    def _breakdown(self, machine: Machine, at: str) -> None:
        form = FailureForm(self._with(machine=machine.code, stopped_at=at))
        if not form.save():
            raise refusal_of(form)

    def _reading(self, machine: Machine, at: str) -> None:
        boxes = {"hours": "meter_hours", "km": "odometer_km", "replaced": "meter_replaced"}
        typed = {f"{box}_{machine.pk}": self.data.get(name, "") for box, name in boxes.items()}
        form = MeterGrid([machine], self._with(at=at, **typed))
        if not form.save():
            raise refusal_of(form)

    def _return(self, machine: Machine, at: str) -> None:
        """A machine that is back at work has no open stop left."""
        moment = MomentField().clean(at)
        stops = list(Event.objects.filter(OPEN, machine=machine, stopped_at__lte=moment))
        if not stops:
            names = {"machine": isolated(machine.code), "time": isolated(moment_text(moment))}
            message = _("%(machine)s has no open stop from before %(time)s. Its return may be recorded already.")
            raise NotStored(message % names)
        for stop in stops:
            stop.returned_at = moment
        writing.save(*stops)
