"""The sentences behind assumption codes and reason codes.

Every module of this package is found by itself, and may hold two dicts, ASSUMPTIONS and REASONS. Each maps a code to a
lazily translated sentence whose `%(name)s` placeholders are keys of the details, or to a function from the details to a
sentence. A key of REASONS may be `section.code`, where one code needs different words in different sections.
"""

import pkgutil
import re
from collections.abc import Mapping
from datetime import date
from functools import cache
from importlib import import_module
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from maintenance.localization.display import day_text, isolated, own_direction
from maintenance.localization.templatetags.quantities import number
from maintenance.refits.plain import plain

_MOST_LISTED = 8
_DAYS = re.compile(r"(\d{4}-\d\d-\d\d)(?:/(\d{4}-\d\d-\d\d))?")


def assumption(code: str, **details: object) -> dict[str, Any]:
    """An assumption as a report stores it, with its English sentence."""
    stated = {"code": code, "details": plain(details)}
    with translation.override("en"):
        return stated | {"text": _sentence(_sentences("ASSUMPTIONS")[code], stated["details"])}


def assumption_text(stated: Mapping[str, Any]) -> str:
    """In the active language. A report stored by another version falls back on its English sentence."""
    try:
        return _sentence(_sentences("ASSUMPTIONS")[stated["code"]], stated.get("details") or {})
    except KeyError:
        return stated.get("text") or stated["code"]


def reason_text(section: Mapping[str, Any]) -> str:
    """Why a section has no result, in the active language. Empty for one that has."""
    if section.get("status") == "ok":
        return ""
    if section.get("status") == "failed":
        return _("This analysis could not be finished. The server's log says why; the rest of the report stands.")
    reasons, code = _sentences("REASONS"), section.get("reason")
    try:
        return _sentence(reasons.get(f"{section.get('section')}.{code}") or reasons[code], section.get("details") or {})
    except KeyError:
        return _("The records are not yet enough for this analysis.")


@cache
def _sentences(name: str) -> dict[Any, Any]:
    found: dict[str, Any] = {}
    for module in pkgutil.iter_modules(__path__):
        sentences = getattr(import_module(f"{__name__}.{module.name}"), name, {})
        if repeated := found.keys() & sentences.keys():
            raise ValueError(f"{module.name}.{name} repeats the codes {sorted(repeated)}")
        found |= sentences
    return found


def _sentence(template: Any, details: Mapping[str, Any]) -> str:
    if callable(template):
        return str(template(details))
    return str(template) % {name: _shown(value) for name, value in details.items()}


def _shown(value: object) -> str:
    """Numbers are rounded, lists are joined, and an ISO day or `day/day` is given in the active calendar."""
    if isinstance(value, list):
        shown = [_shown(item) for item in value[:_MOST_LISTED]] + ["…"] * (len(value) > _MOST_LISTED)
        return ("، " if translation.get_language_bidi() else ", ").join(shown)
    if isinstance(value, int | float):
        return number(value)
    if isinstance(value, str) and (days := _DAYS.fullmatch(value)):
        first, last = (day and isolated(day_text(date.fromisoformat(day))) for day in days.groups())
        return _("%(first_day)s to %(last_day)s") % {"first_day": first, "last_day": last} if last else first
    return "—" if value is None else own_direction(str(value))
