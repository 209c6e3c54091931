"""M/M/1 and M/M/c, in which failures keep arriving however many machines are down."""

from dataclasses import dataclass

from analytics.workshop.checks import check_rates, whole_number
from analytics.workshop.finite import finite_source
from analytics.workshop.scenario import Scenario


@dataclass(frozen=True)
class OpenQueue:
    """Long-run means, in the time unit of the rates. A queue that grows without end has none."""

    bays: int
    utilisation: float
    machines_down: float | None = None
    machines_waiting: float | None = None
    mean_downtime: float | None = None
    mean_wait: float | None = None

    @property
    def stable(self) -> bool:
        return self.utilisation < 1


def mm1(arrival_rate: float, repair_rate: float) -> OpenQueue:
    """One bay: W = 1/(μ − λ), Wq = ρW, L = λW. The arrival rate is the whole fleet's, not one machine's."""
    return mmc(arrival_rate, repair_rate, bays=1)


def mmc(arrival_rate: float, repair_rate: float, bays: int) -> OpenQueue:
    """Wq = C/(cμ − λ), with Erlang's C from the recurrence for his B, which cannot overflow."""
    check_rates(arrival_rate, repair_rate)
    bays = whole_number("bays", bays)
    load = arrival_rate / repair_rate
    utilisation = load / bays
    if utilisation >= 1:
        return OpenQueue(bays, utilisation)
    erlang_b = 1.0
    for count in range(1, bays + 1):
        erlang_b = load * erlang_b / (count + load * erlang_b)
    erlang_c = erlang_b / (1 - utilisation * (1 - erlang_b))
    wait = erlang_c / (bays * repair_rate * (1 - utilisation))
    downtime = wait + 1 / repair_rate
    return OpenQueue(bays, utilisation, arrival_rate * downtime, arrival_rate * wait, downtime, wait)


def busiest_month(scenario: Scenario) -> tuple[int, float, float]:
    """What the formulas take of a shop: the machines at work, their bay jobs an hour, and a bay's jobs an hour."""
    month = scenario.like_months[0][0]
    active = [demand for demand, hours in zip(scenario.demands, scenario.working_hours, strict=True) if hours[month]]
    arrivals = sum(demand.size * demand.bay_rates[month] for demand in active)
    load = sum(demand.size * demand.loads[month] for demand in active)
    return sum(demand.size for demand in active), arrivals, arrivals / load


def finite_queue(machines: int, arrival_rate: float, repair_rate: float, bays: int) -> OpenQueue:
    """M/M/c/N/N in the same terms. The arrival rate is that of all the machines while none is down."""
    queue = finite_source(machines, bays, arrival_rate / machines, repair_rate)
    utilisation, waiting = queue.throughput / repair_rate / bays, queue.throughput * queue.mean_wait
    return OpenQueue(bays, utilisation, queue.machines_down, waiting, queue.mean_downtime, queue.mean_wait)
