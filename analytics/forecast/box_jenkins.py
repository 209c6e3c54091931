"""ARIMA for a short series of rates, by the steps of Box and Jenkins.

statsmodels and scipy.stats are imported where they are used: they are slow to load, and a small fleet needs neither.
"""

import warnings
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from scipy import special

from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Floats

SIGNIFICANCE = 0.05
_POWERS = (1.0, 0.5, 0.0)
_MOST_DIFFERENCES = 3
_MOST_WITH_A_MEAN = 1  # Differences. After more, a constant would bend the forecast ever more steeply.
_MOST_LAGS = 10


@dataclass(frozen=True)
class Predictability:
    """Whether each value says anything of the next. A series that is not normal is tested on its ranks."""

    ks_statistic: float
    ks_p_value: float
    on_ranks: bool
    durbin_watson: float
    p_value: float
    predictable: bool


@dataclass(frozen=True, eq=False)
class Transformation:
    """Box-Cox of (rate / scale + shift), then so many differences. Rates near 0.01 would stall the optimiser."""

    scale: float
    shift: float
    power: float
    differences: int

    def levels(self, rates: Floats) -> Floats:
        return special.boxcox(rates / self.scale + self.shift, self.power)

    def rates(self, levels: Floats) -> Floats:
        inside = np.maximum(levels, -1 / self.power) if self.power else np.minimum(levels, 50)
        return np.maximum(special.inv_boxcox(inside, self.power) - self.shift, 0) * self.scale


@dataclass(frozen=True, eq=False)
class Arima:
    transformation: Transformation
    order: tuple[int, int, int]
    levels: Floats
    centre: float  # Of the differences: the mean, or the drift. Differenced twice or more, they have none.
    spread: float
    fit: Any  # From statsmodels, which has no types.

    @property
    def aicc(self) -> float:
        """Comparable only between orders of one transformation and one differencing."""
        size, terms = self.fit.nobs, self.order[0] + self.order[2] + 1 + (self.order[1] <= _MOST_WITH_A_MEAN)
        return float(-2 * (self.fit.llf - size * np.log(self.spread)) + 2 * terms * size / (size - terms - 1))

    def forecast(self, steps: int) -> Floats:
        """The median rate of each step ahead."""
        with np.errstate(invalid="ignore"):  # statsmodels divides by the number of observed steps ahead, which is 0.
            ahead = self.centre + self.spread * self.fit.forecast(steps)
        for done in reversed(range(self.order[1])):
            ahead = np.diff(self.levels, done)[-1] + ahead.cumsum()
        return self.transformation.rates(ahead)


@dataclass(frozen=True, eq=False)
class Diagnostics:
    ar: Floats
    ma: Floats
    ar_standard_errors: Floats
    ma_standard_errors: Floats
    acf: Floats
    pacf: Floats
    correlation_limit: float
    residuals: Floats
    normal_quantiles: Floats
    ljung_box: dict[str, float]


@dataclass(frozen=True, eq=False)
class Identified:
    model: Arima
    dickey_fuller: list[dict[str, float]]
    orders: dict[tuple[int, int, int], float]  # The AICc of each that was tried, the least first.


def predictability(rates: Floats) -> Predictability:
    """Durbin-Watson about the mean, which for independent values is near normal: mean 2, variance 4(n-2)/(n^2-1).

    The Kolmogorov-Smirnov test has Lilliefors' p-value, since the mean and spread are estimated.
    """
    from scipy import stats
    from statsmodels.stats.diagnostic import lilliefors
    from statsmodels.stats.stattools import durbin_watson

    _require_change(rates)
    distance, normal_p = lilliefors(rates)
    on_ranks = bool(normal_p < SIGNIFICANCE)
    values, size = stats.rankdata(rates) if on_ranks else rates, len(rates)
    statistic = float(durbin_watson(values - values.mean()))
    p_value = float(2 * special.ndtr(-abs(statistic - 2) / np.sqrt(4 * (size - 2) / (size**2 - 1))))
    return Predictability(float(distance), float(normal_p), on_ranks, statistic, p_value, p_value < SIGNIFICANCE)


def identify(rates: Floats) -> Identified:
    """The power by likelihood, differences until Dickey-Fuller rejects a unit root, and p and q up to 2 by AICc."""
    from scipy import stats
    from statsmodels.tsa.stattools import adfuller

    _require_change(rates)
    scale = float(rates.mean())
    shift = 0.0 if rates.all() else float(rates[rates > 0].min()) / scale / 2
    power = max(_POWERS, key=lambda each: stats.boxcox_llf(each, rates / scale + shift))
    levels = Transformation(scale, shift, power, 0).levels(rates)
    tests = []
    for differences in range(_MOST_DIFFERENCES + 1):
        values = np.diff(levels, differences)
        _require_change(values)
        with warnings.catch_warnings(action="ignore"):
            statistic, p_value, *_ = adfuller(values, maxlag=len(values) // 15, autolag="BIC")
        tests.append({"differences": differences, "statistic": float(statistic), "p_value": float(p_value)})
        if p_value < SIGNIFICANCE:
            break
    transformation = Transformation(scale, shift, power, differences)
    # Five values for each coefficient: more would fit the noise of so short a series.
    orders = [(p, q) for p, q in product(range(3), repeat=2) if p + q <= min(3, len(values) // 5)]
    models = [model for p, q in orders if (model := estimate(rates, transformation, p, q))]
    if not models:
        raise NotEnoughData("no_arima", "No ARIMA model could be fitted.")
    models.sort(key=lambda model: model.aicc)
    return Identified(models[0], tests, {model.order: model.aicc for model in models})


def estimate(rates: Floats, transformation: Transformation, p: int, q: int) -> Arima | None:
    """Exact maximum likelihood on the standardised differences. None if the optimiser does not converge."""
    from statsmodels.tsa.statespace.sarimax import SARIMAX

    with np.errstate(divide="ignore", invalid="ignore"):
        levels = transformation.levels(rates)
        values = np.diff(levels, transformation.differences)
    if not np.isfinite(values).all() or not (spread := float(values.std())):
        return None
    centre = float(values.mean()) if transformation.differences <= _MOST_WITH_A_MEAN else 0.0
    with warnings.catch_warnings(action="ignore"):
        model = SARIMAX((values - centre) / spread, order=(p, 0, q), concentrate_scale=True)
        try:
            fit = model.fit(disp=False, cov_type="none") if p + q else model.filter([], cov_type="none")
        except (np.linalg.LinAlgError, ValueError):
            return None
    if not np.isfinite(fit.llf) or (p + q and not fit.mle_retvals["converged"]):
        return None
    return Arima(transformation, (p, transformation.differences, q), levels, centre, spread, fit)


def diagnostics(model: Arima) -> Diagnostics:
    """The correlations of the differenced series, and the checks on the model's standardised residuals."""
    from statsmodels.stats.diagnostic import acorr_ljungbox
    from statsmodels.tsa.stattools import acf, pacf

    p, differences, q = model.order
    values, residuals = np.diff(model.levels, differences), model.fit.standardized_forecasts_error[0]
    size = len(values)
    lags, tested = min(_MOST_LAGS, size // 2 - 1), max(min(_MOST_LAGS, size // 5), p + q + 3)
    ljung_box = acorr_ljungbox(residuals, lags=[tested], model_df=p + q).iloc[0]
    errors = _standard_errors(model)
    return Diagnostics(
        ar=model.fit.params[:p],
        ma=model.fit.params[p:],
        ar_standard_errors=errors[:p],
        ma_standard_errors=errors[p:],
        acf=acf(values, nlags=lags)[1:],
        pacf=pacf(values, nlags=lags, method="ywm")[1:],
        correlation_limit=float(special.ndtri(1 - SIGNIFICANCE / 2) / np.sqrt(size)),
        residuals=residuals,
        normal_quantiles=special.ndtri((np.arange(size) + 0.625) / (size + 0.25)),
        ljung_box={"lags": tested, "statistic": float(ljung_box.lb_stat), "p_value": float(ljung_box.lb_pvalue)},
    )


def _standard_errors(model: Arima) -> Floats:
    """From the likelihood's curvature. NaN where that is no maximum's, as at the edge of stationarity."""
    estimates = model.fit.params
    if not len(estimates):
        return np.empty(0)
    with warnings.catch_warnings(action="ignore"), suppress(np.linalg.LinAlgError, ValueError):
        information = -model.fit.nobs * model.fit.model.hessian(estimates, transformed=True, method="approx")
        if (np.linalg.eigvalsh(information) > 0).all():
            return np.sqrt(np.diag(np.linalg.inv(information)))
    return np.full(len(estimates), np.nan)


def _require_change(values: Floats) -> None:
    if np.ptp(values) <= 1e-9 * np.abs(values).max():
        raise NotEnoughData("constant_rate", "The series does not vary, so there is nothing for ARIMA to model.")
