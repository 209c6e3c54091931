"""An amount of money, stored exactly on SQLite too, whose own decimals keep only 15 digits."""

from decimal import ROUND_HALF_UP, Decimal
from typing import TYPE_CHECKING

from django.core.exceptions import ValidationError
from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.utils.translation import gettext as _

if TYPE_CHECKING:
    _DecimalField = models.DecimalField[Decimal | float | str | None, Decimal | None]
else:
    _DecimalField = models.DecimalField

WHOLE_DIGITS = 16
_CENT = Decimal("0.01")
_ROUNDS_TO_TOO_MUCH = 10**WHOLE_DIGITS - _CENT / 2


def to_cents(amount: Decimal) -> Decimal:
    """Rounded, because a sum of floats seldom has two decimals. Raises ValidationError if no column could hold it."""
    if amount.copy_abs() >= _ROUNDS_TO_TOO_MUCH:
        message = _("An amount can have at most %(digits)s digits before the decimal mark.")
        raise ValidationError(message % {"digits": WHOLE_DIGITS}, code="max_whole_digits")
    return amount.quantize(_CENT, ROUND_HALF_UP)


def times(quantity: float, price: Decimal) -> Decimal:
    return (Decimal(str(quantity)) * price).quantize(_CENT, ROUND_HALF_UP)


def for_sqlite(amount: Decimal) -> int | float | str:
    """A number where one holds the amount exactly, and otherwise text."""
    amount = amount.quantize(_CENT, ROUND_HALF_UP)
    if amount == amount.to_integral_value():
        return int(amount)
    return float(amount) if Decimal(repr(float(amount))) == amount else str(amount)


class AmountField(_DecimalField):
    """The field for all money: `AmountField(_("cost"), **MONEY)`.

    Add amounts up in Python, because SQLite adds them as floats. It also puts text after every number, so a query
    that sorts amounts, or asks which are larger, must cast them to floats first.
    """

    def get_internal_type(self) -> str:
        return "AmountField"

    def db_type(self, connection: BaseDatabaseWrapper) -> str:
        # SQLite converts nothing that is put into a column of this type.
        return "blob" if connection.vendor == "sqlite" else f"numeric({self.max_digits}, {self.decimal_places})"

    def clean(self, value: object, model_instance: models.Model | None) -> Decimal | None:
        amount = self.to_python(value)
        return super().clean(amount if amount is None else to_cents(amount), model_instance)

    def get_db_prep_value(self, value: object, connection: BaseDatabaseWrapper, prepared: bool = False) -> object:
        amount = self.to_python(value)
        return for_sqlite(amount) if amount is not None and connection.vendor == "sqlite" else amount

    def from_db_value(self, value: object, *_context: object) -> Decimal | None:
        return None if value is None else Decimal(str(value)).quantize(_CENT)
