"""Cox's model from lifelines: other people's code, and no assumed baseline, as a check on the coefficients."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Flags
from analytics.hazards.columns import Column, is_constant
from analytics.hazards.likelihood import Spells

# lifelines works through every row at every failure time, so a large fleet is checked on a sample of its intervals.
_MOST_FAILURES = 1000
_MOST_ROWS = 6000


@dataclass(frozen=True)
class Cox:
    failures: int
    coefficients: dict[str, float]
    standard_errors: dict[str, float]


def cross_check(spells: Spells, columns: Sequence[Column], rng: np.random.Generator) -> Cox:
    """Without frailty or time terms."""
    import pandas as pd
    from lifelines import CoxTimeVaryingFitter
    from lifelines.exceptions import ConvergenceError

    rows = _sample(spells, rng)
    columns = [column for column in columns if not is_constant(column.standard[rows])]
    frame = pd.DataFrame({f"z{index}": column.standard[rows] for index, column in enumerate(columns)})
    frame = frame.assign(start=spells.start[rows], stop=spells.stop[rows], failed=spells.failed[rows])
    refusal = NotEnoughData("cox_no_estimate", "Cox's model has no estimate for these rows.")
    if not columns:
        raise refusal
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # Its advice is for a person at a prompt; the result is judged below.
        try:
            fitted = CoxTimeVaryingFitter().fit(frame, event_col="failed", fit_options={"step_size": 1.0})
        except (ConvergenceError, np.linalg.LinAlgError, ValueError, ZeroDivisionError) as error:
            raise refusal from error
    results = zip(columns, fitted.params_, fitted.standard_errors_, strict=True)
    sound = [(column, value, error) for column, value, error in results if not column.gap and error < 10]
    if not sound:
        raise refusal
    return Cox(
        int(spells.failed[rows].sum()),
        {column.name: value / column.spread for column, value, _ in sound},
        {column.name: error / column.spread for column, _, error in sound},
    )


def _sample(spells: Spells, rng: np.random.Generator) -> Flags:
    """Whole intervals, so that no row is chosen for how it ended."""
    share = min(1.0, _MOST_FAILURES / spells.failures, _MOST_ROWS / len(spells))
    return (rng.random(spells.interval[-1] + 1) < share)[spells.interval]
