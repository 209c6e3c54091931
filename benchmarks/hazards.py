"""Hazard models.

Simulated truck fleets have the Jajarm study's shape, θ and four coefficients, and two covariates with no effect.
Coverage is of 95% intervals for the four, from the MPHM fit of 600 fleets. False alarms count fleets with θ = 0 that
the whole procedure calls heterogeneous. Each case of the choice has 200 fleets of 40 machines with about 25 failures
each; where hazards are not proportional, slope has the further term 0.2·z·ln t. Speed is processor time for one gamma
shared fit with standard errors and 8 covariates, on whole intervals, since SurPyval takes no start-stop rows. The
large section runs from rows at risk, and then from stored records, where it includes reading them.
"""

import warnings
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from analytics import hazards
from analytics.hazards.choice import choose
from analytics.hazards.equation import Z_95
from analytics.hazards.rows import RiskRows
from analytics.hazards.subject import Subject
from analytics.synthetic import trucks
from benchmarks.harness import Figure, cpu_seconds, in_new_process, open_installation, peak_megabytes
from benchmarks.large_fleet import report_cost, store_fleet

_EFFECTS = trucks.STUDY | {"rainfall": 0.0, "temperature": 0.0}
_SIZES = {"5 trucks": {"machines": 5, "hours": 5000}, "40 trucks": {"machines": 40, "hours": 700}}
_TWELVE = {f"z{number}": 0.2 * (number < 6) for number in range(12)}
_CASES = {
    ("homogeneous", "proportional"): {"PHM"},
    ("homogeneous", "not proportional"): {"EPHM", "SCRM"},
    ("heterogeneous", "proportional"): {"MPHM"},
    ("heterogeneous", "not proportional"): {"EMPHM", "MSCRM"},
}


def run() -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    for name, size in _SIZES.items():
        yield _coverage(rng, name, size)
        yield _false_alarms(rng, name, size)
    for (frailty, time), right in _CASES.items():
        truth = {"theta": trucks.THETA * (frailty == "heterogeneous")}
        varying = {"slope": 0.2 * (time != "proportional")}
        fleets = (_fleet(rng, time_effects=varying, **truth, **_SIZES["40 trucks"]) for _ in range(200))
        share = np.mean([choose(rows).name in right for rows in fleets])
        yield Figure(f"Right choice: {frailty}, {time}", f"{share:.1%}", "at least 80%", bool(share >= 0.8))
    for rows in (1_000, 10_000, 100_000):
        yield _against_surpyval(rng, rows)
    yield from _section_figures("from rows", *in_new_process(_large_section))
    in_new_process(_store_mine)
    cost = in_new_process(report_cost, "mine", ("hazards",))
    yield from _section_figures("from records", cost.cpu_seconds, cost.peak_megabytes, cost.report["hazards"])


def _fleet(rng: np.random.Generator, effects: dict[str, float] = _EFFECTS, **truth: Any) -> RiskRows:
    return trucks.as_risk_rows(trucks.rows(rng, effects=effects, **truth), list(effects))


def _coverage(rng: np.random.Generator, name: str, size: dict[str, Any]) -> Figure:
    fits = (hazards.fit(pd.DataFrame(trucks.rows(rng, **size)), list(trucks.STUDY)) for _ in range(600))
    covered = [
        [abs(fit.coefficients[key] - truth) < Z_95 * fit.standard_errors[key] for key, truth in trucks.STUDY.items()]
        for fit in fits
    ]
    each = np.mean(covered, axis=0)
    measured = f"{each.mean():.1%} (each: {each.min():.1%} to {each.max():.1%})"
    return Figure(f"Coverage, {name}", measured, "93% to 97%", bool(each.min() >= 0.93 and each.max() <= 0.97))


def _false_alarms(rng: np.random.Generator, name: str, size: dict[str, Any]) -> Figure:
    share = np.mean([choose(_fleet(rng, theta=0, **size)).chosen.theta > 0 for _ in range(500)])
    return Figure(
        f"False alarms of heterogeneity, 500 fleets of {name}", f"{share:.1%}", "at most 7%", bool(share <= 0.07)
    )


def _against_surpyval(rng: np.random.Generator, rows: int) -> Figure:
    from surpyval import WeibullFrailty

    names, machine = [f"z{number}" for number in range(8)], np.arange(rows) // 25
    values = rng.normal(size=(rows, len(names)))
    risk = rng.gamma(1 / trucks.THETA, trucks.THETA, rows // 25)[machine] * np.exp(values @ np.linspace(-0.4, 0.4, 8))
    lives, limits = 35 * (rng.exponential(size=rows) / risk) ** (1 / trucks.SHAPE), rng.exponential(300, rows)
    frame = pd.DataFrame(values, columns=names)
    frame = frame.assign(machine=machine, start=0.0, stop=np.minimum(lives, limits), failed=lives <= limits)
    fits: dict[str, Any] = {}

    def peer() -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            fits["peer"] = WeibullFrailty.fit(np.minimum(lives, limits), values, 1 * (lives > limits), groups=machine)
            fits["peer"].standard_errors()

    ours, theirs = cpu_seconds(lambda: fits.update(ours=hazards.fit(frame, names)), 3), cpu_seconds(peer, 3)
    apart = np.abs(np.array(list(fits["ours"].coefficients.values())) - fits["peer"].beta).max()
    measured = f"{theirs / ours:.1f} times ({1000 * ours:.1f} ms against {1000 * theirs:.0f} ms)"
    what = f"Speed against SurPyval, {rows:,} rows (coefficients within {apart:.0e})"
    return Figure(what, measured, "at least 5 times", bool(theirs >= 5 * ours and apart < 1e-3))


def _section_figures(source: str, seconds: float, megabytes: float, section: dict[str, Any]) -> Iterator[Figure]:
    tested = len({row["covariate"] for row in section["full_model"]})
    what = f"Whole section {source}, {section['risk_rows']:,} rows, {tested} covariates"
    yield Figure(f"{what}: time", f"{seconds:.1f} s", "about 15 s", seconds <= 15)
    yield Figure(f"{what}: peak memory", f"{megabytes:.0f} MB", "about 700 MB", megabytes <= 700)


def _large_section() -> tuple[float, float, dict[str, Any]]:
    open_installation()
    from maintenance.analyses.hazards.build import analyse
    from maintenance.refits.context import Draft

    machines, section = 200, dict[str, Any]()
    rows = _fleet(np.random.default_rng(0), _TWELVE, machines=machines, hours=19_000)
    codes, present = [str(number) for number in range(machines)], dict.fromkeys(_TWELVE, np.zeros(machines))
    subject = Subject(rows, False, codes, present, [True] * machines, [False] * machines)
    seconds = cpu_seconds(lambda: section.update(analyse(subject, Draft()).as_json()))
    return seconds, peak_megabytes(), section


def _store_mine() -> None:
    """Twelve daily conditions of the whole fleet, beside its machines' models and its operators."""
    days = 3 * 365
    store_fleet("mine", machines=170, failures=20_000, days=days)
    from maintenance.accounts.scoping import scope
    from maintenance.records.models import Condition, Covariate, Fleet, Machine

    fleet, rng = Fleet.unscoped.get(code="mine"), np.random.default_rng(0)
    with scope(fleet.company):
        first, day = Machine.objects.all()[0].observed_from, timedelta(days=1)
        for name in _TWELVE:
            common = {"company": fleet.company, "fleet": fleet, "covariate": Covariate.objects.create(code=name)}
            Condition.objects.bulk_create(
                Condition(starts_at=first + n * day, ends_at=first + (n + 1) * day, number=rng.normal(), **common)
                for n in range(days)
            )
