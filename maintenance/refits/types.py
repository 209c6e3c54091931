"""What every result is made of. A result is stored, served and shown as one and the same type."""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, JsonValue, ValidationInfo, model_validator

Number = float | None
Numbers = list[Number]
Interval = tuple[Number, Number]
Json = dict[str, Any]
"""A result as it is stored and served."""

_STORED = "stored"


class Result(BaseModel):
    """Takes NumPy values, dates and dataclasses as `plain` turns them. A field's description goes into the manual."""

    model_config = ConfigDict(frozen=True, defer_build=True, json_schema_serialization_defaults_required=True)

    @model_validator(mode="before")
    @classmethod
    def _make_plain(cls, given: object, info: ValidationInfo) -> object:
        return given if info.context == _STORED else plain(given)

    @classmethod
    def of(cls, figures: object, **more: object) -> Self:
        """From a dataclass of `analytics`, or another result, whose fields have the same names."""
        return cls.model_validate(vars(figures) | more)

    @classmethod
    def read(cls, stored: object) -> Self:
        return cls.model_validate(stored, context=_STORED)

    def as_json(self) -> Json:
        return self.model_dump(mode="json", by_alias=True)


class Part(Result):
    """A result that can fail alone. In its place then stands a Refusal, which is false."""

    status: Literal["ok"] = "ok"

    def __bool__(self) -> Literal[True]:
        return True


class Section(Part):
    """The whole result of one analysis."""

    key: ClassVar[str]


def optional(description: str | None = None) -> Any:
    """A field that is left out of the JSON while it is None."""
    return Field(default=None, description=description, exclude_if=lambda value: value is None)


class Refusal(Result):
    """Why a section, or a part of one, has no result."""

    status: Literal["not_enough_data", "failed", "withheld"]
    reason: str = Field(description="A code, which pages turn into a sentence.")
    details: dict[str, JsonValue] = Field(default={}, description="The figures that the sentence names.")
    section: str | None = optional()

    def __bool__(self) -> Literal[False]:
        return False


class Assumption(Result):
    """Something that was assumed for want of records."""

    code: str
    details: dict[str, JsonValue] = Field(default={}, description="The figures that the sentence names.")
    text: str = Field(description="The sentence in English.")


def plain(value: object) -> object:
    """Only results, dicts, lists, strings, finite numbers, booleans and None. NaN and infinity are unknown, so None.

    Ten significant digits drop the rounding noise of hours counted from 1970. A large sum keeps its cents.
    """
    match value:
        case float() | Decimal():
            return float(format(value, ".10g" if -1e8 < value < 1e8 else ".2f")) if math.isfinite(value) else None
        case np.ndarray() | np.generic():
            return plain(value.tolist())
        case None | str() | int():
            return value
        case list() | tuple():
            return [plain(item) for item in value]
        case date():
            return value.isoformat()
        case Mapping():
            return {str(key): plain(item) for key, item in value.items()}
        case Result():
            return value
    if is_dataclass(value):
        return {each.name: plain(getattr(value, each.name)) for each in fields(value)}
    raise TypeError(f"A report cannot hold a {type(value).__name__}")
