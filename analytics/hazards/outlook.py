"""What a fit says of single machines: their frailties, and their chances of failing soon."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import gammaincinv

from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Floats
from analytics.hazards.choice import Choice
from analytics.hazards.equation import Conditions, survival
from analytics.hazards.model import Estimate
from analytics.hazards.screening import Term
from analytics.hazards.subject import Subject
from analytics.hazards.timelines import ages_now


def frailty_intervals(shared: Estimate) -> tuple[Floats, Floats]:
    """The central 95% of each gamma posterior, with shape 1/θ + failures and rate 1/θ + cumulative hazard."""
    shape, rate = 1 / shared.theta + shared.cluster_failures, 1 / shared.theta + shared.cluster_hazards
    return gammaincinv(shape, 0.025) / rate, gammaincinv(shape, 0.975) / rate


def evidence(found: Estimate) -> tuple[Floats, Floats]:
    """For each machine, the failures and the cumulative hazard that bear on the frailty it has now.

    With shared frailty that is its whole record. Otherwise it is the hours survived since the last repair.
    """
    if found.model.shared:
        return found.cluster_failures.astype(float), found.cluster_hazards
    spells = found.model.spells
    last = np.flatnonzero(np.diff(spells.machine, append=-1))
    return np.zeros(len(last)), found.cluster_hazards[spells.interval[last]] * ~spells.failed[last]


def as_fitted(terms: Sequence[Term], values: Mapping[str, float | str | None]) -> Conditions:
    """Conditions in the fit's own levels, and within the range that it has seen. An unseen level is unknown."""
    conditions: dict[str, float | str | None] = {}
    for term in terms:
        value = values.get(term.name)
        if isinstance(value, str):
            level = term.merged.get(value, value)
            conditions[term.name] = level if level in (term.covariate.levels or ()) else None
        elif value is not None:
            conditions[term.name] = min(max(value, term.limits[0]), term.limits[1])
    return conditions


@dataclass(frozen=True)
class Frailty:
    """The interval is NaN at θ = 0."""

    machine: str
    failures: int
    expected: float
    frailty: float
    low: float
    high: float
    stands_out: Literal["worse", "better"] | None


def frailties(subject: Subject, choice: Choice) -> list[Frailty]:
    """The worst first. None stands out unless the machines differ."""
    if (shared := choice.shared) is None:
        raise NotEnoughData("one_machine_to_rank", "There is no other machine to compare with.")
    unknown = np.full(len(shared.cluster_failures), np.nan)
    lows, highs = frailty_intervals(shared) if shared.theta else (unknown, unknown)
    differ = choice.machines_differ
    columns = (subject.fitted_machines, shared.cluster_failures, shared.cluster_hazards, shared.gamma_frailties)
    rows = [
        Frailty(
            subject.codes[machine],
            failures,
            expected,
            frailty,
            low,
            high,
            "worse" if differ and low > 1 else "better" if differ and high < 1 else None,
        )
        for machine, failures, expected, frailty, low, high in zip(*columns, lows, highs, strict=True)
    ]
    return sorted(rows, key=lambda row: (-row.frailty, -row.failures / row.expected))


@dataclass(frozen=True, eq=False)
class Risk:
    machine: str
    age_hours: float
    hours_since_repair: float
    frailty: float
    down: bool
    conditions: Conditions
    chances: Floats


def risks(subject: Subject, choice: Choice, horizons_hours: Sequence[float]) -> list[Risk]:
    """Of the machines in service. Present conditions are held, and the frailty's uncertainty is averaged over."""
    found = choice.chosen
    ages, repaired = ages_now(subject.rows, len(subject.codes))
    rows = []
    for machine, failures, expected in zip(subject.fitted_machines, *evidence(found), strict=True):
        if subject.in_service[machine]:
            conditions = as_fitted(choice.kept, subject.conditions_of(machine))
            known = {name: value for name, value in conditions.items() if value is not None}
            age, since_repair = ages[machine], ages[machine] - repaired[machine]
            cumulative = found.equation.cumulative(known, age if subject.by_age else since_repair, horizons_hours)[0]
            frailty = (1 + found.theta * failures) / (1 + found.theta * expected)
            chances = 1 - survival(cumulative, found.theta, failures, expected)
            rows.append(Risk(subject.codes[machine], age, since_repair, frailty, subject.down[machine], known, chances))
    if not rows:
        raise NotEnoughData("none_to_watch", "No machine is in service.")
    # By the nearest horizon, because the others are close to certain for machines that fail often.
    return sorted(rows, key=lambda row: -row.chances[0])
