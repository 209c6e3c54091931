"""Replacement ages while prices rise.

Each of 200 simulated fleets (`synthetic.costs.billed_fleet`) has 4 to 16 machines and 3 to 6 years of bills, and prices
rise by 35% a year. In half of them the machines are of one age. With wear, cumulative cost grows as hours squared, and
the same bills at steady prices give the age to compare with. "As recorded" is what release 0.1.0 does.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from analytics.exposure import Exposure
from analytics.policy.machines import Purchase, Replacement, at_unknown_prices, replacements
from analytics.policy.prices import PriceLevel
from analytics.synthetic.costs import billed_fleet
from benchmarks.harness import Figure

_INFLATION = 0.35
_WAYS: dict[str, Callable[[Exposure, Sequence[Purchase]], dict[int, Replacement]]] = {
    "the inflation is entered": lambda *fleet: replacements(*fleet, PriceLevel(_INFLATION)),
    "nothing is entered": lambda *fleet: at_unknown_prices(*fleet)[0],
    "as recorded": lambda *fleet: replacements(*fleet, PriceLevel()),
}


def _fleet(seed: int, exponent: float, inflation: float) -> tuple[Exposure, list[Purchase]]:
    rng = np.random.default_rng(seed)
    machines = rng.integers(4, 17)
    ages = rng.uniform(0, 12_000, machines) if seed % 2 else np.full(machines, rng.uniform(0, 8000))
    return billed_fleet(rng, ages.tolist(), rng.uniform(3, 6), exponent, inflation)


def run(fleets: int = 200) -> Iterator[Figure]:
    steady = [row for seed in range(fleets) for row in replacements(*_fleet(seed, 2, 0), PriceLevel()).values()]
    for name, advise in _WAYS.items():
        unworn, worn = (
            [row for seed in range(fleets) for row in advise(*_fleet(seed, exponent, _INFLATION)).values()]
            for exponent in (1, 2)
        )
        judged = name != "as recorded"
        told = float(np.mean([row.verdict in ("replace_now", "replace_later") for row in unworn]))
        yield Figure(
            f"No wear, {name}: machines given an age to replace at",
            f"{told:.1%}",
            "at most 5%" * judged,
            told <= 0.05 if judged else None,
        )
        pairs = [(row.replace_at_hours, was.replace_at_hours) for row, was in zip(worn, steady, strict=True)]
        errors = [abs(hours / right - 1) for hours, right in pairs if hours and right]
        given, error = len(errors) / sum(bool(right) for _hours, right in pairs), float(np.median(errors))
        yield Figure(
            f"Wear, {name}: median distance from the age at steady prices",
            f"{error:.1%}; {np.mean(np.array(errors) <= 0.15):.0%} within 15%; {given:.0%} get an age",
            "at most 15%" * judged,
            error <= 0.15 if judged else None,
        )
