"""Speed of the reliability analysis.

A Weibull is fitted to simulated intervals (shape 1.4, about 30% censored) by Fleetcare, lifelines and SurPyval in one
run, and the least processor time of several is taken. The section is then built, in a new process, for a simulated
fleet with meters, seven subsystems and four machine models; its time includes importing the statistics, reading the
records and the KPIs.
"""

import json
from collections.abc import Iterator

import numpy as np

from analytics import lifetimes
from benchmarks.harness import Figure, cpu_seconds, in_new_process
from benchmarks.large_fleet import report_cost, store_fleet


def _against_peers(count: int, repeats: int) -> Iterator[Figure]:
    import surpyval
    from lifelines import WeibullFitter

    rng = np.random.default_rng(0)
    lives, ends = 100 * rng.weibull(1.4, count), rng.uniform(0, 300, count)
    hours, failed = np.minimum(lives, ends), lives <= ends

    def ours() -> list[float]:
        return list(lifetimes.fit(hours, failed, "weibull").parameters.values())

    def by_lifelines() -> list[float]:
        fit = WeibullFitter().fit(hours, failed)
        return [fit.rho_, fit.lambda_]

    def by_surpyval() -> list[float]:
        return list(surpyval.Weibull.fit(hours, (~failed).astype(int)).params[::-1])

    peers = {"lifelines": by_lifelines, "SurPyval": by_surpyval}
    difference = max(np.abs(np.array(peer()) / ours() - 1).max() for peer in peers.values())
    own = cpu_seconds(ours, 20)
    seconds = {name: cpu_seconds(peer, repeats) for name, peer in peers.items()}
    ratio = min(seconds.values()) / own
    times = ", ".join(f"{name} {1000 * taken:,.1f} ms" for name, taken in ({"Fleetcare": own} | seconds).items())
    yield Figure(
        f"Censored Weibull, {count:,} intervals, against the quicker peer",
        f"{ratio:.0f} times as fast ({times})",
        "10 times",
        ratio >= 10,
    )
    yield Figure(
        f"Largest relative difference from either peer's shape or scale, {count:,} intervals",
        f"{difference:.0e}",
        "under 1e-04",
        difference < 1e-4,
    )


def run() -> Iterator[Figure]:
    yield from _against_peers(1000, 5)
    yield from _against_peers(100_000, 2)
    in_new_process(store_fleet, "large", 200, 50_000)
    cost = in_new_process(report_cost, "large", ("reliability",))
    section = cost.report["reliability"]
    stored = json.dumps(section)
    if '"status": "failed"' in stored:
        raise RuntimeError("A part of the section failed, so its time would mean nothing.")
    what = f"The section for {len(section['machines']['rows'])} machines and {section['failures']:,} failures"
    yield Figure(f"{what}: processor time", f"{cost.cpu_seconds:.1f} s", "about 10 s", cost.cpu_seconds <= 11)
    yield Figure(f"{what}: peak memory", f"{cost.peak_megabytes:.0f} MB", "500 MB", cost.peak_megabytes <= 500)
    yield Figure(f"{what}: stored JSON", f"{len(stored) / 1e6:.1f} MB")
