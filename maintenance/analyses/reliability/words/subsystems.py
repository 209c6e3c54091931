"""Which subsystems cost the most, and what to expect of them."""

from collections.abc import Callable
from dataclasses import dataclass

from django.utils.translation import gettext as _

from maintenance.analyses.reliability.result.subsystems import SubsystemFigures, SubsystemRow, Subsystems
from maintenance.localization.display import own_direction
from maintenance.localization.templatetags.quantities import about, hours, number, percent
from maintenance.refits.types import Number
from maintenance.reports.components import as_orders, listed, money

_MOST_NAMED = 3


@dataclass(frozen=True)
class Pareto:
    key: str
    title: str
    axis: str
    amounts: list[tuple[str, float]]  # The greatest first, and last those of no named subsystem.
    sentence: str


def paretos(subsystems: Subsystems) -> list[Pareto]:
    """By downtime, failures and cost, of which the first and last may not have been recorded."""

    def ranked(
        key: str, amount: Callable[[SubsystemFigures], Number], shown: Callable[[float], str], *texts: str
    ) -> Pareto | None:
        title, axis, sentence = texts
        named = [(row.subsystem, value) for row in subsystems.rows if (value := amount(row) or 0) > 0]
        named.sort(key=lambda row: -row[1])
        if not named:
            return None
        amounts = named + [(row.subsystem, value) for row in rest(subsystems) if (value := amount(row) or 0) > 0]
        leading = named[: min(_MOST_NAMED, max(1, len(named) - 1))]
        names = listed([f"{own_direction(name)} ({shown(value)})" for name, value in leading])
        share = sum(value for _name, value in leading) / sum(value for _name, value in amounts)
        return Pareto(key, title, axis, amounts, sentence % {"names": names, "share": percent(share)})

    found = (
        ranked(
            "downtime",
            lambda row: row.downtime_hours,
            hours,
            _("Downtime by subsystem"),
            _("Hours down"),
            _("Most downtime: %(names)s. That is %(share)s of all downtime from failures."),
        ),
        ranked(
            "failures",
            lambda row: row.failures,
            number,
            _("Failures by subsystem"),
            as_orders(_("Failures")),
            _("Most orders for failures: %(names)s. That is %(share)s of them all."),
        ),
        ranked(
            "cost",
            lambda row: row.cost,
            money,
            _("Repair cost by subsystem"),
            _("Cost in today's money") if subsystems.in_todays_money else _("Cost"),
            _("Highest cost: %(names)s. That is %(share)s of all repair cost."),
        ),
    )
    return [pareto for pareto in found if pareto]


def rest(subsystems: Subsystems) -> list[SubsystemRow]:
    return [SubsystemRow.of(subsystems.rest, subsystem=_("Others, or none recorded"))] if subsystems.rest else []


def season_sentence(subsystems: Subsystems) -> str:
    if not (season := subsystems.season):
        return ""
    return _(
        "At the past pace, a year of %(hours)s operating hours for the whole fleet brings about %(expected)s failures, "
        "very likely between %(low)s and %(high)s. To plan, use the forecast, which allows for the hours to come."
    ) % {"hours": about(subsystems.season_hours), **{name: about(value) for name, value in season}}
