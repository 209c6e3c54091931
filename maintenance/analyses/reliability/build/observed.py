"""The machines' times between failures and their model, on which the hazard models also rest."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analytics.exposure.arrays import Flags
from analytics.exposure.intervals import Intervals
from analytics.recurrence.histories import Histories
from analytics.recurrence.model import Model
from maintenance.records.undated import Times
from maintenance.refits.context import Context, TableContext


@dataclass(frozen=True, eq=False)
class Observed:
    """`recorded` numbers the machines by their place in `codes`."""

    recorded: Histories
    codes: list[str]
    in_service: Flags
    unmetered: Flags  # Their ages count from the start of their records.
    machines_required: int | None = None
    ordered: bool = True
    from_repairs: bool = False

    @cached_property
    def histories(self) -> Histories:
        return self.recorded.without_ties()

    @cached_property
    def model(self) -> Model:
        return self.model_of(slice(None))

    def model_of(self, rows: Flags | slice) -> Model:
        model = Model.now(self.histories.take(rows), self.in_service, self.unmetered)
        return replace(model, ordered=self.ordered, from_repairs=self.from_repairs)


def of_records(context: Context) -> Observed:
    exposure, codes = context.exposure, [machine.code for machine in context.inputs.machines]
    unmetered = np.array([clock.first_reading is None for clock in exposure.clocks])
    recorded = histories_of(exposure.intervals())
    return Observed(recorded, codes, exposure.in_service, unmetered, context.fleet.machines_required)


def of_table(context: TableContext) -> Observed:
    times = context.table.times or Times([], [], [])
    names = sorted(set(times.machines))
    in_service, unmetered = np.ones(len(names), dtype=bool), np.zeros(len(names), dtype=bool)
    ordered, whole = context.table.ordered, context.table.shape == "intervals"
    return Observed(histories_in(times), names, in_service, unmetered, ordered=ordered, from_repairs=whole)


def histories_in(times: Times) -> Histories:
    first_ages = [times.first_ages.get(name, 0.0) for name in sorted(set(times.machines))]
    return Histories.of(times.machines, times.hours, times.failed, first_ages)


def histories_of(intervals: Intervals) -> Histories:
    return Histories(intervals.machine, intervals.start_age_hours, intervals.end_age_hours, intervals.failed)
