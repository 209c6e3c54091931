"""The failure rate against machine age: the exponential curve against ARIMA, and one strategy against the other."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Flags, Floats
from analytics.forecast import box_jenkins
from analytics.forecast.accuracy import Accuracy, accuracy, naive_error
from analytics.forecast.bands import Bands, Lives, cut_bands
from analytics.forecast.exponential import Exponential, fit_exponential

LEVEL = 0.95
FEWEST_FAILURES = 10
FEWEST_BANDS = 15
_FAILURES_FOR_ARIMA = 140  # Enough for cut_bands to give those bands, whichever way it rounds their width.
_ORIGINS = 4
_WIDEST_LOG_REACH = np.log(100)


def telling(bands: Bands) -> Flags:
    """The bands with enough hours to expect a failure. The rate of a thinner one is only noise."""
    return bands.operating_hours * bands.failures.sum() / bands.operating_hours.sum() >= 1


@dataclass(frozen=True, eq=False)
class RateSeries:
    """The bands that are `telling`."""

    age_hours: Floats
    failures: Floats
    operating_hours: Floats

    @classmethod
    def of(cls, bands: Bands) -> "RateSeries":
        hours, failures = bands.operating_hours, int(bands.failures.sum())
        kept = telling(bands)
        if kept.sum() < FEWEST_BANDS:
            message = f"ARIMA needs {FEWEST_BANDS} bands of age with a rate, and there are {kept.sum()}."
            if failures >= _FAILURES_FOR_ARIMA:
                raise NotEnoughData("ages_too_far_apart", message, bands=int(kept.sum()), needed=FEWEST_BANDS)
            raise NotEnoughData("too_few_bands", message, failures=failures, more=_FAILURES_FOR_ARIMA - failures)
        return cls(bands.age_hours[kept], bands.failures[kept], hours[kept])

    @property
    def rates(self) -> Floats:
        return self.failures / self.operating_hours


@dataclass(frozen=True)
class RateRatio:
    """`crude_ratio` is of the two mean rates. So is `ratio`, unless it compares machines of the `same_age`."""

    ratio: float
    low: float
    high: float
    crude_ratio: float
    same_age: bool
    allows_for_machines: bool  # False with one machine on each side, when their own difference cannot be told apart.


def require_failures(failures: int) -> None:
    if failures < FEWEST_FAILURES:
        message = f"A rate against age needs {FEWEST_FAILURES} failures, and there are {failures}."
        raise NotEnoughData("too_few_failures_for_curve", message, failures=failures, more=FEWEST_FAILURES - failures)


def fit_curve(lives: Lives) -> tuple[Bands, Exponential]:
    require_failures(len(lives.failure_age))
    bands = cut_bands(lives)
    curve = fit_exponential(bands.age_hours, bands.failures, bands.operating_hours)
    if curve is None:
        raise NotEnoughData("failures_at_one_age", "All the failures are in one band of age.")
    return bands, curve


def rolling_forecasts(series: RateSeries) -> tuple[int, dict[str, Floats]]:
    """The first band of the last third, and each method's forecasts from there on, made at up to four origins.

    ARIMA is identified on the bands before the first origin, and estimated anew at each. A method that cannot be fitted
    at some origin is left out, not replaced by another under its name.
    """
    rates, size = series.rates, len(series.failures)
    first = size - size // 3
    made: dict[str, list[Floats | None]] = {"exponential": [], "arima": [], "average": [], "naive": []}
    try:
        chosen = box_jenkins.identify(rates[:first]).model
    except NotEnoughData:
        chosen = None
    for block in np.array_split(np.arange(first, size), min(_ORIGINS, size - first)):
        past, steps = slice(block[0]), len(block)
        curve = fit_exponential(series.age_hours[past], series.failures[past], series.operating_hours[past])
        model = chosen
        if chosen and block[0] > first:
            model = box_jenkins.estimate(rates[past], chosen.transformation, chosen.order[0], chosen.order[2])
        made["exponential"].append(curve.rate(series.age_hours[block]) if curve else None)
        made["arima"].append(model.forecast(steps) if model else None)
        made["average"].append(np.full(steps, series.failures[past].sum() / series.operating_hours[past].sum()))
        made["naive"].append(np.full(steps, rates[past][-1]))
    fitted = {name: [part for part in parts if part is not None] for name, parts in made.items()}
    return first, {name: np.concatenate(parts) for name, parts in fitted.items() if len(parts) == len(made[name])}


def contest(series: RateSeries) -> dict[str, Accuracy]:
    """The methods' errors on bands that they had not seen, the least MASE first."""
    first, forecasts = rolling_forecasts(series)
    scale = naive_error(series.rates[:first])
    scores = {name: accuracy(series.rates[first:], rates, scale) for name, rates in forecasts.items()}
    return dict(sorted(scores.items(), key=lambda item: item[1].mae))


def rate_ratio(first: Bands, second: Bands) -> RateRatio:
    """The first group's rate over the second's, by Poisson regression on group and age.

    A strategy is given to a machine, not to an hour, so the interval is widened by how much machines of one group
    differ from each other (Pearson's dispersion), and uses Student's t on the machines less two.
    Where the groups have no ages in common, age is left out: allowing for it would be pure extrapolation.
    """
    # Slow to import, and only a fleet under both strategies needs it.
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    groups = (first, second)
    age, hours = (np.concatenate([getattr(each, name) for each in groups]) for name in ("age_hours", "operating_hours"))
    is_first = np.arange(len(age)) < len(first.failures)
    design = np.column_stack((np.ones(len(age)), is_first, (age - age.mean()) / np.ptp(age)))
    same_age = bool(max(each.age_hours[0] for each in groups) < min(each.age_hours[-1] for each in groups))
    failures = np.append(first.failures, second.failures)
    fit = GLM(failures, design[:, : 2 + same_age], Poisson(), offset=np.log(hours)).fit()
    rates = fit.fittedvalues / hours
    expected = np.append(first.machine_hours @ rates[is_first], second.machine_hours @ rates[~is_first])
    observed = np.append(first.machine_failures, second.machine_failures)
    spare = len(observed) - 2
    between_machines = ((observed - expected) ** 2 / expected).sum() / spare if spare else 0
    dispersion = max(1.0, between_machines, fit.pearson_chi2 / max(fit.df_resid, 1))
    # The dispersion's floor is Poisson noise, which is known exactly; only what exceeds it rests on the few machines.
    reach = ndtri((1 + LEVEL) / 2) * np.sqrt(dispersion)
    if spare:
        reach = max(reach, stdtrit(spare, (1 + LEVEL) / 2) * np.sqrt(between_machines))
    if not reach * fit.bse[1] < _WIDEST_LOG_REACH:
        raise NotEnoughData("ratio_too_uncertain", "The ratio could be a hundred times larger or smaller.")
    low, ratio, high = np.exp(fit.params[1] + reach * fit.bse[1] * np.array([-1, 0, 1])).tolist()
    crude = [each.failures.sum() / each.operating_hours.sum() for each in groups]
    return RateRatio(ratio, low, high, float(crude[0] / crude[1]), same_age, spare > 0)
