"""The failure rate against accumulated hours, for each maintenance strategy."""

from typing import Any

import numpy as np
from scipy.special import ndtri

from analytics.errors import NotEnoughData
from analytics.forecast import ageing, box_jenkins
from analytics.forecast.bands import Bands, Lives
from analytics.forecast.exponential import Exponential
from maintenance.refits.context import Context
from maintenance.refits.plain import plain
from maintenance.refits.sections.parts import part

_STRATEGIES = ("corrective", "preventive", "")
_BANDS_AHEAD = 4
_REACH = ndtri((1 + ageing.LEVEL) / 2) * np.array([-1, 1])


def rate_by_age(context: Context) -> dict[str, Any]:
    lives = Lives.of(context.exposure)
    strategies = np.array([machine.strategy for machine in context.inputs.machines])
    fitted: dict[str, Bands] = {}

    def group(strategy: str) -> dict[str, Any]:
        bands, curve = ageing.fit_curve(lives.take(np.flatnonzero(strategies == strategy)))
        fitted[strategy] = bands
        return _curve(bands, curve) | {"arima": part(_arima, bands)}

    def ratio() -> dict[str, Any]:
        if not {"corrective", "preventive"} <= fitted.keys():
            message = "A ratio needs a fitted rate under both strategies."
            raise NotEnoughData("one_strategy", message, failures=ageing.FEWEST_FAILURES)
        return plain(ageing.rate_ratio(fitted["corrective"], fitted["preventive"]))

    groups = [
        {"strategy": strategy or None, "machines": int(machines)} | part(group, strategy)
        for strategy in _STRATEGIES
        if (machines := (strategies == strategy).sum())
    ]
    unmetered = sum(clock.first_reading is None and clock.end > clock.start for clock in context.exposure.clocks)
    return {"groups": groups, "ratio": part(ratio), "machines_without_meter": unmetered}


def _curve(bands: Bands, curve: Exponential) -> dict[str, Any]:
    fitted, spread = curve.rate(bands.age_hours), curve.log_rate_sd(bands.age_hours)
    log_a0_sd, a1_sd = np.sqrt(curve.covariance.diagonal())
    with np.errstate(over="ignore"):  # Far from the ages observed, a0 may be beyond any number, and is then unknown.
        a0, a0_interval = np.exp(curve.log_a0), np.exp(curve.log_a0 + _REACH * log_a0_sd)
        change = np.expm1(1000 * curve.a1)
        low, high = fitted * np.exp(_REACH[:, None] * spread)
    return {
        "failures": int(bands.failures.sum()),
        "operating_hours": bands.operating_hours.sum(),
        "mean_rate": bands.failures.sum() / bands.operating_hours.sum(),
        "a0": a0,
        "a0_interval": a0_interval,
        "a1": curve.a1,
        "a1_interval": curve.a1 + _REACH * a1_sd,
        "change_per_1000_hours": change,
        "band_hours": bands.width_hours,
        "bands": {
            "age_hours": bands.age_hours,
            "operating_hours": bands.operating_hours,
            "failures": bands.failures,
            "rate": bands.rates,
            "fitted": fitted,
            "low": low,
            "high": high,
        },
    }


def _arima(bands: Bands) -> dict[str, Any]:
    series = ageing.RateSeries.of(bands)
    predictability, found = box_jenkins.predictability(series.rates), box_jenkins.identify(series.rates)
    scores, model = ageing.contest(series), found.model
    return box_jenkins.diagnostics(model) | {
        "predictability": predictability,
        "box_cox_power": model.transformation.power,
        "dickey_fuller": found.dickey_fuller,
        "order": model.order,
        "orders": found.orders,
        "residual_age_hours": series.age_hours[model.order[1] :],
        "ahead": {
            "age_hours": series.age_hours[-1] + bands.width_hours * np.arange(1, _BANDS_AHEAD + 1),
            "rate": model.forecast(_BANDS_AHEAD),
        },
        "best": next(iter(scores)),
        "contest": [{"model": name} | plain(score) for name, score in scores.items()],
    }
