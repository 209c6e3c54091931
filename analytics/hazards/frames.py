"""One named model, fitted to a data frame of start-stop rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analytics.arguments import flags, numbers
from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Floats, Integers
from analytics.hazards.columns import Column, correlations, explained, is_constant
from analytics.hazards.equation import Conditions, survival
from analytics.hazards.frailty import FRAILTIES
from analytics.hazards.likelihood import Spells
from analytics.hazards.model import Estimate, Model, estimate

Frame = Any  # A pandas DataFrame. Naming the class would import pandas into the web process.
_STRATUM = "stratum"


@dataclass(frozen=True)
class Fit:
    """Coefficients are for each unit of a number, or for `name=level` against a category's first level.

    A time-dependent covariate has the effect coefficient + time_coefficient × ln(t ÷ reference_hours).
    """

    model: str
    coefficients: dict[str, float]
    standard_errors: dict[str, float]
    time_coefficients: dict[str, float]
    reference_hours: float
    theta: float
    theta_standard_error: float | None  # None without frailty, and on the boundary θ = 0.
    shape: float  # With strata, that of the first.
    stratum_shapes: dict[str, float]
    log_likelihood: float
    likelihood_ratio: float  # Against the same model without frailty.
    p_value: float
    _estimate: Estimate = field(repr=False, compare=False)

    @property
    def hazard_ratios(self) -> dict[str, float]:
        return {name: float(np.exp(value)) for name, value in self.coefficients.items()}

    def reliability(self, hours: ArrayLike, conditions: Conditions | None = None) -> Floats:
        """R(t) over all frailties. A condition left out is at its average; a stratum is given as `stratum`."""
        times = np.atleast_1d(numbers("hours", hours))
        positive = np.where(times > 0, times, 1.0)
        cumulative = self._estimate.equation.cumulative(conditions or {}, 0.0, positive)[0] * (times > 0)
        if self._estimate.model.frailty == "inverse_gaussian":
            return np.exp(-2 * cumulative / (1 + np.sqrt(1 + 2 * self.theta * cumulative))).reshape(np.shape(hours))
        return survival(cumulative, self.theta).reshape(np.shape(hours))


def fit(
    rows: Frame,
    covariates: Sequence[str] = (),
    baseline: str = "weibull",
    frailty: str | None = "gamma",
    shared: bool = True,
    strata: str | Sequence[str] | None = None,
    time_dependent: Sequence[str] = (),
) -> Fit:
    """h(t | z, a) = a·h₀(t)·exp(η·z) by maximum likelihood, from columns machine, start, stop and failed.

    `shared` gives a machine one frailty. Otherwise each interval draws its own, and a row continues the machine's row
    before it if that did not fail and ended by its start. `strata` names columns whose values get baselines of their
    own. Covariates in `time_dependent` also get a term z·ln t. Raises NotEnoughData, saying why, or ValueError.
    """
    if baseline not in ("weibull", "exponential"):
        raise ValueError(f"The baseline is weibull or exponential, not {baseline!r}.")
    if frailty is not None and frailty not in FRAILTIES:
        raise ValueError(f"The frailty is gamma, inverse_gaussian or None, not {frailty!r}.")
    varying, layers = _names(time_dependent), _names(strata)
    names = _names(covariates) + [name for name in varying if name not in _names(covariates)]
    _check_columns(rows, ["machine", "start", "stop", "failed", *names, *layers])
    spells, order = read_spells(rows)
    if frailty and shared and spells.machines < 2:
        raise NotEnoughData("one_machine", "A shared frailty needs two machines. Use shared=False or frailty=None.")

    columns = [column for name in names for column in _columns(name, rows[name], order, spells)]
    labels, layer_columns = _strata(rows, layers, order, spells)
    timed = [column for column in columns if column.covariate in varying]
    weibull = baseline == "weibull"
    model = Model(spells, (*layer_columns, *columns), (*layer_columns * weibull, *timed), weibull, frailty, shared)
    _check_support(model)
    found = estimate(model)

    shapes = {label: _shape(found, label) for label in labels or [""]}
    if min(shapes.values()) <= 0:
        raise NotEnoughData("no_maximum", "The hazard falls faster than any Weibull baseline can.")
    kind = "SCRM" if layers else "EPHM" if timed else "PHM"
    ratio, p_value = found.heterogeneity
    return Fit(
        model=model_name(kind, heterogeneous=frailty is not None),
        coefficients={column.name: found.coefficient(column)[0] for column in columns},
        standard_errors={column.name: found.coefficient(column)[1] for column in columns},
        time_coefficients={column.name: found.coefficient(column, with_time=True)[0] for column in timed},
        reference_hours=spells.reference_hours,
        theta=found.theta,
        theta_standard_error=found.log_theta_error and found.theta * found.log_theta_error,
        shape=next(iter(shapes.values())),
        stratum_shapes=shapes if layers else {},
        log_likelihood=found.log_likelihood,
        likelihood_ratio=ratio,
        p_value=p_value,
        _estimate=found,
    )


def model_name(kind: str, heterogeneous: bool) -> str:
    return {"PHM": "MPHM", "EPHM": "EMPHM", "SCRM": "MSCRM"}[kind] if heterogeneous else kind


def read_spells(rows: Frame) -> tuple[Spells, Integers]:
    """The rows by machine, and where each was in the frame."""
    start, stop, failed = (
        numbers("start", rows["start"]),
        numbers("stop", rows["stop"]),
        flags("failed", rows["failed"]),
    )
    if not (np.isfinite(stop) & (start >= 0) & (stop > start)).all():
        raise ValueError("Every row needs 0 <= start < stop.")
    if not failed.any():
        raise NotEnoughData("no_failures", "No row ends in a failure.")
    machine = rows["machine"].factorize()[0]
    order = np.lexsort((start, machine))
    same = np.diff(machine[order]) == 0
    if (same & (start[order][1:] < stop[order][:-1] * (1 - 1e-9))).any():
        # The clock restarts, so only the frame's own order tells which rows make one interval.
        order = machine.argsort(kind="stable")
    start, stop, ended = start[order], stop[order], failed[order]
    continues = same & ~ended[:-1] & (start[1:] >= stop[:-1] * (1 - 1e-9))
    return Spells(machine[order], np.append(0, np.cumsum(~continues)), start, stop, ended), order


def _names(given: str | Sequence[str] | None) -> list[str]:
    return [] if given is None else [given] if isinstance(given, str) else list(given)


def _check_columns(rows: Frame, names: Sequence[str]) -> None:
    if not hasattr(rows, "columns"):
        raise ValueError(f"The rows must be a pandas DataFrame, not a {type(rows).__name__}.")
    for name in names:
        if (found := list(rows.columns).count(name)) != 1:
            raise ValueError(f"The rows have {found or 'no'} column{'s' * bool(found)} named {name}.")
    for name in names:
        values = rows[name].infer_objects().to_numpy()
        if lacking := int((~np.isfinite(values) if values.dtype.kind in "fiub" else rows[name].isna()).sum()):
            message = f"{name} is missing or infinite in {lacking} of {len(rows)} rows. Fill or drop them."
            raise NotEnoughData("missing_values", message, covariate=name)


def _columns(name: str, series: Frame, order: Integers, spells: Spells) -> list[Column]:
    if series.infer_objects().dtype.kind in "fiubmM":
        values = numbers(name, series.infer_objects())[order]
        columns = [] if is_constant(values) else [Column.of(name, values, spells.hours)]
    else:
        codes, levels = series.factorize(sort=True)
        columns = _indicators(name, codes[order], [str(level) for level in levels], spells)
    if not columns:
        raise NotEnoughData("constant", f"{name} is constant, so the baseline absorbs it.", covariate=name)
    return columns


def _strata(rows: Frame, names: Sequence[str], order: Integers, spells: Spells) -> tuple[list[str], list[Column]]:
    if not names:
        return [], []
    groups = rows.groupby(list(names), observed=True)
    labels = [", ".join(map(str, key if isinstance(key, tuple) else [key])) for key in groups.size().index]
    return labels, _indicators(_STRATUM, groups.ngroup().to_numpy()[order], labels, spells)


def _indicators(name: str, codes: Integers, levels: Sequence[str], spells: Spells) -> list[Column]:
    for level, failures in zip(levels, np.bincount(codes[spells.failed], minlength=len(levels)), strict=True):
        if not failures:
            message = f"{name}={level} has no failures, so its hazard has no estimate. Merge it with another level."
            raise NotEnoughData("separation", message, covariates=[name])
    return [Column.of(name, codes == code, spells.hours, level) for code, level in enumerate(levels) if code]


def _check_support(model: Model) -> None:
    needed, failures = len(model.slots) + bool(model.frailty), model.spells.failures
    if failures < needed:
        message = f"{failures} failures cannot support {needed} parameters."
        raise NotEnoughData("too_few_failures", message, failures=failures, needed=needed)
    correlation = correlations(model.columns, model.spells.hours)
    if not model.columns or np.linalg.eigvalsh(correlation)[0] > 1e-9:
        return
    for index, column in enumerate(model.columns):
        share, others = explained(correlation, index, range(index))
        if share > 1 - 1e-8:
            names = [model.columns[other].name for other in others]
            message = f"{column.name} is collinear with {', '.join(names)}: their effects cannot be told apart."
            raise NotEnoughData("collinear", message, covariate=column.name, others=names)


def _shape(found: Estimate, stratum: str) -> float:
    equation = found.equation
    terms = zip(equation.slots, equation.estimates, strict=True)
    return 1 + sum(float(value) * slot.value({_STRATUM: stratum}) for slot, value in terms if slot.with_time)
