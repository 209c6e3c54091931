"""Covariates as the centred and scaled columns that a fit works with."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analytics.exposure.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class Column:
    """A number, or whether a category is at one `level`. A `gap` column marks the rows that lack a value."""

    covariate: str
    level: str | None
    centre: float
    spread: float
    standard: Floats  # (value − centre) ÷ spread, and 0 where the value is missing.
    gap: bool = False

    @classmethod
    def of(
        cls, covariate: str, values: Floats | Flags, hours: Floats, level: str | None = None, gap: bool = False
    ) -> "Column":
        """The centre and spread weigh rows by their hours, so that splitting a row changes neither."""
        known = ~np.isnan(values)
        weights = hours * known / (hours @ known)
        filled = np.where(known, values, 0.0)
        centre = float(weights @ filled)
        deviations = (filled - centre) * known
        spread = float(np.sqrt(weights @ deviations**2)) or 1.0
        return cls(covariate, level, centre, spread, deviations / spread, gap)

    @property
    def name(self) -> str:
        return self.covariate if self.level is None else f"{self.covariate}={self.level}"


def is_constant(values: Floats) -> bool:
    """To within the rounding of the values themselves. Missing ones are ignored."""
    known = values[~np.isnan(values)]
    return not len(known) or bool(np.ptp(known) <= 1e-12 * np.abs(known).max())


def correlations(columns: Sequence[Column], hours: Floats) -> Floats:
    standard = np.array([column.standard for column in columns]).reshape(len(columns), len(hours))
    products = (standard * hours) @ standard.T
    sizes = np.sqrt(np.diag(products))
    return products / np.outer(sizes, sizes)


def explained(correlation: Floats, column: int, others: Sequence[int]) -> tuple[float, list[int]]:
    """The share of a column's variance that the others explain, and those of them that matter to it."""
    if not others:
        return 0.0, []
    with_others = correlation[list(others), column]
    slopes = np.linalg.lstsq(correlation[np.ix_(others, others)], with_others, rcond=None)[0]
    matter = np.abs(slopes) >= 0.2 * np.abs(slopes).max()
    return float(slopes @ with_others), [other for other, used in zip(others, matter, strict=True) if used]
