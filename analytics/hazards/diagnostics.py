"""Observed and predicted cumulative hazards by group, for log-minus-log and observed-against-predicted plots.

Time is cut into bands with equally many failures. In each, a group's hazard is its failures ÷ its hours at risk: those
that happened, or those that the fit expects of the same rows. This takes start-stop rows and late entry as they come.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analytics.exposure.arrays import Floats, Integers
from analytics.hazards.likelihood import LogTimes
from analytics.hazards.model import Estimate
from analytics.hazards.screening import Term

_BANDS = 16
_MOST_GROUPS = 5
_Grouping = tuple[list[dict[str, str | float]], Integers]


@dataclass(frozen=True)
class Group:
    """A level, or the values `at_most` or `above` a cut. A curve is NaN in a band where the group was not at risk."""

    label: dict[str, str | float]
    observed: Floats
    predicted: Floats


def cumulative_hazards(found: Estimate, terms: Sequence[Term]) -> tuple[Floats, dict[str | None, list[Group]]]:
    """The bands' ends, and the groups of each term. Under None is the whole fleet."""
    spells = found.model.spells
    shares = np.linspace(0, 0.98, min(_BANDS, max(spells.failures // 5, 3)) + 1)[1:]
    ends = np.unique(np.quantile(spells.stop[spells.failed], shares))
    edges = np.append(spells.start.min(), ends)
    levels, shapes = found.levels_and_shapes()
    if found.theta:
        levels += np.log(found.gamma_frailties)[spells.clusters(found.model.shared)]
    groupings: dict[str | None, _Grouping] = {term.name: _groups(term, spells.hours) for term in terms}
    groupings[None] = [{}], np.zeros(len(spells), dtype=np.intp)
    rates = {name: np.full((2, len(labels), len(ends)), np.nan) for name, (labels, _) in groupings.items()}
    for band, (low, high) in enumerate(zip(edges, ends, strict=False)):
        rows = np.flatnonzero((spells.stop > low) & (spells.start < high))
        start, stop = np.maximum(spells.start[rows], low), np.minimum(spells.stop[rows], high)
        times = LogTimes(start / spells.reference_hours, stop / spells.reference_hours)
        counts = (spells.failed[rows] & (spells.stop[rows] <= high), times.integrals(levels[rows], shapes[rows])[0])
        for name, (labels, codes) in groupings.items():
            hours, *sums = (np.bincount(codes[rows], each, len(labels) + 1)[:-1] for each in (stop - start, *counts))
            np.divide(sums, hours, out=rates[name][:, :, band], where=hours > 0)
    curves = {name: np.nancumsum(each * np.diff(edges), axis=2) + 0 * each for name, each in rates.items()}
    return ends, {
        name: [Group(label, *curves[name][:, index]) for index, label in enumerate(labels)]
        for name, (labels, _) in groupings.items()
    }


def _groups(term: Term, hours: Floats) -> _Grouping:
    """Labels, and each row's place among them, which is one past the last if it is in none."""
    values, levels = term.covariate.values, term.covariate.levels
    if levels is not None:
        shown = levels[:_MOST_GROUPS]
        return [{"level": level} for level in shown], np.fmin(values, len(shown)).astype(np.intp)
    known = ~np.isnan(values)
    distinct, place = np.unique(values[known], return_inverse=True)
    below = np.cumsum(np.bincount(place, hours[known]))[:-1] / hours[known].sum()
    cut = float(distinct[np.abs(below - 0.5).argmin()])
    return [{"at_most": cut}, {"above": cut}], np.where(known, values > cut, 2)
