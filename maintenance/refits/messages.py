"""The sentences behind assumption codes and reason codes."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date

from django.utils import translation
from django.utils.translation import gettext as _
from pydantic import JsonValue

from maintenance.localization.display import day_text, isolated, list_mark, local_digits, own_direction
from maintenance.localization.templatetags.quantities import number
from maintenance.refits.analysis import Caveats, Sentences, analyses
from maintenance.refits.inputs.wording import CAVEATS
from maintenance.refits.types import Assumption, Refusal

_MOST_LISTED = 8
_CLOCK = re.compile(r"\d\d:\d\d")
_DAYS = re.compile(r"(\d{4}-\d\d-\d\d)(?:/(\d{4}-\d\d-\d\d))?")


def all_caveats() -> list[Caveats]:
    return [CAVEATS, *(each.caveats for each in analyses().values())]


def assumption(code: str, **details: object) -> Assumption:
    """With its English sentence, as a report stores it."""
    stated = Assumption.model_validate({"code": code, "details": details, "text": ""})
    with translation.override("en"):
        return stated.model_copy(update={"text": _sentence(_assumptions(), code, stated.details)})


def assumption_text(stated: Assumption) -> str:
    """In the active language. A report stored by another version falls back on its English sentence."""
    try:
        return _sentence(_assumptions(), stated.code, stated.details)
    except KeyError:
        return stated.text


def reason_text(refusal: Refusal | None) -> str:
    """Why there is no result, in the active language."""
    if refusal is not None and refusal.status == "failed":
        return _("This analysis could not be finished. The server's log says why; the rest of the report stands.")
    if refusal is not None:
        reasons = {code: words for each in all_caveats() for code, words in each.reasons.items()}
        for code in (f"{refusal.section}.{refusal.reason}", refusal.reason):
            with suppress(KeyError):
                return _sentence(reasons, code, refusal.details)
    return _("The records are not yet enough for this analysis.")


def _assumptions() -> Sentences:
    return {code: words for each in all_caveats() for code, words in each.assumptions.items()}


def _sentence(sentences: Sentences, code: str, details: Mapping[str, JsonValue]) -> str:
    if callable(template := sentences[code]):
        return template(details)
    return str(template) % {name: _shown(value) for name, value in details.items()}


def _shown(value: JsonValue) -> str:
    """Numbers are rounded, lists are joined, and an ISO day or `day/day` is given in the active calendar."""
    if isinstance(value, list):
        shown = [_shown(item) for item in value[:_MOST_LISTED]] + ["…"] * (len(value) > _MOST_LISTED)
        return list_mark().join(shown)
    if isinstance(value, int | float):
        return number(value)
    if isinstance(value, str) and (days := _DAYS.fullmatch(value)):
        first, last = (day and isolated(day_text(date.fromisoformat(day))) for day in days.groups())
        return _("%(first_day)s to %(last_day)s") % {"first_day": first, "last_day": last} if last else first
    if isinstance(value, str) and _CLOCK.fullmatch(value):
        return own_direction(local_digits(value))
    return "—" if value is None else own_direction(str(value))
