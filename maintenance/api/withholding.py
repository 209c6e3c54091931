"""A shared workshop's capacity is worked out from all its fleets, so only a key that sees them all may read it."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from maintenance.localization.text import fold
from maintenance.refits import messages

WITHHELD = "withheld"
_SECTION = "capacity"


def fleets_named(report: dict[str, Any]) -> set[str]:
    """The folded codes of the other fleets that shared the workshop when the report was made."""
    named = [*(report.get(_SECTION, {}).get("shared_with") or [])]
    for stated in report["assumptions"]:
        named += stated["details"].get("fleets") or []
    return set(map(fold, named))


def without_workshop(report: dict[str, Any]) -> dict[str, Any]:
    assumptions = [
        stated
        for stated in report["assumptions"]
        if stated["code"] not in _codes() and "fleets" not in stated["details"]
    ]
    section = {"status": WITHHELD, "reason": "shared_workshop", "details": {}, "section": _SECTION}
    return report | {"assumptions": assumptions, _SECTION: section}


@cache
def _codes() -> frozenset[str]:
    """The section's assumptions, some of which count the other fleets' jobs."""
    names = [module.name for module in iter_modules(messages.__path__) if module.name.startswith(_SECTION)]
    modules = [import_module(f"{messages.__name__}.{name}") for name in names]
    return frozenset(code for module in modules for code in getattr(module, "ASSUMPTIONS", {}))
