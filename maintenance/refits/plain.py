"""Results as strict JSON."""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np


def plain(value: object) -> Any:
    """Only dicts, lists, strings, finite numbers, booleans and None. NaN and infinity are unknown, so they are None.

    Ten significant digits drop the rounding noise of hours counted from 1970.
    """
    match value:
        case np.ndarray() | np.generic():
            return plain(value.tolist())
        case None | str() | int():
            return value
        case float() | Decimal():
            return float(f"{value:.10g}") if math.isfinite(value) else None
        case date():
            return value.isoformat()
        case Mapping():
            return {str(key): plain(item) for key, item in value.items()}
        case list() | tuple():
            return [plain(item) for item in value]
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    raise TypeError(f"A report cannot hold a {type(value).__name__}")
