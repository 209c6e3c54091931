"""Which covariates the records can say something about, and why the others are left out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from analytics.exposure.arrays import Flags, Floats
from analytics.hazards.columns import Column, correlations, explained, is_constant
from analytics.hazards.likelihood import Spells
from analytics.hazards.model import Model, estimate
from analytics.hazards.rows import Covariate, RiskRows

FAILURES_PER_COLUMN = 10
FEWEST_AT_LEVEL = 3
POOLED = "*"  # The level into which rare ones are merged.
_MOST_LEVELS = 12
_COLLINEAR = 0.995
_ECHO = 0.9


@dataclass(frozen=True)
class Step:
    """One entry of the trail that leads to the chosen model."""

    code: str
    details: Mapping[str, object] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Term:
    """A covariate that passed screening. A category has a column for each level but its `reference`."""

    covariate: Covariate  # With rare levels merged.
    columns: tuple[Column, ...]
    gap: Column | None
    reference: str | None
    merged: dict[str, str]  # Each rare level, and the level that it joined.
    per_machine: bool  # It never changes within a machine, so machines and not failures are its evidence.
    missing_share: float  # Of the operating hours.

    @property
    def name(self) -> str:
        return self.covariate.name

    @cached_property
    def limits(self) -> tuple[float, float]:
        return float(np.nanmin(self.covariate.values)), float(np.nanmax(self.covariate.values))

    @property
    def is_grouping(self) -> bool:
        """A category, or a number with two values."""
        values = self.covariate.values
        return self.reference is not None or len(np.unique(values[~np.isnan(values)])) == 2

    @property
    def step(self) -> float:
        """A round change that is ordinary for a number. One kilogram of a 20-tonne load would show no effect."""
        low, high = self.limits
        return high - low if self.is_grouping else float(10 ** np.floor(np.log10(2 * self.columns[0].spread)))


class _Unusable(Exception):
    def __init__(self, code: str, **details: object) -> None:
        self.code, self.details = code, details


def screen(rows: RiskRows, spells: Spells, by_age: bool) -> tuple[list[Term], list[Step]]:
    """Of two covariates that say the same, the earlier is kept."""
    terms, trail = list[Term](), list[Step]()
    for covariate in rows.covariates:
        try:
            if covariate.source == "derived" and _echoes_age(covariate, rows, spells, by_age, terms):
                raise _Unusable("echoes_age")
            terms.append(_term(covariate, spells, trail))
        except _Unusable as why:
            trail.append(Step(why.code, {"covariate": covariate.name} | why.details))
    terms = _distinct(terms, spells, trail)
    return _supported(terms, spells, trail), trail


def design(terms: Sequence[Term], spells: Spells) -> tuple[Column, ...]:
    """The terms' columns, and a gap column for each pattern of missing values that those do not already describe."""
    columns = [column for term in terms for column in term.columns]
    if gaps := [term.gap for term in terms if term.gap]:
        every, used = columns + gaps, list(range(len(columns)))
        correlation = correlations(every, spells.hours)
        for index in range(len(columns), len(every)):
            if explained(correlation, index, used)[0] < _ECHO:
                used.append(index)
        return tuple(every[index] for index in used)
    return tuple(columns)


def _term(covariate: Covariate, spells: Spells, trail: list[Step]) -> Term:
    name, hours = covariate.name, spells.hours
    missing = np.isnan(covariate.values)
    share, unknown_failures = float(hours @ missing / hours.sum()), int((missing & spells.failed).sum())
    known_failures = spells.failures - unknown_failures
    if not missing.all() and is_constant(covariate.values):
        raise _Unusable("constant")
    if known_failures < min(FAILURES_PER_COLUMN, spells.failures / 2):
        raise _Unusable("too_few_values", failures=known_failures, needed=FAILURES_PER_COLUMN)
    if covariate.source == "period" and share > 0.25 and unknown_failures < 0.1 * share * spells.failures:
        raise _Unusable("only_around_failures", percent=round(100 * share))

    reference, merged = None, dict[str, str]()
    if covariate.levels is None:
        _check_spread(covariate.values, spells)
        columns = [Column.of(name, covariate.values, hours)]
    else:
        covariate, merged = _merge_rare(covariate, spells, trail)
        reference, *others = covariate.levels or ()
        columns = [
            Column.of(name, np.where(missing, np.nan, covariate.values == code), hours, level)
            for code, level in enumerate(others, start=1)
        ]
    firsts = np.flatnonzero(np.diff(spells.machine, prepend=-1))
    varies = np.fmax.reduceat(covariate.values, firsts) > np.fmin.reduceat(covariate.values, firsts)
    gap = Column.of(name, missing, hours, gap=True) if unknown_failures >= FEWEST_AT_LEVEL else None
    return Term(covariate, tuple(columns), gap, reference, merged, not varies.any(), share)


def _check_spread(values: Floats, spells: Spells) -> None:
    """If nearly all failures come at the lowest value, or at the highest, the coefficient runs off to infinity."""
    at_failures = values[spells.failed & ~np.isnan(values)]
    for extreme in (np.nanmin(values), np.nanmax(values)):
        if (elsewhere := int((at_failures != extreme).sum())) < FEWEST_AT_LEVEL:
            hours = spells.hours @ ((values != extreme) & ~np.isnan(values))
            raise _Unusable("one_sided", value=extreme, failures=elsewhere, hours=hours)


def _merge_rare(covariate: Covariate, spells: Spells, trail: list[Step]) -> tuple[Covariate, dict[str, str]]:
    """Puts the level with most hours first. Rare levels are pooled, and join that one if the pool is still rare."""
    levels, known = covariate.levels or (), ~np.isnan(covariate.values)
    codes = covariate.values[known].astype(np.intp)
    hours, failures = (np.bincount(codes, each[known], len(levels)) for each in (spells.hours, spells.failed))
    seen = sorted(np.flatnonzero(hours), key=lambda code: (-hours[code].round(6), levels[code]))
    common = [code for code in seen if failures[code] >= FEWEST_AT_LEVEL][:_MOST_LEVELS]
    rare = sorted(set(seen) - set(common), key=lambda code: -hours[code])
    pooled = failures[rare].sum() >= FEWEST_AT_LEVEL
    facts = {
        "levels": [levels[code] for code in rare],
        "failures": int(failures[rare].sum()),
        "hours": hours[rare].sum(),
    }
    if len(common) + pooled < 2:
        raise _Unusable("rare_levels", **facts)
    common[1:] = sorted(common[1:], key=levels.__getitem__)
    names = (*(levels[code] for code in common), *[POOLED] * bool(pooled))
    places = np.full(len(levels), float(len(common) if pooled else 0))
    places[common] = np.arange(len(common))
    values = np.full(len(known), np.nan)
    values[known] = places[codes]
    into = POOLED if pooled else names[0]
    if rare:
        trail.append(Step("levels_merged", {"covariate": covariate.name, "into": into} | facts))
    return Covariate(covariate.name, values, names, covariate.source), {levels[code]: into for code in rare}


def _echoes_age(covariate: Covariate, rows: RiskRows, spells: Spells, by_age: bool, earlier: Sequence[Term]) -> bool:
    """Whether it rises in step with an age that the model already has, at each machine's own pace.

    Such a count would take the credit for ageing, or for one machine's ageing faster than another.
    """
    if is_constant(covariate.values) or not (by_age or any(term.covariate.source == "derived" for term in earlier)):
        return False
    hours, machine = spells.hours, spells.machine
    own, age = (
        values - (np.bincount(machine, hours * values) / np.bincount(machine, hours))[machine]
        for values in (covariate.values, (rows.start_age + rows.stop_age) / 2)
    )
    # A count lags age by up to one step, which adds the variance 1/12 even when it is exactly in step.
    together, of_age = np.bincount(machine, hours * own * age), np.bincount(machine, hours * age**2)
    left = hours @ own**2 - (together**2 / np.maximum(of_age, 1e-12)).sum()
    return bool(left <= (1 - _ECHO) * (hours @ own**2) + hours.sum() / 12)


def _distinct(terms: list[Term], spells: Spells, trail: list[Step]) -> list[Term]:
    columns = [column for term in terms for column in term.columns]
    correlation = correlations(columns, spells.hours)
    kept, used, machine_columns = [], list[int](), 0
    for term in terms:
        own = [columns.index(column) for column in term.columns]
        share, others = max(explained(correlation, index, used + own[:place]) for place, index in enumerate(own))
        if share > _COLLINEAR:
            names = list(dict.fromkeys(columns[other].covariate for other in others))
            trail.append(Step("collinear", {"covariate": term.name, "others": names}))
        elif term.per_machine and machine_columns + len(own) > spells.machines - 2:
            trail.append(Step("same_as_machine", {"covariate": term.name}))
        else:
            kept.append(term)
            used += own
            machine_columns += len(own) * term.per_machine
    return kept


def _supported(terms: list[Term], spells: Spells, trail: list[Step]) -> list[Term]:
    """One column for each ten failures. Beyond that, the terms with the largest score statistics on their own."""
    room, wanted = spells.failures // FAILURES_PER_COLUMN, sum(len(term.columns) for term in terms)
    if wanted <= room:
        return terms
    expected = estimate(Model(spells)).row_hazards
    kept = []
    for term in sorted(terms, key=lambda term: -_score(term, spells.failed, expected)):
        if len(term.columns) <= room:
            kept.append(term)
            room -= len(term.columns)
    left_out = [term.name for term in terms if term not in kept]
    details = {"covariates": left_out, "failures": spells.failures, "needed": wanted * FAILURES_PER_COLUMN}
    trail.append(Step("too_many", details))
    return [term for term in terms if term in kept]


def _score(term: Term, failed: Flags, expected: Floats) -> float:
    standard = np.array([column.standard for column in term.columns])
    standard -= (standard @ expected / expected.sum())[:, None]
    score = standard @ (failed - expected)
    return float(score @ np.linalg.pinv((standard * expected) @ standard.T) @ score / len(score))
