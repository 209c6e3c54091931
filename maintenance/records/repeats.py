"""One stop entered twice: by a form that was sent again, or by two people who saw the same failure."""

import hashlib
from collections.abc import Mapping
from datetime import timedelta
from uuid import UUID, uuid4

from django import forms
from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from maintenance.localization.display import isolated, moment_text
from maintenance.records import rules
from maintenance.records.doubts import DoubtingForm
from maintenance.records.models import Event
from maintenance.records.models.stops import OPEN

_NEAR = timedelta(hours=1)
_DAY = timedelta(days=1)


def likely_duplicate(stop: Event) -> Event | None:
    """A stop of the same machine and kind that is still open, or is within an hour and not of another subsystem.

    A stop with only a date may lie anywhere in its day.
    """
    first, last = stop.stopped_at - _NEAR, stop.stopped_at + (_DAY if stop.date_only else _NEAR)
    near = Q(stopped_at__gte=first) | Q(date_only=True, stopped_at__gt=stop.stopped_at - _DAY)
    if stop.subsystem_id is not None:
        near &= Q(subsystem_id=stop.subsystem_id) | Q(subsystem=None)
    others = Event.unscoped.filter(machine_id=stop.machine_id, kind=stop.kind, stopped_at__lt=last)
    if stop.plan_id is not None:
        others = others.filter(Q(plan_id=stop.plan_id) | Q(plan=None))
    return others.filter(near | OPEN).select_related("machine", "subsystem").first()


def recorded_by(typed: Mapping[str, object]) -> Event | None:
    """The stop that this very form has made already."""
    submission = _submission(typed)
    return Event.objects.filter(submission=submission).order_by("pk").first() if submission else None


def already_recorded(stop: Event) -> str:
    return _("%(record)s is recorded already. No second record was made.") % {"record": isolated(str(stop))}


def _submission(typed: Mapping[str, object]) -> UUID | None:
    """The values count too: a form that is fetched back and filled in anew is another submission."""
    if not typed.get("token"):
        return None
    names = sorted(
        name for name in typed if name not in ("csrfmiddlewaretoken", "separate", "right", "asked") and name[:1] != "_"
    )
    return UUID(bytes=hashlib.sha256(ascii([(name, typed[name]) for name in names]).encode()).digest()[:16])


class NewStopForm(DoubtingForm):
    """The part of a form that keeps a stop from being entered twice."""

    token = forms.CharField(widget=forms.HiddenInput, required=False, initial=lambda: uuid4().hex)
    separate = forms.BooleanField(
        label=gettext_lazy("This is a separate stop. Record it too."),
        required=False,
        widget=forms.CheckboxInput({"autofocus": True}),
    )
    queried = False

    def refuse_repeat(self, stop: Event) -> None:
        """Call in the transaction that saves the stop."""
        rules.lock_machines([stop])
        stop.submission = _submission(self.data)
        if earlier := recorded_by(self.data):
            self.add_error(None, already_recorded(earlier))
        elif not self.cleaned_data.get("separate") and (other := likely_duplicate(stop)):
            self.queried = True
            self.add_error(None, _query(other))


def _query(other: Event) -> str:
    names = {
        "machine": isolated(other.machine.code),
        "time": isolated(moment_text(other.stopped_at, other.date_only)),
        "what": " · ".join(str(part) for part in (other.get_kind_display(), other.subsystem, other.note[:80]) if part),
    }
    if other.is_open:
        return _("%(machine)s has been down since %(time)s (%(what)s). Is this the same stop?") % names
    return _("%(machine)s already has a stop at %(time)s (%(what)s). Is this the same stop?") % names
