"""Writes the simulated tables of docs/studies, from the studies' fits: python -m tests.docs.study_tables"""

from pathlib import Path

import numpy as np
import pandas as pd

from analytics.synthetic.tractors import STUDY

FOLDER = Path(__file__).resolve().parents[2] / "docs" / "studies"


def harvesters(rng):
    groups = [(1500, 1.35, 9.01)] * 2 + [(5000, 1.42, 7.13)] * 4 + [(8500, 1.50, 6.99)] * 2
    for number, (meter, shape, scale) in enumerate(groups, 1):
        gaps = (scale * rng.weibull(shape, 25)).round(1) + 0.1
        for gap, age in zip(gaps, meter + gaps.cumsum(), strict=True):
            yield {"machine": f"H{number}", "tbf": round(gap, 1), "meter_hours": round(age, 1)}


def combines(rng):
    lives = {
        "Belts": {"minor": (1.312, 168.7), "major": (0.953, 326.6)},
        "Engine": {"minor": (1.626, 116.3), "major": (1.340, 287.0)},
        "Hydraulics": {"minor": (1.830, 122.5), "major": (1.507, 206.4)},
    }
    for machine in ("C1", "C2", "C3", "C4"):
        for subsystem, severities in lives.items():
            for severity, (shape, scale) in severities.items():
                ages = (scale * rng.weibull(shape, 50)).cumsum().round(1)
                gaps = np.diff([0, *ages[ages < 1500], 1500]).round(1)
                row = {"machine": machine, "subsystem": subsystem, "severity": severity}
                yield from (row | {"hours": gap, "failed": int(at < len(gaps))} for at, gap in enumerate(gaps, 1))


def trucks(rng):
    for number, frailty in enumerate(rng.gamma(1 / 0.34, 0.34, 10), 1):
        for _failure in range(25):
            night, slope, rain = rng.random() < 0.5, int(rng.integers(0, 4)), int(rng.integers(0, 20))
            hours = 150 * (rng.exponential() / (frailty * 3.5**night * 1.84**slope)) ** (1 / 1.217)
            shift = "night" if night else "day"
            yield {
                "machine": f"T{number}",
                "hours": round(hours + 0.1, 1),
                "shift": shift,
                "slope": slope,
                "rain": rain,
            }


def tractors(rng):
    for strategy, (a0, a1) in STUDY.items():
        for number in range(1, 41):
            hours = int(rng.integers(900, 1800))
            age = hours + int(rng.integers(0, 20_000))
            failures = rng.poisson(hours * a0 * np.exp(a1 * (age - hours / 2)))
            machine = f"{strategy[0].upper()}{number}"
            yield {"machine": machine, "strategy": strategy, "age_hours": age, "hours": hours, "failures": failures}


def workshop(rng):
    for model, repair, service in (("A", 8.51, 0.156), ("B", 10.49, 0.184), ("C", 13.27, 0.198)):
        for hours in rng.gamma(1.2, repair / 1.2, 40):
            yield {"model": model, "kind": "failure", "repair_hours": round(hours + 0.1, 1), "count": 1}
        yield {"model": model, "kind": "service", "repair_hours": service, "count": 150}


if __name__ == "__main__":
    for table in (harvesters, combines, trucks, tractors, workshop):
        pd.DataFrame(table(np.random.default_rng(0))).to_csv(FOLDER / f"{table.__name__}.csv", index=False)
