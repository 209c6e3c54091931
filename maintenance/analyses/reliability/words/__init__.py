"""What the reliability analysis found, in sentences."""

from collections.abc import Iterator

from django.utils.translation import gettext_lazy as _

from maintenance.analyses.reliability.result import Reliability
from maintenance.analyses.reliability.words.fit import median_sentence, restoration, route_steps, summary
from maintenance.analyses.reliability.words.machines import machines_sentence
from maintenance.analyses.reliability.words.subsystems import paretos
from maintenance.refits.analysis import Terms
from maintenance.refits.report import Report

TERMS: Terms = {
    "aicc": (_("AICc"), _("How well a model fits, with a penalty for each parameter. Lower is better.")),
    "ks": (_("K-S distance"), _("The greatest gap between the fitted curve and the records. Lower is better.")),
    "mtbf_by_stoppages": (
        _("Time between failures (stoppages)"),
        _("Operating hours divided by stoppages. Orders at one time, or during one stop, are one stoppage."),
    ),
    "scale": (_("Scale (h)"), _("The operating hours by which 63 of 100 machines have failed again.")),
    "shape": (_("Shape"), _("Above 1, failures grow likelier with the hours since a repair; below 1, less likely.")),
}


def findings(section: Reliability, report: Report) -> Iterator[str]:
    yield summary(section, report)
    yield median_sentence(section)
    if section.subsystems:
        yield paretos(section.subsystems)[0].sentence
    if section.machines:
        yield machines_sentence(section.machines.rows, report)
    yield restoration(section)
    yield " ".join(route_steps(section))
