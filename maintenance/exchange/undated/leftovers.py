"""What becomes of the columns that hold no field: most are conditions, and some only look like one."""

import itertools
import math
from collections.abc import Sequence
from itertools import pairwise

from maintenance.exchange.tables import COVARIATE_PREFIX
from maintenance.exchange.undated import echoes, headers, order
from maintenance.exchange.undated.cells import Cells
from maintenance.exchange.undated.order import Runs
from maintenance.exchange.undated.recognition import is_bare_age
from maintenance.exchange.undated.shapes import ANY_TIME
from maintenance.exchange.undated.statuses import FAILURE
from maintenance.records.undated import Shape, Values

_COUNTERS = (
    "no|nr|n|i|#|id|row|rownames|row no|row number|index|number|obs|observation|seq|sequence|order|"
    "failure no|failure id|failure number|failure order|event no|event number|enum|ردیف|شماره|شماره خرابی|شماره ردیف"
)
_FEWEST_UNIQUE = 8


class Leftovers:
    """`uses` has a code for each header, and `conditions` the values of those that are conditions."""

    def __init__(self, cells: Cells, shape: Shape, machines: Sequence[str]) -> None:
        self._cells, self._shape = cells, shape
        self._by_machine = order.runs_by(machines)
        self._groupings = [
            [list(range(len(cells)))],
            self._by_machine,
            order.runs_by(machines, cells.label("subsystem")),
        ]
        self._numbers = {header: found for header, values in cells.others.items() if (found := _as_numbers(values))}
        self._hours = cells.filled({"ages": "meter_hours", "repairs": "repair_hours"}.get(shape, "hours"))
        self.uses = {header: self._use(header, values) for header, values in cells.others.items()}
        self.conditions = {
            _unmarked(header): values
            for header, values in cells.others.items()
            if self.uses[header] in ("condition", "group")
        }

    def total_of(self, runs: Runs) -> list[float | None] | None:
        """A column that adds up the hours of each of these runs."""
        totals = (self._numbers[header] for header, use in self.uses.items() if use == "running_total")
        return next((each for each in totals if None not in each and echoes.adds_up(each, self._hours, runs)), None)

    def true_order(self, runs: Runs) -> Runs | None:
        """As a running total or a counter gives it. One that was added to rows already sorted gives nothing."""
        total = self.total_of(runs)
        counters = [
            self._numbers[header] for header, use in self.uses.items() if use == "counter" and header in self._numbers
        ]
        for values in (
            [total] if total else [each for each in counters if None not in each and echoes.counts_rows(each, [runs])]
        ):
            restored = echoes.in_order_of(values, runs)
            if order.chance_of_sorted(self._hours, restored) > 0.01 and (total or restored != runs):
                return restored
        return None

    def first_ages(self, runs: Runs) -> list[float] | None:
        """Not from a total that runs on from one machine to the next."""
        total = self.total_of(runs)
        if total is None or (len(runs) > 1 and echoes.first_ages(total, self._hours, self._groupings[0])):
            return None
        return echoes.first_ages(total, self._hours, runs)

    def _use(self, header: str, values: Values) -> str:
        known = [value for value in values if value is not None]
        if not known:
            return "not_read"
        wanted = "group" if self._shape in ("survey", "repairs") else "condition"
        if _unmarked(header) != header:
            return wanted
        if self._tells_the_status(values):
            return "restates"
        if (numbers := self._numbers.get(header)) is None:
            return "not_read" if len(set(known)) == len(known) >= _FEWEST_UNIQUE else wanted
        if self._shape != "survey" and self._is_total(numbers):
            return "running_total"
        if (
            headers.is_among(header, _COUNTERS)
            or self._is_a_serial(numbers)
            or echoes.counts_rows(numbers, self._groupings)
        ):
            return "counter"
        if self._shape == "survey":
            return "restates" if echoes.restates(numbers, self._rates()) else wanted
        if echoes.restates(numbers, self._hours) or self._gives_the_gaps(numbers):
            return "restates"
        return "not_read" if self._shape == "repairs" or self._is_another_time(header, numbers) else wanted

    def _tells_the_status(self, values: Values) -> bool:
        """One value for every failure and another for every other row, too often for chance."""
        failed = [kind == FAILURE for kind in self._cells.kinds]
        paired = len(set(zip(values, failed, strict=True))) == len(set(values)) == len(set(failed)) == 2
        return paired and math.comb(min(len(failed), 60), min(sum(failed), len(failed) - sum(failed), 30)) > 1000

    def _is_a_serial(self, numbers: list[float | None]) -> bool:
        """Whole numbers that rise from every row to the next, whichever machine it is of, as a ticket's do."""
        whole = [number for number in numbers if number is not None and not number % 1]
        several = (
            1 < len(self._by_machine) < len(numbers)
            and len(whole) == len(numbers) > _FEWEST_UNIQUE
            and self._shape != "survey"
        )
        return several and all(earlier < later for earlier, later in pairwise(whole))

    def _is_total(self, numbers: list[float | None]) -> bool:
        if self._shape == "ages":
            # Such as a second meter, in another unit.
            lines = echoes.in_order_of(self._hours, self._by_machine)
            gaps = self._gaps(lines)
            return echoes.adds_up(numbers, gaps, lines) or self._adds_up_another(numbers)
        return any(echoes.adds_up(numbers, self._hours, runs) for runs in self._groupings) or self._adds_up_another(
            numbers
        )

    def _adds_up_another(self, numbers: list[float | None]) -> bool:
        amounts = [each for name, each in self._cells.numbers.items() if name in ("repair_hours", "cost")]
        return any(echoes.adds_up(numbers, each, runs) for each in amounts for runs in self._groupings[:2])

    def _gaps(self, lines: Runs) -> list[float]:
        gaps = list(self._hours)
        for run in lines:
            for before, row in itertools.pairwise(run):
                gaps[row] -= self._hours[before]
        return gaps

    def _gives_the_gaps(self, numbers: list[float | None]) -> bool:
        return self._shape == "ages" and any(echoes.adds_up(self._hours, numbers, runs) for runs in self._groupings[1:])

    def _rates(self) -> list[float]:
        return [
            failures / hours if hours else 0
            for failures, hours in zip(self._cells.filled("failures"), self._hours, strict=True)
        ]

    def _is_another_time(self, header: str, numbers: list[float | None]) -> bool:
        """Such as a second subsystem's times, or a meter that the hours do not add up to."""
        if headers.only_between(header) or (headers.is_among(header, ANY_TIME) and headers.split_unit(header)[2]):
            return True
        varies = any(len({numbers[row] for row in run}) > 1 for run in self._by_machine)
        return varies and headers.rank(header, "meter_hours") is not None and not is_bare_age(header)


def _unmarked(header: str) -> str:
    return header[len(COVARIATE_PREFIX) :].strip() if header.lower().startswith(COVARIATE_PREFIX) else header


def _as_numbers(values: Values) -> list[float | None] | None:
    numbers = [value for value in values if not isinstance(value, str)]
    return numbers if len(numbers) == len(values) else None
