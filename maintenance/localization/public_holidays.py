"""A country's public holidays. The library is slow to load, so it is imported only for a company that uses it."""

import warnings
from datetime import date
from functools import lru_cache

_FIRST_YEAR = 1970


def is_country(code: str) -> bool:
    from holidays.registry import COUNTRIES

    return any(code == names[1] for names in COUNTRIES.values())


@lru_cache(maxsize=16)
def public_holidays(country: str, last_year: int) -> frozenset[date]:
    """Lunar holidays are estimates, and may be a day out."""
    if not country:
        return frozenset()
    import holidays

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Some countries warn of early years that they do not cover.
        return frozenset(holidays.country_holidays(country.upper(), years=range(_FIRST_YEAR, last_year + 1)))
