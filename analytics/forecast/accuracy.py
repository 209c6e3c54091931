"""How far forecasts were from what happened."""

from dataclasses import dataclass

import numpy as np

from analytics.exposure.arrays import Floats


@dataclass(frozen=True)
class Accuracy:
    """MAPE, in per cent, leaves out zeros. MASE is None for a series on which the naive forecast never errs."""

    mae: float
    rmse: float
    mape: float | None
    mase: float | None


def accuracy(actual: Floats, predicted: Floats, scale: float) -> Accuracy:
    errors = np.abs(actual - predicted)
    above_zero = actual > 0
    return Accuracy(
        mae=float(errors.mean()),
        rmse=float(np.sqrt((errors**2).mean())),
        mape=float(100 * (errors[above_zero] / actual[above_zero]).mean()) if above_zero.any() else None,
        mase=float(errors.mean() / scale) if scale > 0 else None,
    )


def naive_error(values: Floats, lag: int = 1) -> float:
    """The scale of MASE: the mean absolute change over `lag` steps."""
    return float(np.abs(values[lag:] - values[:-lag]).mean())
