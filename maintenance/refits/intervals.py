"""The report of a table of hours between failures. With no dates it has no KPIs, forecast or capacity."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from maintenance.refits.messages import assumption
from maintenance.refits.sections.parts import part

if TYPE_CHECKING:
    from maintenance.refits.sections.hazards.subject import IntervalTable


def intervals_report(name: str, table: "IntervalTable") -> dict[str, Any]:
    # The statistics are slow to import, and `fleetcare --help` loads this module.
    from maintenance.refits.sections import hazards, reliability

    assumptions: list[dict[str, Any]] = []
    report = {"fleet": name, "as_of": None, "source": "intervals", "assumptions": assumptions, "kpis": None}

    def section(key: str, build: Callable[..., dict[str, Any]], *arguments: object) -> dict[str, Any]:
        stated: list[dict[str, Any]] = []
        result = part(
            build, *arguments, lambda code, **details: stated.append(assumption(code, **details)), section=key
        )
        if result["status"] == "ok":
            assumptions.extend(each for each in stated if each not in assumptions)
        return result

    fitted = section("reliability", reliability.from_intervals, table.machines, table.hours, table.failed)
    return report | {"reliability": fitted, "hazards": section("hazards", hazards.from_intervals, table, fitted)}
