"""The failure rates of a survey, by each thing that it says of its machines."""

from contextlib import suppress

import numpy as np

from analytics.errors import NotEnoughData
from analytics.recurrence.groups import split_by_age
from maintenance.analyses.reliability.build import samples
from maintenance.analyses.reliability.result.survey import GroupRate, SurveyRates
from maintenance.records.undated import Survey, Values
from maintenance.refits.context import TableContext

_MOST_NUMBERS = 5


def from_table(context: TableContext) -> SurveyRates | None:
    if (survey := context.table.survey) is None:
        return None
    bounds, by_age = None, []
    with suppress(NotEnoughData):
        bounds, groups = split_by_age(np.array(survey.age_hours or [], dtype=float))
        by_age = [_rate(survey, name, np.flatnonzero(rows).tolist()) for name, rows in groups.items()]
    return SurveyRates(
        columns={name: _rates(survey, _labels(values)) for name, values in survey.traits.items()},
        age_bounds_hours=bounds,
        age_groups=by_age,
        machines=sorted(_rates(survey, survey.machines), key=lambda row: -(row.rate_per_hour or 0)),
    )


def _labels(values: Values) -> list[str]:
    """A number with many values is split at its median."""
    numbers = [value for value in values if isinstance(value, float)]
    middle = float(np.median(numbers)) if len(set(numbers)) > _MOST_NUMBERS else None

    def label(value: float | str | None) -> str:
        if not isinstance(value, float):
            return value or ""
        return f"{value:g}" if middle is None else f"{'≤' if value <= middle else '>'} {middle:g}"

    return list(map(label, values))


def _rates(survey: Survey, labels: list[str]) -> list[GroupRate]:
    groups: dict[str, list[int]] = {}
    for row, label in enumerate(labels):
        groups.setdefault(label, []).append(row)
    return [_rate(survey, label, rows) for label, rows in sorted(groups.items())]


def _rate(survey: Survey, name: str, rows: list[int]) -> GroupRate:
    hours, failures = sum(survey.hours[row] for row in rows), sum(survey.failures[row] for row in rows)
    machines, rate = len({survey.machines[row] for row in rows}), failures / hours if hours else None
    return GroupRate.of(samples.pace(hours, failures), group=name, machines=machines, rate_per_hour=rate)
