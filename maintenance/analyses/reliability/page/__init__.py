"""The tables and charts of the Reliability tab."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from maintenance.analyses.reliability.page import curves, fits, paper, ranking, repairs, samples, subsystems
from maintenance.analyses.reliability.page.tiles import fleet_tiles
from maintenance.analyses.reliability.result import Reliability
from maintenance.analyses.reliability.result.fits import MachineRow
from maintenance.analyses.reliability.result.samples import Distributions
from maintenance.analyses.reliability.result.subsystems import Subsystems
from maintenance.analyses.reliability.words.fit import restoration, route_steps, summary
from maintenance.analyses.reliability.words.machines import machines_sentence
from maintenance.analyses.reliability.words.subsystems import paretos, season_sentence
from maintenance.refits.analysis import Variables
from maintenance.refits.report import Report
from maintenance.reports.components import Figure, Table

_FIRST_MACHINES = 10
_MOST_PRINTED = 30


def overview(found: Reliability, report: Report) -> Variables:
    return {"summary": summary(found, report), "curve": curves.reliability_figure(found)}


def section(found: Reliability, report: Report) -> Variables:
    """A value is None where its part of the section has no result."""
    lasting, repair, times = found.k_of_n, found.imperfect_repair, found.distributions
    between = _("Operating hours between failures")
    shown: Variables = {
        **overview(found, report),
        "tiles": fleet_tiles(found),
        **(_subsystems(found.subsystems) if found.subsystems else {}),
        **(_machines(report, found.machines.rows) if found.machines else {}),
        "cumulative": found.mean_cumulative and curves.cumulative_figure(found.mean_cumulative),
        "lasting": lasting and curves.lasting_figure(lasting),
        "few_failures": lasting and curves.few_failures_table(lasting),
        "restoration": restoration(found),
        "kijima": repair and fits.restoration_table(repair),
        "steps": route_steps(found),
        "tests": fits.tests_table(found),
        "parameters": fits.parameters_table(found),
        "hazard": curves.hazard_figure(found),
        "successive": found.successive and curves.successive_figure(found.successive, found.tests.correlation),
        "candidates": times and fits.candidates_table(times, _("Distributions of times between failures")),
        "kaplan_meier": times and fits.kaplan_meier_figure(times, _("Times between failures and their fit"), between),
        "probability": times
        and paper.distribution_plot(times, _("Probability plot of times between failures"), between),
        "description": times and samples.description_table({_("Times between failures"): times}),
        "histogram": times and _histogram(times),
        "severities": found.severities and subsystems.severities_table(found.severities),
        "by_model": found.models and ranking.models_figure(found.models),
        "by_age": found.age_groups and ranking.ages_figure(found.age_groups),
        **(repairs.section(found.repair_times, report) if found.repair_times else {}),
    }
    return {name: value or None for name, value in shown.items()}


def tables(found: Reliability, report: Report) -> Iterator[Table | None]:
    sampled = {_("Times between failures"): found.distributions, _("Repair times"): found.repair_times}
    yield samples.description_table({name: sample for name, sample in sampled.items() if sample})
    for figure in (
        found.distributions and _histogram(found.distributions),
        found.repair_times and repairs.histogram(found.repair_times),
    ):
        yield figure.table if figure else None
    if report.source:  # It has no pages to turn to.
        yield from _groups(found, report)


def _groups(found: Reliability, report: Report) -> Iterator[Table]:
    yield from (fits.tests_table(found), fits.parameters_table(found))
    if found.distributions:
        yield fits.candidates_table(found.distributions, _("Distributions of times between failures"))
    if found.machines and len(rows := found.machines.rows) > 1:
        yield ranking.machines_table(report, rows[:_MOST_PRINTED], _("Machines, most frequent failures first"))
    if found.models:
        yield ranking.models_figure(found.models).table
    if found.age_groups:
        yield ranking.ages_figure(found.age_groups).table
    if found.severities:
        yield subsystems.severities_table(found.severities)
    if found.subsystems:
        yield from (subsystems.outlook_table(found.subsystems), subsystems.weibulls_table(found.subsystems))
    if found.repair_times:
        yield from repairs.fits_and_groups(found.repair_times)


def _histogram(times: Distributions) -> Figure | None:
    return samples.histogram_figure(
        times, _("Histogram of times between failures"), _("Operating hours between failures")
    )


def _subsystems(found: Subsystems) -> Variables:
    figures = map(subsystems.pareto_figure, paretos(found))
    return {
        **dict(zip(("pareto", "second_pareto", "third_pareto"), figures, strict=False)),
        "season": season_sentence(found),
        "outlook": subsystems.outlook_table(found),
        "weibulls": subsystems.weibulls_table(found),
        "subsystems_plot": paper.subsystems_plot(found),
        "series": found.series and subsystems.series_figure(found.series),
    }


def _machines(report: Report, rows: list[MachineRow]) -> Variables:
    first, more = rows[:_FIRST_MACHINES], rows[_FIRST_MACHINES:]
    return {
        "machines_sentence": machines_sentence(rows, report),
        "machines": ranking.machines_table(report, first, _("Machines, most frequent failures first")),
        "more_machines": more and ranking.machines_table(report, more, _("The other machines")),
    }
