"""The parts about single machines: their frailties, the watch list and the power-law tests."""

from typing import Any

import numpy as np

from analytics.errors import NotEnoughData
from analytics.hazards.choice import Choice
from analytics.hazards.equation import survival
from analytics.hazards.outlook import as_fitted, evidence, frailty_intervals
from analytics.hazards.power_laws import compare_power_laws
from analytics.hazards.timelines import ages_now
from maintenance.refits.sections.hazards.subject import Subject

HORIZONS_HOURS = (8, 50, 200)


def frailties(subject: Subject, choice: Choice) -> dict[str, Any]:
    if (shared := choice.shared) is None:
        raise NotEnoughData("one_machine_to_rank", "There is no other machine to compare with.")
    unknown = np.full(len(shared.cluster_failures), np.nan)
    lows, highs = frailty_intervals(shared) if shared.theta else (unknown, unknown)
    differ = choice.machines_differ
    columns = (subject.fitted_machines, shared.cluster_failures, shared.cluster_hazards, shared.gamma_frailties)
    rows = [
        {
            "machine": subject.codes[machine],
            "failures": failures,
            "expected": expected,
            "frailty": frailty,
            "low": low,
            "high": high,
            "stands_out": "worse" if differ and low > 1 else "better" if differ and high < 1 else None,
        }
        for machine, failures, expected, frailty, low, high in zip(*columns, lows, highs, strict=True)
    ]
    rows.sort(key=lambda row: (-row["frailty"], -row["failures"] / row["expected"]))
    return {"differ": differ, "theta": shared.theta, "rows": rows}


def watch_list(subject: Subject, choice: Choice) -> dict[str, Any]:
    """Present conditions are held for the whole horizon, and the frailty's uncertainty is averaged over."""
    found = choice.chosen
    ages, repaired = ages_now(subject.rows, len(subject.codes))
    rows = []
    for machine, failures, expected in zip(subject.fitted_machines, *evidence(found), strict=True):
        if not subject.in_service[machine]:
            continue
        conditions = as_fitted(choice.kept, subject.conditions_of(machine))
        since_repair = ages[machine] - repaired[machine]
        start = ages[machine] if subject.by_age else since_repair
        cumulative = found.equation.cumulative(conditions, start, HORIZONS_HOURS)[0]
        rows.append(
            {
                "machine": subject.codes[machine],
                "age_hours": ages[machine],
                "hours_since_repair": since_repair,
                "frailty": (1 + found.theta * failures) / (1 + found.theta * expected),
                "down": subject.down[machine],
                "conditions": {name: value for name, value in conditions.items() if value is not None},
                "chances": 1 - survival(cumulative, found.theta, failures, expected),
            }
        )
    if not rows:
        raise NotEnoughData("none_to_watch", "No machine is in service.")
    # The nearest horizon, because the others are close to certain for machines that fail often.
    rows.sort(key=lambda row: -row["chances"][0])
    return {"horizons_hours": HORIZONS_HOURS, "rows": rows}


def power_laws(subject: Subject) -> dict[str, Any]:
    machines, tests = compare_power_laws(subject.rows)
    return {"machines": machines, "tests": tests}
