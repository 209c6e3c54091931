"""What the hazard models are fitted to, whether it came from dated records or from a table of intervals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from analytics.exposure.arrays import Floats
from analytics.hazards.rows import Covariate, RiskRows
from analytics.hazards.timelines import AGE


@dataclass(frozen=True, eq=False)
class Subject:
    rows: RiskRows
    by_age: bool
    codes: Sequence[str]  # Of the machines, as `rows` and `present` number them.
    present: Mapping[str, Floats]
    in_service: Sequence[bool]
    down: Sequence[bool]
    units: Mapping[str, str] = field(default_factory=dict)  # Of the covariates that the user named.

    @property
    def fitted_machines(self) -> list[int]:
        """Those with any operating hours, in the fit's order."""
        return np.unique(self.rows.machine).tolist()

    def conditions_of(self, machine: int) -> dict[str, float | str]:
        now = [(each, self.present[each.name][machine]) for each in self.rows.covariates]
        return {
            each.name: each.levels[int(value)] if each.levels else float(value)
            for each, value in now
            if not np.isnan(value)
        }


def as_numbers(values: Sequence[float | str | None]) -> tuple[Floats, tuple[str, ...] | None]:
    """Numbers stay as they are. Texts become places among their levels. A blank is NaN."""
    if not any(isinstance(value, str) for value in values):
        return np.array(values, dtype=float), None
    levels = sorted({str(value) for value in values if value is not None})
    places = {level: float(place) for place, level in enumerate(levels)}
    return np.array([np.nan if value is None else places[str(value)] for value in values]), tuple(levels)


def of_intervals(
    machines: Sequence[str],
    lengths: Sequence[float],
    failures: Sequence[bool],
    conditions: Mapping[str, Sequence[float | str | None]],
    by_age: bool,
    first_ages: Mapping[str, float] | None = None,
) -> Subject:
    """Each row is a whole interval, and a machine's age is the sum of its rows so far. Its last row is its present.

    Where some machines begin at `first_ages` above 0, age is tried as a covariate, as it is for dated records.
    """
    hours = np.array(lengths, dtype=float)
    codes = list(dict.fromkeys(code for code, length in zip(machines, hours, strict=True) if length > 0))
    numbers = {code: number for number, code in enumerate(codes)}
    kept = np.flatnonzero(hours > 0)
    machine = np.array([numbers[machines[row]] for row in kept.tolist()], dtype=np.intp)
    order, machine = kept[machine.argsort(kind="stable")], np.sort(machine)
    last = np.flatnonzero(np.diff(machine, append=-1))
    ends = np.concatenate([np.cumsum(own) for own in np.split(hours[order], last + 1)])
    starts = np.where(np.diff(machine, prepend=-1) != 0, 0.0, np.roll(ends, 1))
    before = np.array([(first_ages or {}).get(code, 0.0) for code in codes])[machine]
    starts, ends = starts + before, ends + before
    covariates = [Covariate(name, *as_numbers(values), "interval") for name, values in conditions.items()]
    covariates = [replace(each, values=each.values[order]) for each in covariates]
    if before.any() and not by_age and AGE not in conditions:
        covariates.append(Covariate(AGE, starts / 1000, None, "derived"))
    failed = np.array(failures, dtype=bool)[order]
    rows = RiskRows(machine, np.arange(len(order)), starts, ends, starts, failed, covariates)
    present = {each.name: each.values[last] for each in covariates}
    units = dict.fromkeys(conditions, "")
    return Subject(rows, by_age, codes, present, [True] * len(codes), [False] * len(codes), units)
