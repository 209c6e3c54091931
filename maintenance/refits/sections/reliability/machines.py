"""The same analysis for each machine, each machine model and each age group."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from analytics import lifetimes
from analytics.errors import NotEnoughData
from maintenance.refits.sections.parts import Part
from maintenance.refits.sections.reliability import samples
from maintenance.refits.sections.reliability.fleet import Observed
from maintenance.refits.sections.reliability.parts import LEVEL, drawn, part, spread_over

_POINTS = 20
_AGE_GROUPS = ("new", "middle", "old")


def machines(observed: Observed) -> Part:
    """Rank 1 fails most often. One failure at the fleet's rate is added to each, so that a short record cannot lead."""
    histories, count = observed.histories, len(observed.codes)
    failures, hours = (np.bincount(histories.machine, each, count) for each in (histories.failed, histories.hours))
    expected = hours * failures.sum() / hours.sum()
    ranked = sorted(np.flatnonzero(hours), key=lambda number: -(failures[number] + 1) / (expected[number] + 1))
    stands_out = _stands_out(observed, failures, expected)
    bounds = np.searchsorted(histories.machine, np.arange(count + 1))
    rows = []
    for rank, number in enumerate(ranked, 1):
        own = slice(bounds[number], bounds[number + 1])
        ages = histories.end_age[own][histories.failed[own]]
        shown = spread_over(len(ages), 2 * _POINTS)
        rows.append(
            {
                "machine": observed.codes[number],
                "rank": rank,
                "in_service": observed.in_service[number],
                **samples.mean_between(hours[number], int(failures[number])),
                "rate_ratio": failures[number] / expected[number],
                "stands_out": stands_out[number],
                "first_age_hours": histories.start_age[own][0],
                "age_hours": histories.end_age[own][-1],
                "cumulative": {"ages": drawn(ages[shown], 6), "failures": shown + 1},
                "fit": part(_fit, observed, own),
            }
        )
    return {"rows": rows}


def by_model(observed: Observed, models: Sequence[str]) -> Part:
    names = np.array(models, dtype=object)
    present = sorted(set(names[observed.histories.machine]))
    if len(present) < 2:
        raise NotEnoughData("one_model", "There are not two machine models to compare.")
    return {"rows": [{"group": name} | _group(observed, names == name) for name in present]}


def by_age(observed: Observed, metered: np.ndarray) -> Part:
    """New, middle and old, split at the mean ± one standard deviation of the machines' hours."""
    histories = observed.histories
    ages = np.full(len(observed.codes), np.nan)
    ages[histories.machine[histories.last]] = histories.windows[1]
    ages[~metered] = np.nan
    known = ages[~np.isnan(ages)]
    if len(known) < 3 or known.std() <= 1e-6 * known.mean():
        raise NotEnoughData("ages_unknown", "Age groups need three machines of known, different ages.")
    low, high = known.mean() - known.std(ddof=1), known.mean() + known.std(ddof=1)
    members = (ages < low, (low <= ages) & (ages <= high), ages > high)
    groups = [(name, chosen) for name, chosen in zip(_AGE_GROUPS, members, strict=True) if chosen.any()]
    if len(groups) < 2:
        raise NotEnoughData("ages_unknown", "Every machine falls in one age group.")
    rows = [{"group": name} | _group(observed, chosen) for name, chosen in groups]
    return {"bounds_hours": (max(low, 0), high), "rows": rows}


def _group(observed: Observed, members: np.ndarray) -> Part:
    rows = members[observed.histories.machine]
    histories = observed.histories.take(rows)
    known = samples.mean_between(histories.hours.sum(), histories.failures)
    return {"machines": len(histories.counts), **known, "fit": part(_fit, observed, rows)}


def _fit(observed: Observed, rows: np.ndarray | slice) -> Part:
    model = observed.model(rows)
    hours, failed = model.sample
    fits = () if model.route.fit else model.comparison.fits
    return model.summary() | {
        "curve": model.curve(_POINTS),
        "probability_plot": samples.probability_plot(hours, failed, _POINTS),
        "candidates": [
            {
                "model": fit.family,
                "aicc": fit.aicc,
                "ks": {"distance": round(lifetimes.ks_distance(hours, failed, fit.distribution.log_reliability), 4)},
            }
            for fit in fits
        ],
    }


def _stands_out(observed: Observed, failures: np.ndarray, expected: np.ndarray) -> list[str | None]:
    """Beyond chance for a fleet of this size (Bonferroni), allowing for gaps more scattered than Poisson's."""
    gaps = observed.histories.whole_gaps()
    scatter = ((gaps.relative_hours - 1) ** 2).sum()
    cv_squared = max(1.0, scatter / max(len(gaps) - len(gaps.counts), 1))
    # The square root steadies a count's variance; the fleet's rate includes the machine's own failures.
    others = np.maximum(1 - expected / expected.sum(), 1e-9)
    z = 2 * (np.sqrt(failures + 0.375) - np.sqrt(expected + 0.375)) / np.sqrt(cv_squared * others)
    limit = ndtri(1 - (1 - LEVEL) / 2 / np.count_nonzero(expected))
    return ["worse" if each > limit else "better" if each < -limit else None for each in z]
