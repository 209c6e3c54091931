"""The one list of doubtful records, on which each is corrected or confirmed."""

from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256
from urllib.parse import urlencode

from django.urls import reverse

from maintenance.accounts.models import User
from maintenance.records import writing
from maintenance.records.models import Fleet
from maintenance.refits.doubts import words
from maintenance.refits.doubts.listing import Listed, current_doubts

_MOST_AT_ONCE = 500


@dataclass(frozen=True)
class Row:
    fleet: Fleet
    question: str
    consequence: str
    url: str
    token: str
    may_change: bool


def rows(fleets: Sequence[Fleet], user: User) -> list[Row]:
    return [
        Row(
            fleet,
            words.question(each.doubt),
            words.consequence(each.doubt),
            _form_url(fleet, each),
            _token(each),
            may_change(user, each),
        )
        for fleet in fleets
        for each in current_doubts(fleet)
    ]


def may_change(user: User, listed: Listed) -> bool:
    return user.has_perm(f"records.change_{listed.model._meta.model_name}")


def find(fleet: Fleet, token: str) -> Listed | None:
    """None if the doubt is settled, or is now about another value than the one that was shown."""
    return next((each for each in current_doubts(fleet) if _token(each) == token), None)


def confirm(listed: Listed) -> None:
    with writing.batch():
        for start in range(0, len(listed.ids), _MOST_AT_ONCE):
            records = list(listed.model.objects.filter(pk__in=listed.ids[start : start + _MOST_AT_ONCE]))
            for record in records:
                record.confirm()
            writing.store(records)


def _token(listed: Listed) -> str:
    doubt = listed.doubt
    # The hours of an open stop grow while the page is open.
    shown = (doubt.code, listed.model.__name__, listed.ids, doubt.stopped_at, doubt.code == "still_open" or doubt.value)
    return sha256(repr(shown).encode()).hexdigest()[:16]


def _form_url(fleet: Fleet, listed: Listed) -> str:
    pages = f"admin:records_{listed.model._meta.model_name}"
    if len(listed.ids) > 1:
        return f"{reverse(f'{pages}_changelist')}?machine__fleet__id__exact={fleet.pk}"
    return f"{reverse(f'{pages}_change', args=listed.ids)}?{urlencode({'next': reverse('briefing:home')})}"
