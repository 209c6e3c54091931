"""How long machines run between failures."""

from collections.abc import Callable
from typing import Any

from django.urls import path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from maintenance.reports.sections import Report
from maintenance.reports.sections.reliability import curves, fits, machine, paper, ranking, subsystems, wording
from maintenance.reports.sections.reliability.names import ok
from maintenance.reports.tabs import tab_route

TITLE = _("Reliability")
TERMS = {
    "aicc": (_("AICc"), _("How well a model fits, with a penalty for each parameter. Lower is better.")),
    "ks": (_("K-S distance"), _("The greatest gap between the fitted curve and the records. Lower is better.")),
    "scale": (_("Scale (h)"), _("The operating hours by which 63 of 100 machines have failed again.")),
    "shape": (_("Shape"), _("Above 1, failures grow likelier with the hours since a repair; below 1, less likely.")),
}
urlpatterns = [tab_route("reliability"), path("machines/<record_code:machine>/", machine.page, name="machine")]

_FIRST_MACHINES = 10


def overview(report: Report) -> dict[str, Any]:
    section = report["reliability"]
    return {"summary": wording.summary(report), "curve": curves.reliability_figure(section)}


def context(report: Report) -> dict[str, Any]:
    """A value is None where its part of the section has no result."""
    section = report["reliability"]

    def shown(name: str, show: Callable[..., Any], *more: str) -> Any:
        return show(section[name], *more) if ok(section.get(name)) else None

    between, repair = gettext("Operating hours between failures"), gettext("Hours of repair")
    return {
        **overview(report),
        "tiles": wording.tiles(section),
        **(shown("subsystems", _subsystems) or {}),
        **(shown("machines", lambda machines: _machines(report, machines["rows"])) or {}),
        "cumulative": shown("mean_cumulative", lambda _part: curves.cumulative_figure(section)),
        "lasting": shown("k_of_n", curves.lasting_figure),
        "few_failures": shown("k_of_n", curves.few_failures_table),
        "restoration": shown("imperfect_repair", wording.restoration),
        "kijima": shown("imperfect_repair", fits.restoration_table),
        "steps": wording.route_steps(section),
        "tests": fits.tests_table(section),
        "parameters": fits.parameters_table(section),
        "hazard": curves.hazard_figure(section),
        "successive": shown("successive", lambda _part: curves.successive_figure(section)),
        "candidates": shown("distributions", fits.candidates_table, gettext("Distributions of times between failures")),
        "kaplan_meier": shown(
            "distributions", fits.kaplan_meier_figure, gettext("Times between failures and their fit"), between
        ),
        "probability": shown(
            "distributions", paper.distribution_plot, gettext("Probability plot of times between failures"), between
        ),
        "by_model": shown("models", ranking.models_figure),
        "by_age": shown("age_groups", ranking.ages_figure),
        "repair_candidates": shown("repair_times", fits.candidates_table, gettext("Distributions of repair times")),
        "repair_curve": shown("repair_times", fits.kaplan_meier_figure, gettext("Repair times and their fit"), repair),
        "repair_probability": shown(
            "repair_times", paper.distribution_plot, gettext("Probability plot of repair times"), repair
        ),
    }


def findings(report: Report) -> list[str]:
    section = report["reliability"]
    said = [wording.summary(report), curves.reliability_figure(section).sentence]
    if ok(part := section.get("subsystems")):
        said += [figure.sentence for figure in subsystems.paretos(part)[:1]]
    if ok(part := section.get("machines")):
        said.append(ranking.machines_sentence(part["rows"]))
    if ok(part := section.get("imperfect_repair")):
        said.append(wording.restoration(part))
    return [*said, " ".join(wording.route_steps(section))]


def _subsystems(part: Report) -> dict[str, Any]:
    return dict(zip(("pareto", "second_pareto", "third_pareto"), subsystems.paretos(part), strict=False)) | {
        "season": subsystems.season_sentence(part),
        "outlook": subsystems.outlook_table(part),
        "weibulls": subsystems.weibulls_table(part),
        "subsystems_plot": paper.subsystems_plot(part),
        "series": subsystems.series_figure(part["series"]) if ok(part["series"]) else None,
    }


def _machines(report: Report, rows: list[Report]) -> dict[str, Any]:
    first, more = rows[:_FIRST_MACHINES], rows[_FIRST_MACHINES:]
    return {
        "machines_sentence": ranking.machines_sentence(rows),
        "machines": ranking.machines_table(report, first, gettext("Machines, most frequent failures first")),
        "more_machines": ranking.machines_table(report, more, gettext("The other machines")) if more else None,
    }
