"""The choice among the six models, with a trail of the tests that led to it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc, fdtrc, stdtrit

from analytics.errors import NotEnoughData
from analytics.hazards.equation import Z_95
from analytics.hazards.frames import model_name
from analytics.hazards.likelihood import Spells
from analytics.hazards.model import Estimate, Model, estimate
from analytics.hazards.rows import RiskRows
from analytics.hazards.schoenfeld import Proportionality, proportionality
from analytics.hazards.screening import FAILURES_PER_COLUMN, Step, Term, design, screen

FEWEST_FAILURES = 10
ALPHA = 0.05
# For the second of two tests of one question, and for covariates that are tried on every fleet unasked.
STRICT_ALPHA = 0.01
_BEYOND_DOUBT = 0.001


@dataclass(frozen=True, eq=False)
class Choice:
    kind: str  # PHM, EPHM or SCRM: the model's name without its frailty.
    chosen: Estimate
    full: Estimate  # With every covariate that passed screening.
    shared: Estimate | None  # The kept covariates with shared gamma frailty. None for one machine.
    unshared: Estimate | None  # None with no covariate, when it would be only another shape of baseline.
    terms: list[Term]
    kept: list[Term]
    proportionality: list[Proportionality]
    trail: list[Step]

    @property
    def name(self) -> str:
        return model_name(self.kind, heterogeneous=self.chosen.theta > 0)

    @property
    def machines_differ(self) -> bool:
        return self.chosen is self.shared


def choose(rows: RiskRows, by_age: bool = False) -> Choice:
    """A derived covariate, such as age, must hold without each machine's first interval too.

    That one may have begun long after a repair. Among regular intervals it is then short, and the youngest.
    """
    choice = _choose(rows, by_age)
    derived = {term.name for term in choice.kept if term.covariate.source == "derived"}
    if by_age or not derived:
        return choice
    with suppress(NotEnoughData):
        derived -= {term.name for term in _choose(rows.after_first_failures(), by_age).kept}
    if derived:
        choice = _choose(
            replace(rows, covariates=[each for each in rows.covariates if each.name not in derived]), by_age
        )
        choice.trail[:0] = [Step("only_first_intervals", {"covariate": name}) for name in sorted(derived)]
    return choice


def _choose(rows: RiskRows, by_age: bool) -> Choice:
    """Screens, tests for proportional hazards, selects backward, and tests for heterogeneity.

    Shared frailty stays in the model until the last step. Without it, a difference between machines would pass for
    an effect of anything that differs between them, and for an effect that fades with time.
    """
    require_failures(int(rows.failed.sum()))
    spells = rows.spells(by_age)
    terms, trail = screen(rows, spells, by_age)
    terms, full = _full(terms, spells, trail)
    if spells.machines < 2 and all(term.covariate.source == "derived" for term in terms):
        recorded = [each.name for each in rows.covariates if each.source not in ("machine", "derived")]
        reason = "one_machine_unusable" if recorded else "one_machine"
        raise NotEnoughData(reason, "One machine with no covariates leaves nothing to compare.", covariates=recorded)
    trail.append(Step("screened", {"covariates": [term.name for term in terms]}))

    tests, full = _add_time_terms(terms, full, trail)
    kept, reduced = _select(terms, full, trail)
    shared = reduced if spells.machines > 1 else None
    unshared = _unshared(reduced) if kept else None
    chosen = _by_heterogeneity(shared, unshared, trail) or reduced.without_frailty

    varying = [term for term in kept if term.columns[0] in chosen.model.timed]
    kind = "PHM" if not varying else "SCRM" if len(varying) == 1 and varying[0].is_grouping else "EPHM"
    trail.append(Step("chosen", {"model": model_name(kind, heterogeneous=chosen.theta > 0)}))
    return Choice(kind, chosen, full, shared, unshared, terms, kept, tests, trail)


def require_failures(failures: int) -> None:
    if failures < FEWEST_FAILURES:
        raise NotEnoughData("too_few_failures", "Too few failures.", failures=failures, needed=FEWEST_FAILURES)


def wald_p_value(found: Estimate, term: Term, terms: Sequence[Term]) -> float:
    """For all of a term's columns together, with their time terms."""
    own = [index for index, (column, _) in enumerate(found.model.slots) if column in term.columns]
    values = found.parameters[own]
    statistic = values @ np.linalg.solve(found.covariance[np.ix_(own, own)], values)
    if freedom := _machine_freedom(found, term, terms):
        return float(fdtrc(len(own), freedom, statistic * freedom / found.model.spells.machines / len(own)))
    return float(chdtrc(len(own), statistic))


def margin(found: Estimate, term: Term, terms: Sequence[Term]) -> float:
    """The half-width of a 95% interval for one of the term's coefficients, in standard errors."""
    if freedom := _machine_freedom(found, term, terms):
        return float(stdtrit(freedom, 0.975) * np.sqrt(found.model.spells.machines / freedom))
    return Z_95


def _machine_freedom(found: Estimate, term: Term, terms: Sequence[Term]) -> int | None:
    """Where machines differ, a trait of machines is judged as in a regression with one point for each machine."""
    if not (term.per_machine and found.theta and found.model.shared):
        return None
    return found.model.spells.machines - 1 - sum(len(each.columns) for each in terms if each.per_machine)


def _full(terms: list[Term], spells: Spells, trail: list[Step]) -> tuple[list[Term], Estimate]:
    """Covariates may each look sound and still, together, single out rows with no failures."""
    try:
        return terms, estimate(Model(spells, design(terms, spells), frailty="gamma" if spells.machines > 1 else None))
    except NotEnoughData as lack:
        if not terms:
            raise
        blamed = lack.details.get("covariates")
        last = next(term for term in reversed(terms) if not isinstance(blamed, list) or term.name in blamed)
        trail.append(Step("no_estimate", {"covariate": last.name}))
        return _full([term for term in terms if term is not last], spells, trail)


def _add_time_terms(terms: list[Term], full: Estimate, trail: list[Step]) -> tuple[list[Proportionality], Estimate]:
    """A covariate gets a time term if its Schoenfeld p is below 5% ÷ the number tested, and the term fits better."""
    spells = full.model.spells
    try:
        offset = np.log(full.gamma_frailties)[spells.machine]
        tests = proportionality(spells, full.model.columns, offset) if terms else []
    except NotEnoughData:
        tests = []
    for test in sorted(tests, key=lambda test: test.p_value):
        term = next(term for term in terms if term.name == test.covariate)
        columns = sum(len(each.columns) for each in terms) + len(full.model.timed) + len(term.columns)
        if test.p_value * len(tests) >= ALPHA:
            break
        facts = {"covariate": term.name, "p_value": test.p_value}
        if columns * FAILURES_PER_COLUMN / 2 <= spells.failures and (wider := _with_time(full, term)):
            full = wider
            trail.append(Step("time_dependent", facts))
        else:
            trail.append(Step("time_term_no_better", facts))
    if tests and (lowest := min(test.p_value for test in tests)) * len(tests) >= ALPHA:
        trail.append(Step("proportional", {"p_value": lowest, "limit": ALPHA / len(tests)}))
    elif terms and not tests:
        trail.append(Step("proportionality_untested"))
    return tests, full


def _with_time(found: Estimate, term: Term) -> Estimate | None:
    try:
        wider = estimate(replace(found.model, timed=found.model.timed + term.columns), near=found)
    except NotEnoughData:
        return None
    ratio = max(2 * (wider.log_likelihood - found.log_likelihood), 0.0)
    return wider if chdtrc(len(term.columns), ratio) < ALPHA else None


def _select(terms: list[Term], found: Estimate, trail: list[Step]) -> tuple[list[Term], Estimate]:
    kept = list(terms)
    while True:
        p_values = {term: wald_p_value(found, term, kept) for term in kept}
        weak = [t for t in kept if p_values[t] >= (STRICT_ALPHA if t.covariate.source == "derived" else ALPHA)]
        if not weak:
            return kept, found
        weakest = max(weak, key=p_values.__getitem__)
        kept.remove(weakest)
        code = "not_significant_unasked" if p_values[weakest] < ALPHA else "not_significant"
        trail.append(Step(code, {"covariate": weakest.name, "p_value": p_values[weakest]}))
        columns = design(kept, found.model.spells)
        timed = tuple(column for column in found.model.timed if column in columns)
        found = estimate(replace(found.model, columns=columns, timed=timed), near=found)


def _unshared(found: Estimate) -> Estimate | None:
    try:
        return estimate(replace(found.model, frailty="gamma", shared=False), near=found)
    except NotEnoughData:
        return None


def _by_heterogeneity(shared: Estimate | None, unshared: Estimate | None, trail: list[Step]) -> Estimate | None:
    """The significant frailty that fits better. One that machines share beyond doubt wins, since it can rank them."""
    significant = []
    for code, found in (("shared_frailty", shared), ("unshared_frailty", unshared)):
        if found:
            ratio, p_value = found.heterogeneity
            alpha = STRICT_ALPHA if found is unshared and shared else ALPHA
            facts = {"theta": found.theta, "likelihood_ratio": ratio, "p_value": p_value}
            trail.append(Step(code, facts | {"significant": p_value < alpha}))
            significant += [found] * (p_value < alpha)
    if shared and shared.heterogeneity[1] < _BEYOND_DOUBT:
        return shared
    return max(significant, key=lambda found: found.log_likelihood, default=None)
