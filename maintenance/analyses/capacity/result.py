"""The result of planning a workshop, for each of its fleets and as a whole."""

from datetime import date
from typing import Literal

from pydantic import Field

from analytics.workshop import Rule, Scenario
from maintenance.refits.types import Assumption, Json, Number, Part, Refusal, Result, Section, optional

RepairBasis = Literal["repair_time", "downtime_less_waiting", "downtime"]


class Outcome(Result):
    bays: int
    machines_down: Number = Field(description="Waiting or in a bay: the mean over working time.")
    machine_hours_lost: float = Field(description="The same, times the working hours.")
    mean_downtime_hours: Number = Field(description="Clock hours from a failure to the return, as in the KPIs.")
    mean_lost_hours: Number = Field(description="The working hours among those.")
    mean_wait_hours: Number = Field(description="Open hours waiting for a free bay, of a repair that needs one.")
    mean_repair_hours: Number
    bay_use: Number = Field(description="The share of open hours in which a bay is taken.")
    p_required_up: Number = Field(
        description="The share of the peak month's working time with the required machines up."
    )


class Saving(Result):
    """A year, against today's. Negative is a rise."""

    machine_hours: float
    bay_hours: float
    cost: Number


class YearOption(Outcome):
    """What a number of bays gives in the next twelve months."""

    cost_per_year: Number = Field(description="Bays for each open hour, plus downtime for each working hour.")
    repairs_per_shift: float
    saving: Saving | None = optional("Against today's bays.")
    best_share: Number = optional("The share of plausible cases that choose it for the busiest months.")


class MonthOption(Outcome):
    """One month, with the bays that are advised for it."""

    start: date
    working: bool
    failures_per_working_hour: Number = Field(description="Of one machine. Null for a whole workshop.")
    cost: Number


class Staffing(Result):
    current_bays: int | None
    recommended_bays: int = Field(description="The one number for the whole year.")
    repairs_per_shift: float = Field(description="The same, as repairs in 8 open hours.")
    rule: Rule = Field(description="What chose it.")
    machines: int = Field(description="In service.")
    confidence: float = Field(description="The share of working time for which the required machines must be up.")
    requirement_met: bool | None = Field(description="Whether any number of bays meets it.")
    peak_bays: int = Field(description="The most in `months`. It can exceed the bays that are paid for all year.")
    best_share: float = Field(description="The share of plausible cases that choose `peak_bays`.")
    plausible_bays: tuple[int, int] = Field(description="The fewest and the most that they choose, and `unseen_bays`.")
    saving: Saving | None
    overloaded: bool = Field(description="Today's bays are taken 85% of the time in the busiest month.")
    peak_bay_use: Number
    simulated_years: int
    options: list[YearOption] = Field(
        description="From the fewest bays worth considering to two above the recommendation, with today's and the peak."
    )
    months: list[MonthOption]
    month_by_month: YearOption | None = optional("The year of `months`, where their bays differ. `bays` is the most.")
    unseen_bays: tuple[int, int] | None = optional(
        "The fewest and the most bays, where the records do not show how much of the downtime is work."
    )

    def option(self, bays: int | None) -> YearOption | None:
        return next((option for option in self.options if option.bays == bays), None)


class Shortfall(Result):
    """Where no number of bays meets the requirement: two remedies, each enough alone."""

    best_p_required_up: float
    spare_machines: int | None
    shop_hours_per_day: int | None


class FleetStaffing(Staffing):
    machines_required: int | None
    shortfall: Shortfall | None
    working_hours: float = Field(description="The fleet's, in the twelve months.")


class Lever(Result):
    lever: Literal["bay", "hours", "days", "spare", "faster", "parts"]
    amount: int | float = Field(
        description="Bays, hours a day, days a week, machines, or the share cut from repairs or from waits for parts."
    )
    machine_hours_saved: float
    p_required_up: Number
    cost_saved: Number = Field(description="Before the price of a spare or of faster work.")
    downtime_cost_saved: Number = None
    price_a_year: Number = None
    net_saving: Number = Field(None, description="The downtime cost saved, less the price. Null without a price.")
    break_even_price: Number = Field(
        None, description="For a bay or longer hours, the price of one bay for one hour. For the others, of a year."
    )


class LeverRows(Result):
    bays: int = Field(description="Those started from.")
    rows: list[Lever] = Field(description="Those that pay, best first; then those with no price; then those that lose.")
    parts: list[str] = Field([], description="Those that the lever `parts` keeps. With none, it ends every such wait.")


class ReplayedMonth(Result):
    start: date
    recorded_hours: float
    simulated_hours: float


class Replay(Part):
    """The working hours lost in the past year, recorded and simulated at today's bays."""

    recorded_hours: float
    simulated_hours: float
    low: float = Field(description="With `high`, it holds 95% of the simulated years.")
    high: float
    agrees: bool
    months: list[ReplayedMonth]


class TextbookQueue(Result):
    bays: int
    stable: bool
    utilisation: float
    machines_down: Number
    machines_waiting: Number
    mean_downtime_hours: Number
    mean_wait_hours: Number


class Textbook(Result):
    """The whole shop's busiest month in the formulas, in working hours. They know nothing of opening hours."""

    arrivals_per_hour: float
    repairs_per_hour: float
    mm1: TextbookQueue
    mm1_pooled: TextbookQueue = Field(description="The bays as one fast server.")
    mmc: TextbookQueue
    finite_source: TextbookQueue


class SimulationInputs(Result):
    """All that a what-if needs to simulate again."""

    scenario: Scenario
    fleet: int
    seed: int


class Capacity(FleetStaffing, Section):
    """How many bays to staff. Bays, costs, bay use and `saving` are the whole workshop's; the rest is this fleet's."""

    key = "capacity"

    model: Literal["simulation"] = "simulation"
    workshop: str | None
    shared_with: list[str] = Field(description="The workshop's other fleets in the simulation.")
    rate_source: Literal["forecast", "past_rate"]
    repair_basis: RepairBasis = Field(description="What most job lengths rest on.")
    levers: LeverRows
    replay: Replay | Refusal
    textbook: Textbook
    inputs: SimulationInputs

    @property
    def doubted(self) -> bool:
        return bool(self.replay and not self.replay.agrees)


class FleetInWorkshop(Result):
    fleet: str
    machines: int
    machines_required: int | None
    requirement_met: bool | None
    recommended: YearOption | None = Field(description="Its own figures at the recommended bays.")
    replay: Replay | Refusal


class WorkshopCapacity(Staffing, Part):
    """A whole workshop's plan. Machines and hours are summed over its fleets; `p_required_up` is the worst one's."""

    repair_basis: RepairBasis
    fleets: list[FleetInWorkshop]
    textbook: Textbook
    assumptions: list[Assumption]

    @property
    def doubted(self) -> bool:
        return any(each.replay and not each.replay.agrees for each in self.fleets)


class FleetPlan(Result):
    section: Capacity | Refusal
    assumptions: list[Assumption] = []


class WorkshopPlan(Result):
    whole: WorkshopCapacity | Refusal
    fleets: dict[str, FleetPlan]

    @staticmethod
    def whole_of(stored: Json) -> WorkshopCapacity | Refusal:
        """Without reading each fleet's part."""
        whole = stored["whole"]
        return WorkshopCapacity.read(whole) if whole["status"] == "ok" else Refusal.read(whole)
