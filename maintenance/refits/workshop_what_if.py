"""The workshop simulated again with other settings. It reads only the stored report, and fits nothing."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from analytics.errors import NotEnoughData
from maintenance.localization.templatetags.quantities import about
from maintenance.records import writing
from maintenance.records.models import Fleet, Workshop
from maintenance.refits.messages import reason_text
from maintenance.refits.plain import plain

LIMITS = {
    "bays": (1, 1000),
    "hours_per_day": (0.1, 24),
    "machines": (1, 1000),
    "machines_required": (0, 1000),
    "bay_cost_per_hour": (0, 10**12),
    "downtime_cost_per_hour": (0, 10**12),
}
MOST_JOBS_A_YEAR = 50_000
_MOST_WORK = 50_000_000  # A few seconds.

_OF_WORKSHOP = ("bays", "hours_per_day", "bay_cost_per_hour")
_OF_FLEET = ("machines_required", "downtime_cost_per_hour")


class Declined(ValueError):
    """Its text is for the user."""


def settings_of(report: Mapping[str, Any] | None) -> dict[str, Any] | None:
    """The report's value for each name in LIMITS, or None if it has no recommendation to start from."""
    inputs = (report or {}).get("capacity", {}).get("inputs")
    if inputs is None:
        return None
    shop, demand = inputs["scenario"]["shop"], inputs["scenario"]["demands"][inputs["fleet"]]
    known = shop["calendar"] | shop | demand
    return {name: known[name] for name in LIMITS}


def what_if(report: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The recommendation with `changes`, which the caller has held to LIMITS. `option` is for the bays asked about."""
    # Not at the top, so that the web process starts without the statistics.
    from analytics import workshop
    from maintenance.refits.sections.capacity.answer import answer

    capacity = report["capacity"]
    fleet, seed = capacity["inputs"]["fleet"], capacity["inputs"]["seed"]
    given = {name: value if isinstance(value, int) else float(value) for name, value in changes.items()}
    settings: dict[str, Any] = (settings_of(report) or {}) | given
    scenario = workshop.Scenario.from_plain(capacity["inputs"]["scenario"]).with_fleet(
        fleet,
        machines=settings["machines"],
        machines_required=settings["machines_required"] or None,
        downtime_cost_per_hour=settings["downtime_cost_per_hour"],
    )
    shop = replace(scenario.shop, bays=settings["bays"], bay_cost_per_hour=settings["bay_cost_per_hour"])
    scenario = replace(scenario, shop=shop).with_opening(hours_per_day=settings["hours_per_day"])
    if scenario.jobs > MOST_JOBS_A_YEAR:
        sentence = _(
            "That is about %(jobs)s jobs a year, and a what-if can take %(most)s. Try fewer machines, or change the "
            "settings themselves and let the refit work it out."
        )
        raise Declined(sentence % {"jobs": about(scenario.jobs, 3), "most": about(MOST_JOBS_A_YEAR)})
    starts = [month["start"] for month in capacity["months"]]
    effort = replace(workshop.Effort.of(scenario, most_jobs=0), budget=workshop.Budget(_MOST_WORK))
    try:
        result = plain(answer(scenario, fleet, starts, effort, seed))
    except NotEnoughData as lack:
        raise Declined(reason_text({"reason": lack.reason})) from None
    bays = settings["bays"] or result["recommended_bays"]
    return {"settings": settings, "option": next(each for each in result["options"] if each["bays"] == bays), **result}


def save(fleet: Fleet, changes: Mapping[str, Any]) -> bool:
    """Stores those that are settings, under the usual rules, and says whether there were any."""
    of_shop, of_fleet = (
        {name: changes[name] for name in names if name in changes} for names in (_OF_WORKSHOP, _OF_FLEET)
    )
    with writing.batch():
        if of_shop:
            shop = fleet.workshop or Workshop(code=fleet.code)
            writing.save(_with(shop, of_shop))
            of_fleet |= {} if fleet.workshop_id else {"workshop": shop}
        if of_fleet:
            writing.save(_with(fleet, of_fleet))
    return bool(of_shop or of_fleet)


def _with(record: Fleet | Workshop, values: Mapping[str, Any]) -> Fleet | Workshop:
    for name, value in values.items():
        setattr(record, name, value)
    return record
