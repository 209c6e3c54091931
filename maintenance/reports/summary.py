"""A report in plain sentences: the one with which it opens, and what each analysis found."""

from django.utils.translation import gettext as _

from maintenance.refits.analysis import Analysis, S
from maintenance.refits.messages import reason_text
from maintenance.refits.report import Report
from maintenance.refits.types import Refusal


def headline(report: Report | None) -> str:
    """The recommendation in the active language, as plain text; or why there is none."""
    if report is None:
        return _("There is no recommendation yet, because this fleet's records have not been analysed.")
    refusal = None
    for each in report.analyses:
        if each.recommend:
            if section := report.section(each.result):
                return each.recommend(section, report)[0]
            refusal = section
    return _("There is no recommendation yet. %(reason)s") % {"reason": reason_text(refusal)}


def findings(analysis: Analysis[S], report: Report) -> list[str]:
    """What one analysis found, as plain text; or why it found nothing."""
    section = report.section(analysis.result)
    if section is None or isinstance(section, Refusal):
        return [reason_text(section)]
    return [sentence for sentence in analysis.findings(section, report) if sentence]
