"""How long repairs take."""

from django.utils.translation import gettext as _

from maintenance.analyses.reliability.page import fits, paper, samples
from maintenance.analyses.reliability.result.samples import RepairTimes
from maintenance.analyses.reliability.words.repairs import findings
from maintenance.localization.templatetags.quantities import number
from maintenance.refits.analysis import Variables
from maintenance.refits.report import Report
from maintenance.reports.components import Figure, Table


def section(found: RepairTimes, report: Report) -> Variables:
    across = _("Hours of repair")
    return {
        "repair_summary": " ".join(findings(found, report)),
        "repair_description": samples.description_table({_("Repair times"): found}),
        "repair_histogram": histogram(found),
        "repair_candidates": fits.candidates_table(found, _("Distributions of repair times")),
        "repair_groups": _groups(found),
        "repair_curve": fits.kaplan_meier_figure(found, _("Repair times and their fit"), across),
        "repair_probability": paper.distribution_plot(found, _("Probability plot of repair times"), across),
    }


def histogram(found: RepairTimes) -> Figure | None:
    return samples.histogram_figure(found, _("Histogram of repair times"), _("Hours of repair"))


def tables(found: RepairTimes, report: Report) -> list[Table | None]:
    figure = histogram(found)
    return [
        samples.description_table({_("Repair times"): found}),
        figure.table if figure else None,
        *fits_and_groups(found),
    ]


def fits_and_groups(found: RepairTimes) -> list[Table]:
    return [fits.candidates_table(found, _("Distributions of repair times")), *_groups(found)]


def _groups(found: RepairTimes) -> list[Table]:
    names = {
        "machine": _("Machine"),
        "model": _("Machine model"),
        "subsystem": _("Subsystem"),
        "severity": _("Severity"),
    }
    severities = {"minor": _("Minor repairs"), "major": _("Major repairs")}
    headers = [_("Repairs"), _("Mean (h)"), _("Standard deviation (h)"), _("Median (h)"), _("Longest (h)")]
    return [
        Table(
            _("Repair times: %(column)s") % {"column": names.get(column, column)},
            [names.get(column, column), *headers],
            [
                [
                    (severities.get(label) if column == "severity" else label) or _("None recorded"),
                    *map(number, (each.count, each.mean, each.sd, each.median, each.maximum)),
                ]
                for label, each in groups.items()
            ],
        )
        for column, groups in (found.groups or {}).items()
    ]
