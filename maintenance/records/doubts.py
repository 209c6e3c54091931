"""Asking whether a value is a slip. The statistics lie above the records, and answer through these signals."""

from collections.abc import Sequence
from typing import TypeVar, cast

from django import forms
from django.dispatch import Signal
from django.utils.translation import gettext_lazy

from maintenance.records.models import Event, Fleet, Reading
from maintenance.records.rules import Problem

_Answer = TypeVar("_Answer")

# Sent with `records`, not stored yet, and their `changed` fields. Answered with a Problem for each doubt.
about_to_save = Signal()
# Sent with `fleet`. Answered with each doubt's model, the ids of its records, and its sentence.
doubts_wanted = Signal()


def stored_doubts(fleet: Fleet) -> list[tuple[type[Event | Reading], list[int], str]]:
    return _answers(doubts_wanted, fleet=fleet)


def _answers(signal: Signal, **question: object) -> list[_Answer]:
    answers = cast(list[tuple[object, list[_Answer]]], signal.send(None, **question))
    return [each for _receiver, found in answers for each in found]


class DoubtingForm(forms.Form):
    """The part of a form that asks before a doubtful value is saved."""

    right = forms.BooleanField(
        label=gettext_lazy("I have checked, and it is right. Save it."),
        required=False,
        widget=forms.CheckboxInput({"autofocus": True}),
    )
    # What was asked, so that a yes is not taken for a value that has been typed since.
    asked = forms.CharField(widget=forms.HiddenInput, required=False, strip=False)
    doubted = False

    def query_doubts(self, records: Sequence[Event | Reading], changed: Sequence[str] | None = None) -> None:
        """Asks about the `changed` fields, or all. Where the answer was yes, the doubted records are confirmed."""
        doubts: list[Problem] = _answers(about_to_save, records=records, changed=changed)
        question = " ".join(doubt.message for doubt in doubts)
        if self.cleaned_data.get("right") and self.cleaned_data.get("asked") == question:
            for record in records:
                if any(doubt.record is record for doubt in doubts):
                    record.confirm()
        elif doubts:
            self.doubted = True
            self.data = self.data.copy()  # type: ignore[attr-defined]
            self.data[self.add_prefix("asked")], self.data[self.add_prefix("right")] = question, ""
            for doubt in doubts:
                self.add_error(None, doubt.message)
