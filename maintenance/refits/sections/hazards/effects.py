"""The covariates, and what a fit says of each."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from analytics.hazards.choice import Choice, margin, wald_p_value
from analytics.hazards.model import Estimate
from analytics.hazards.screening import Term
from maintenance.refits.sections.hazards.subject import Subject

_LARGEST_EXPONENT = 700.0


def effects(found: Estimate, terms: Sequence[Term]) -> list[dict[str, Any]]:
    """A row for each number and for each level but the reference. `p_value` is that of the whole covariate."""
    rows = []
    for term in terms:
        p_value, errors = wald_p_value(found, term, terms), margin(found, term, terms)
        for column in term.columns:
            value, error = found.coefficient(column)
            with_time = found.coefficient(column, with_time=True) if column in found.model.timed else (None, None)
            rows.append(
                {
                    "name": column.name,
                    "covariate": term.name,
                    "level": column.level,
                    "coefficient": value,
                    "standard_error": error,
                    "coefficient_interval": [value - errors * error, value + errors * error],
                    "hazard_ratio": np.exp(min(value, _LARGEST_EXPONENT)),
                    "p_value": p_value,
                    "time_coefficient": with_time[0],
                    "time_standard_error": with_time[1],
                }
            )
    return rows


def covariates(subject: Subject, choice: Choice) -> dict[str, dict[str, Any]]:
    """Every covariate that was considered, with its range or levels if it passed screening."""
    described: dict[str, dict[str, Any]] = {
        each.name: {
            "source": each.source,
            "built_in": each.name not in subject.units,
            "unit": subject.units.get(each.name, ""),
            "kept": False,
        }
        for each in subject.rows.covariates
    }
    for term in choice.terms:
        facts: dict[str, Any] = {"kept": term in choice.kept, "missing_share": term.missing_share}
        if term.reference is None:
            facts |= {"limits": term.limits, "mean": term.columns[0].centre, "step": _step(term)}
        else:
            facts |= {"levels": term.covariate.levels, "merged": term.merged}
        described[term.name] |= facts
    return described


def _step(term: Term) -> float:
    """A round change that is ordinary for the covariate. One kilogram of a 20-tonne load would show no effect."""
    low, high = term.limits
    return high - low if term.is_grouping else float(10 ** np.floor(np.log10(2 * term.columns[0].spread)))
