"""The number of bays for the year and for each month, and how sure that is."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from analytics.errors import NotEnoughData
from analytics.workshop.choice import Choice, Option, recommend
from analytics.workshop.outcomes import Outcomes
from analytics.workshop.scenario import Scenario
from analytics.workshop.search import around, formula_bays
from analytics.workshop.simulation import Effort, Staffed

_WORTH_CHANGING = 0.01
"""The least share of the yearly cost that staffing month by month must save."""

_MOST_SHOWN_BELOW = 8
_OVERLOADED = 0.85
_MOST_JOBS = 1_000_000
_JOBS_FOR_A_RANGE = 40_000


@dataclass(frozen=True)
class Saving:
    """Against today's bays, for the whole shop in a year. A negative saving is a rise."""

    machine_hours: float
    bay_hours: float
    cost: float | None


@dataclass(frozen=True)
class Plan:
    """One answer for the whole shop. `options`, `months` and the requirement are those of the fleets asked about."""

    choice: Choice
    options: tuple[Option, ...]
    months: tuple[Option, ...]
    month_by_month: Option | None  # The year of those months, where their bays differ.
    peak_months: tuple[int, ...]  # Those that need the most bays.
    best_share: float  # Of the plausible cases, those in which the peak months' number is the one to choose.
    case_shares: Mapping[int, float]  # The same for every number.
    unseen_bays: (
        tuple[int, int] | None
    )  # The choices at the two ends of the scenario's `bay_time_range`, if they differ.
    plausible_bays: tuple[int, int]  # The fewest and the most that any of them chooses.
    saving: Saving | None
    peak_bay_use: float | None  # At today's bays.
    best_p_required_up: float | None  # With a bay for every machine.

    @property
    def overloaded(self) -> bool:
        return self.peak_bay_use is not None and self.peak_bay_use >= _OVERLOADED


def plan(scenario: Scenario, effort: Effort, seed: int, fleet: int = 0) -> Plan:
    return Planner(scenario, effort, seed).plan([fleet])


class Planner:
    """Chooses the bays once for all the fleets: their costs add up, and every reachable requirement must hold."""

    def __init__(self, scenario: Scenario, effort: Effort, seed: int) -> None:
        if not scenario.jobs:
            raise NotEnoughData("no_work_planned", "No fleet works in these months.")
        if not scenario.open_hours.any():
            raise NotEnoughData("workshop_closed", "The workshop is closed in all these months.")
        if scenario.jobs > _MOST_JOBS:
            message = f"{scenario.jobs:.0f} jobs are too many to simulate."
            raise NotEnoughData("too_many_jobs", message, jobs=round(scenario.jobs), most=_MOST_JOBS)
        self.scenario, self.effort, self.seed = scenario, effort, seed
        self._search = search = _Search(Outcomes(scenario, effort, seed))
        self.choice = search.choose(None)
        self._by_month = by_month = _by_month(search, self.choice.bays)
        self._peak = [month for group in scenario.like_months for month in group if by_month[month] == max(by_month)]
        self._cases = search.by_case(self._peak if len(set(by_month)) > 1 else None)
        self._unseen = self._unseen_bays()

    def plan(self, fleets: Sequence[int]) -> Plan:
        """As these fleets see it: one, or all together."""
        scenario, search, year, by_month, cases = self.scenario, self._search, self.choice, self._by_month, self._cases
        outcomes, today, busiest = search.outcomes, scenario.shop.bays, scenario.like_months[0]
        ample = outcomes.option(scenario.machines, fleets)
        busy = scenario.machines * (outcomes.option(scenario.machines, search.fleets, busiest).bay_use or 0)
        fewest = max(min(math.floor(busy), year.bays - 2), year.bays - _MOST_SHOWN_BELOW, 1)
        likely, staffed = [*cases, max(by_month), *(self._unseen or ())], _staffed(by_month)
        shown = sorted({*range(fewest, year.bays + 3), max(by_month), today or fewest, *(self._unseen or ())})
        outcomes.simulate(shown)
        return Plan(
            choice=Choice(year.bays, year.rule, None if ample.p_required_up is None else ample.meets_requirement),
            options=tuple(outcomes.option(bays, fleets) for bays in shown),
            months=tuple(outcomes.option(staffed, fleets, [month]) for month in range(len(by_month))),
            month_by_month=None if isinstance(staffed, int) else outcomes.option(staffed, fleets),
            peak_months=tuple(sorted(self._peak)),
            best_share=cases.count(max(by_month)) / len(cases),
            case_shares={bays: cases.count(bays) / len(cases) for bays in shown},
            unseen_bays=self._unseen,
            plausible_bays=(min(likely), max(likely)),
            saving=self.saving(staffed),
            peak_bay_use=outcomes.option(today, search.fleets, busiest).bay_use if today else None,
            best_p_required_up=ample.p_required_up,
        )

    def saving(self, bays: Staffed) -> Saving | None:
        today = self.scenario.shop.bays
        if not today:
            return None
        old, new = (self._search.outcomes.option(each, self._search.fleets) for each in (today, bays))
        cost = None if old.cost_per_year is None or new.cost_per_year is None else old.cost_per_year - new.cost_per_year
        return Saving(old.machine_hours_lost - new.machine_hours_lost, old.bay_hours - new.bay_hours, cost)

    def _unseen_bays(self) -> tuple[int, int] | None:
        scenario, peak = self.scenario, max(self._by_month)
        choices = [peak]
        for factor in set(scenario.bay_time_range) - {1}:
            changed = replace(scenario, demands=tuple(each.with_bay_time(factor) for each in scenario.demands))
            effort = replace(Effort.of(changed, _JOBS_FOR_A_RANGE, 0), budget=self.effort.budget)
            bays = (
                _Search(Outcomes(changed, effort, self.seed))
                .choose(self._peak if len(set(self._by_month)) > 1 else None)
                .bays
            )
            choices.append(min(bays, peak) if factor < 1 else max(bays, peak))
        return (min(choices), max(choices)) if len(set(choices)) > 1 else None


class _Search:
    """Starts from the formula's answers, and simulates outward from them until every choice is settled."""

    def __init__(self, outcomes: Outcomes) -> None:
        scenario = outcomes.scenario
        self.outcomes, self.fleets = outcomes, range(len(scenario.demands))
        guesses = {formula_bays(scenario, group, self.waived(None)) for group in scenario.like_months}
        self._tried: set[int] = set()
        wanted = {count for guess in guesses for count in range(max(guess - 1, 1), guess + 3)}
        outcomes.simulate(wanted | {1, scenario.shop.bays or 1, scenario.machines})
        while self._try(wanted):
            choices = [self.choose(months).bays for months in (None, *scenario.like_months)]
            wanted = set().union(*(around(bays, self._tried) for bays in choices))

    def choose(self, months: Sequence[int] | None, case: int | None = None) -> Choice:
        waived = self.waived(case)
        options = [self.outcomes.option(bays, self.fleets, months, case=case, waived=waived) for bays in self._tried]
        choice = recommend(options)
        # The requirement can be met, so when none of these meets it, more bays are needed.
        return Choice(max(self._tried), choice.rule, False) if choice.requirement_met is False else choice

    def by_case(self, months: Sequence[int] | None) -> list[int]:
        """Each plausible case's choice. Only the least and the greatest are settled, since they give the range."""
        while True:
            choices = [self.choose(months, case).bays for case in range(self.outcomes.effort.cases)]
            if not self._try(around(min(choices), self._tried) | around(max(choices), self._tried)):
                return choices

    def _try(self, bays: Collection[int]) -> bool:
        """Whether any was new. More bays than machines cannot be the answer."""
        new = {count for count in bays if count <= self.outcomes.scenario.machines} - self._tried
        self._tried |= new
        self.outcomes.simulate(new)
        return bool(new)

    def waived(self, case: int | None) -> list[int]:
        """The fleets whose requirement fails even with a bay for every machine."""
        scenario = self.outcomes.scenario
        asking = [fleet for fleet in self.fleets if scenario.demands[fleet].machines_required]
        return [f for f in asking if not self.outcomes.option(scenario.machines, [f], case=case).meets_requirement]


def _by_month(search: _Search, all_year: int) -> list[int]:
    """Each month is first judged alone. The plan is then simulated whole, so that a month inherits its backlog.

    Beside it goes a plan that gives up bays a month later. A month in which no fleet works keeps one bay.
    """
    outcomes, scenario = search.outcomes, search.outcomes.scenario
    steady, bays = [all_year] * len(scenario.open_hours), [1] * len(scenario.open_hours)
    for group in scenario.like_months:
        chosen = search.choose(group).bays
        for month in group:
            bays[month] = chosen
    cost = outcomes.option(all_year, search.fleets).cost_per_year

    def worth_it(costs: Iterable[float | None]) -> bool:
        return cost is None or sum(each or 0 for each in costs) < (1 - _WORTH_CHANGING) * cost

    if not worth_it(outcomes.option(count, search.fleets, [month]).cost_per_year for month, count in enumerate(bays)):
        return steady
    if len(set(bays)) == 1:
        return bays
    later = [max(count, bays[max(month - 1, 0)]) for month, count in enumerate(bays)]
    plans = [plan for plan in (bays, later) if len(set(plan)) > 1]
    outcomes.simulate(map(tuple, plans))
    options = [outcomes.option(tuple(plan), search.fleets, waived=search.waived(None)) for plan in plans]
    sound = [
        (option.cost_per_year or 0, place)
        for place, option in enumerate(options)
        if (option.p_required_up is None or option.meets_requirement) and worth_it([option.cost_per_year])
    ]
    return plans[min(sound)[1]] if sound else steady


def _staffed(by_month: Sequence[int]) -> Staffed:
    return tuple(by_month) if len(set(by_month)) > 1 else by_month[0]
