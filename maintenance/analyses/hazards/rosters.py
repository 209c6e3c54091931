"""A roster is a condition that says who drove the machine. It is known by its name."""

from maintenance.localization.text import fold

_NAMES = {fold(name) for name in ("operator", "driver", "اپراتور", "راننده")}


def is_roster(covariate: str) -> bool:
    return fold(covariate) in _NAMES
