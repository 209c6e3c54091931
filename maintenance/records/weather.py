"""The three usual weather covariates. Typed, imported and fetched values meet in one, whatever language named it."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext_noop

from maintenance.localization.text import fold
from maintenance.records.models import Covariate


@dataclass(frozen=True)
class Quantity:
    name: str
    unit: str
    least: float
    most: float

    @property
    def keys(self) -> list[str]:
        """The active language's comes first."""
        keys = [fold(translation.gettext(self.name))]
        for language, _name in settings.LANGUAGES:
            with translation.override(language):
                keys.append(fold(translation.gettext(self.name)))
        return keys

    def covariate(self, known: Mapping[str, Covariate]) -> Covariate:
        """The one among those known by key, or else a new one that is not stored yet."""
        name, unit = translation.gettext(self.name), translation.gettext(self.unit)
        return next((known[key] for key in self.keys if key in known), Covariate(code=name, key=fold(name), unit=unit))


TEMPERATURE = Quantity(gettext_noop("Temperature"), "°C", -90, 60)
HUMIDITY = Quantity(gettext_noop("Humidity"), "%", 0, 100)
RAINFALL = Quantity(gettext_noop("Rainfall"), gettext_noop("mm"), 0, 2000)
USUAL = (TEMPERATURE, HUMIDITY, RAINFALL)
# Millimetres in an hour and in a day cannot share a covariate.
HOURLY_RAINFALL = Quantity(gettext_noop("Rainfall in an hour"), gettext_noop("mm"), 0, 2000)
QUANTITIES = {each.name: each for each in (*USUAL, HOURLY_RAINFALL)}
