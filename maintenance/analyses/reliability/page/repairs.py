"""How long repairs take."""

from django.utils.translation import gettext as _

from maintenance.analyses.reliability.page import fits, paper, samples
from maintenance.analyses.reliability.result.samples import RepairTimes
from maintenance.refits.analysis import Variables
from maintenance.refits.report import Report
from maintenance.reports.components import Figure


def section(found: RepairTimes, report: Report) -> Variables:
    across = _("Hours of repair")
    return {
        "repair_description": samples.description_table({_("Repair times"): found}),
        "repair_histogram": histogram(found),
        "repair_candidates": fits.candidates_table(found, _("Distributions of repair times")),
        "repair_curve": fits.kaplan_meier_figure(found, _("Repair times and their fit"), across),
        "repair_probability": paper.distribution_plot(found, _("Probability plot of repair times"), across),
    }


def histogram(found: RepairTimes) -> Figure | None:
    return samples.histogram_figure(found, _("Histogram of repair times"), _("Hours of repair"))
