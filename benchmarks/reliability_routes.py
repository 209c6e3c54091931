"""Choosing the reliability model.

500 simulated fleets of each kind, each of 8 machines and about 60 failures a machine. Every other fleet is watched for
a fixed time, and the rest until each machine's 60th failure. The power law has shape 1.5. In the branching fleets each
failure sets off 0.5 more, after a tenth of the mean time between background failures. Unlike machines have lognormal
scales with a log standard deviation of 0.5. False alarms and coverage are pooled over the kinds to which they apply,
with the lowest and highest kind beside them; one kind's figure has a standard error of 1 point.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from analytics import lifetimes
from analytics.errors import NotEnoughData
from analytics.recurrence import Branching, Histories, PowerLaw, choose_route
from analytics.synthetic import recurrences
from benchmarks.harness import Figure

FLEETS, MACHINES, FAILURES = 500, 8, 60
_POWER_LAW = {"shape": 1.5, "scale": 300.0}
_BRANCHING = {"background_rate": 0.01, "branching_ratio": 0.5, "decay_hours": 10.0}


def _kinds(rng: np.random.Generator) -> Iterator[tuple]:
    """Name, right route, true parameters, a maker of one fleet's process, and the hours that give 60 failures."""
    for shape in (0.7, 1.0, 2.2):
        truth, hours = {"shape": shape, "scale": 100.0}, FAILURES * 100 * math.gamma(1 + 1 / shape)
        yield (
            f"Weibull renewal, shape {shape:g}",
            "renewal",
            truth,
            lambda t=truth: recurrences.renewal(rng, **t),
            hours,
        )
    hours = _POWER_LAW["scale"] * FAILURES ** (1 / _POWER_LAW["shape"])
    yield "power law", "power_law", _POWER_LAW, lambda: recurrences.power_law(rng, **_POWER_LAW), hours
    yield "branching", "branching_poisson", _BRANCHING, lambda: recurrences.branching(rng, **_BRANCHING), 3000

    def unlike() -> recurrences.NextGap:
        return recurrences.renewal(rng, 1.3, list(100 * rng.lognormal(0, 0.5, MACHINES)))

    yield "unlike machines with no trend", "renewal", {}, unlike, 5000


def _intervals(route: str, histories: Histories) -> dict:
    if route == "renewal":
        return lifetimes.fit(histories.hours, histories.failed).intervals()
    try:
        return (PowerLaw if route == "power_law" else Branching).fit(histories).intervals()
    except NotEnoughData:
        return defaultdict(lambda: (math.inf, math.inf))  # A refusal counts as a miss.


def run() -> Iterator[Figure]:
    alarms, covered = defaultdict(lambda: defaultdict(list)), defaultdict(lambda: defaultdict(list))
    for name, route, truth, process, hours in _kinds(np.random.default_rng(0)):
        right = 0
        for fleet in range(FLEETS):
            end = {"hours": hours} if fleet % 2 else {"failures": FAILURES}
            histories = Histories.of(*recurrences.record(process(), machines=MACHINES, **end))
            chosen = choose_route(histories)
            right += chosen.name == route
            if route == "renewal":
                alarms["Lewis–Robinson"][name].append(chosen.trend["lewis_robinson"].p_value < 0.05)
                alarms["serial correlation"][name].append(chosen.correlation.p_value < 0.05)
                alarms["MIL-HDBK-189, which does not decide"][name].append(chosen.trend["mil_hdbk"].p_value < 0.05)
            intervals = _intervals(route, histories) if truth else {}
            for parameter, value in truth.items():
                label = f"{name.partition(',')[0]}, {parameter.replace('_', ' ')}"
                covered[label][name].append(intervals[parameter][0] <= value <= intervals[parameter][1])
        yield Figure(f"Right route: {name}", f"{right / FLEETS:.1%}", "at least 85%", right >= 0.85 * FLEETS)
    for test, by_kind in alarms.items():
        yield _share(f"False alarms: {test}", by_kind, None if "MIL" in test else (0.03, 0.07))
    for label, by_kind in covered.items():
        yield _share(f"Coverage of 95% intervals: {label}", by_kind, (0.93, 0.97))


def _share(what: str, by_kind: dict[str, list[bool]], target: tuple[float, float] | None) -> Figure:
    shares = [float(np.mean(hits)) for hits in by_kind.values()]
    pooled = float(np.mean(shares))
    measured = f"{pooled:.1%}" + (f" ({min(shares):.1%} to {max(shares):.1%})" if len(shares) > 1 else "")
    if target is None:
        return Figure(what, measured)
    return Figure(what, measured, f"{target[0]:.0%} to {target[1]:.0%}", target[0] <= pooled <= target[1])
