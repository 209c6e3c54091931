"""One machine's odometer, and operating hours for a machine that has no other meter."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analytics.exposure.arrays import Flags, Floats, running_total
from analytics.exposure.clock import Clock
from analytics.exposure.log import Distances
from analytics.exposure.meter import Meter

_FASTEST_KM_PER_HOUR = 100.0
# A step is also too far if it is this long, and this many times as fast as three in four of the machine's own.
_LONG_STEP_KM, _TIMES_AS_FAST = 5000.0, 10.0


def could_travel(km: ArrayLike, clock_hours: ArrayLike) -> Flags:
    """A reading with only a date may lie anywhere in its day."""
    km = np.asarray(km)
    return (km >= 0) & (km <= _FASTEST_KM_PER_HOUR * np.add(clock_hours, 24))


@dataclass(frozen=True, eq=False)
class Odometer:
    """`gains` holds the kilometres from each reading to the next: NaN where one does not follow from the other."""

    at: Floats
    gains: Floats
    first_km: float
    passed_over: int  # Readings left out and steps not counted, where no replacement explains them.

    @classmethod
    def read(cls, distances: Distances, rows: slice) -> "Odometer":
        """Leaves out zeros, and each reading that does not fit between two that fit each other."""
        at, km, replaced = distances.at[rows], distances.km[rows], distances.replaced[rows]
        if not len(at):
            return _UNREAD
        filled = (km > 0) | replaced
        at, km, replaced = at[filled], km[filled], replaced[filled]
        steps = _Steps(at, km)
        kept = np.arange(len(at))
        while len(kept) > 2:
            fits = steps.fit(kept[:-1], kept[1:]) | replaced[kept[1:]]
            slips = ~(fits[:-1] & fits[1:]) & steps.fit(kept[:-2], kept[2:]) & ~replaced[kept[1:-1]]
            if not slips.any():
                break
            kept = np.delete(kept, 1 + np.flatnonzero(slips & ~np.append(False, slips[:-1])))
        left_out = len(at) - len(kept)
        # Of several readings at one time, as in a log of dates, the highest stands.
        kept = kept[np.append((np.diff(at[kept]) > 0) | replaced[kept[1:]], True)[: len(kept)]]
        # A reading may be marked because the hour meter beside the odometer was replaced.
        fits = steps.fit(kept[:-1], kept[1:])
        gains = np.where(fits, np.diff(km[kept]), np.nan)
        first_km = float(km[kept[fits.argmax()]]) if fits.any() else np.nan
        return cls(at[kept], gains, first_km, left_out + int((~fits & ~replaced[kept[1:]]).sum()))

    @property
    def moved(self) -> bool:
        return not np.isnan(self.first_km) and bool(np.nansum(self.gains) > 0)

    def measures(self, instants: Floats) -> Flags:
        """Whether each instant ends a distance that is known, or lies within one."""
        return ~np.isnan(np.concatenate(([np.nan], self.gains, [np.nan]))[np.searchsorted(self.at, instants)])

    def km_until(self, instants: ArrayLike, clock: Clock) -> Floats:
        """Kilometres since the first reading. Where none are known, each operating hour has its usual share."""
        instants, read, known = np.asarray(instants, float), clock.operating_hours(self.at), ~np.isnan(self.gains)
        hours = np.diff(read)
        pace = self.gains[known].sum() / hours[known].sum() if hours[known].sum() > 0 else 0.0
        totals = running_total(np.where(known, self.gains, pace * hours))
        run = clock.operating_hours(instants)
        beyond = np.minimum(run - read[0], 0) + np.maximum(run - read[-1], 0)
        # Readings between which the machine did not work are told apart by the wall clock.
        scale = 1e-6
        return np.interp(run + scale * instants, read + scale * self.at, totals) + pace * beyond


_UNREAD = Odometer(np.empty(0), np.empty(0), np.nan, 0)


class _Steps:
    def __init__(self, at: Floats, km: Floats) -> None:
        self._at, self._km = at, km
        paces = np.diff(km) / (np.diff(at) + 24)
        rising = np.sort(paces[paces > 0])
        self._most = _TIMES_AS_FAST * rising[3 * (len(rising) - 1) // 4] if len(rising) > 2 else np.inf

    def fit(self, earlier: np.ndarray, later: np.ndarray) -> Flags:
        km, hours = self._km[later] - self._km[earlier], self._at[later] - self._at[earlier]
        return could_travel(km, hours) & ((km <= _LONG_STEP_KM) | (km <= self._most * (hours + 24)))


def meters_by_distance(
    odometers: Sequence[Odometer], meters: Sequence[Meter], wanted: Flags, up_hours: Callable[[int, Floats], Floats]
) -> dict[int, Meter]:
    """A meter for each wanted machine, which rises by the same hours for every kilometre in the fleet.

    That pace comes from the machines that have both meters. With none, it shares out the calendar's hours, which
    `up_hours` counts for a machine up to each instant. No step gets more hours than the clock had.
    """
    driven = [machine for machine in np.flatnonzero(wanted).tolist() if odometers[machine].moved]
    if not driven:
        return {}
    hours, km = np.sum([_side_by_side(*pair) for pair in zip(meters, odometers, strict=True)], axis=0)
    if not (hours > 0 and km > 0):
        hours = sum(np.diff(up_hours(each, odometers[each].at))[odometers[each].gains >= 0].sum() for each in driven)
        km = sum(np.nansum(odometers[each].gains) for each in driven)
    if not hours > 0:
        return {}

    def meter(odometer: Odometer) -> Meter:
        gains = np.minimum(odometer.gains * hours / km, np.diff(odometer.at))
        return Meter(odometer.at, gains, odometer.first_km * hours / km, starts_replaced=False, from_distance=True)

    return {machine: meter(odometers[machine]) for machine in driven}


def _side_by_side(meter: Meter, odometer: Odometer) -> tuple[float, float]:
    """The hours and the kilometres of the time in which both meters were read and sound."""
    if len(meter.at) < 2 or not odometer.moved:
        return 0.0, 0.0
    cuts = np.union1d(meter.at, odometer.at)

    def rises(at: Floats, gains: Floats) -> Floats:
        paces = np.concatenate(([np.nan], gains / np.maximum(np.diff(at), 1e-9), [np.nan]))
        return paces[np.searchsorted(at, cuts[1:])] * np.diff(cuts)

    hours, km = rises(meter.at, meter.gains), rises(odometer.at, odometer.gains)
    both = ~np.isnan(hours + km)
    return float(hours[both].sum()), float(km[both].sum())
