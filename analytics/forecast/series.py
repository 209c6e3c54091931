"""Counts by period with their exposure, as every candidate sees them."""

from dataclasses import dataclass, replace

import numpy as np

from analytics.exposure.arrays import Flags, Floats, Integers

_FREAK_DEVIATIONS = 4.0
_MAD_TO_SD = 1.4826
_IDLE_CHANCE = 1e-3
_RECENT_PERIODS = 3


@dataclass(frozen=True, eq=False)
class Periods:
    """Periods that are worked, by their number from the start of the series. Without ages, `age_hours` is None."""

    number: Integers
    exposure: Floats
    age_hours: Floats | None = None

    def __len__(self) -> int:
        return len(self.number)

    def take(self, rows: Flags | slice) -> "Periods":
        return Periods(self.number[rows], self.exposure[rows], None if self.age_hours is None else self.age_hours[rows])


@dataclass(frozen=True, eq=False)
class Series:
    """The past. An idle period has no rate, so it has no row."""

    counts: Floats
    periods: Periods
    season_length: int

    def __len__(self) -> int:
        return len(self.counts)

    @property
    def rates(self) -> Floats:
        return self.counts / self.periods.exposure

    @property
    def mean_rate(self) -> float:
        return float(self.counts.sum() / self.periods.exposure.sum())

    def take(self, rows: Flags | slice) -> "Series":
        return Series(self.counts[rows], self.periods.take(rows), self.season_length)

    def rates_at(self, numbers: Integers) -> Floats:
        """NaN for a period that was idle, or is outside the series."""
        rows = np.minimum(np.searchsorted(self.periods.number, numbers), len(self) - 1)
        return np.where(self.periods.number[rows] == numbers, self.rates[rows], np.nan)


def without_freaks(series: Series) -> Series:
    """Replaces a count that is far from both its neighbours and from its own season in the years on either side.

    Far is four robust standard deviations on the square-root scale, where Poisson noise has the same size at any level.
    Two odd periods in a row vouch for each other, and so does a peak that comes every year.
    """
    if len(series) < 5:
        return series
    rates, number, year = series.rates, series.periods.number, series.season_length
    beside = [np.append(np.nan, rates[:-1]), np.append(rates[1:], np.nan)]
    expected = np.array([*beside, series.rates_at(number - year), series.rates_at(number + year)])
    expected *= series.periods.exposure
    gaps = 2 * (np.sqrt(series.counts + 3 / 8) - np.sqrt(expected + 3 / 8))
    spreads = [np.median(np.abs(known)) for row in gaps[::2] if len(known := row[~np.isnan(row)]) >= 4]
    limit = _FREAK_DEVIATIONS * max(1.0, _MAD_TO_SD * float(min(spreads)) / np.sqrt(2))
    freak = (np.nanmin(gaps, axis=0) > limit) | (np.nanmax(gaps, axis=0) < -limit)
    if not freak.any():
        return series
    counts = series.counts.copy()
    counts[freak] = np.nanmedian(expected[:, freak], axis=0)
    return replace(series, counts=counts) if counts.any() else series


def working_seasons(counts: Floats, season_length: int) -> Flags:
    """For counts with no exposure: False for a season that was empty every year, beyond what chance would allow."""
    season = np.arange(len(counts)) % season_length
    totals, years = np.bincount(season, counts, season_length), np.bincount(season, minlength=season_length)
    if not totals.any():
        return np.ones(season_length, dtype=bool)
    usual = np.median(totals[totals > 0] / years[totals > 0])
    return (totals > 0) | (years < 2) | (np.exp(-usual * years) > _IDLE_CHANCE)


def usual_exposure(exposure: Floats, horizon: int, season_length: int) -> Floats:
    """The exposure to come: each season's median share of its year, at the median level of the last three worked."""
    years = len(exposure) // season_length
    shares = np.ones(season_length)
    if years:
        by_year = exposure[-years * season_length :].reshape(years, season_length)
        by_year = by_year[by_year.any(axis=1)]
        if len(by_year):
            shares = np.median(by_year / by_year.mean(axis=1, keepdims=True), axis=0)
    past_shares = shares[np.arange(-len(exposure), 0) % season_length]
    recent = np.flatnonzero((exposure > 0) & (past_shares > 0))[-_RECENT_PERIODS:]
    if not len(recent):
        return np.full(horizon, exposure.mean())
    return shares[np.arange(horizon) % season_length] * np.median(exposure[recent] / past_shares[recent])
