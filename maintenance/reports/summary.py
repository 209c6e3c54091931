"""A report in plain sentences: the one with which it opens, and what each analysis found."""

from django.utils.translation import gettext as _

from maintenance.refits.messages import reason_text
from maintenance.reports.sections import Report, capacity, installed


def headline(report: Report | None) -> str:
    """The recommendation in the active language, as plain text; or why there is none."""
    if report is None:
        return _("There is no recommendation yet, because this fleet's records have not been analysed.")
    section = report.get("capacity") or {}
    if section.get("status") != "ok":
        return _("There is no recommendation yet. %(reason)s") % {"reason": reason_text(section)}
    return capacity.headline(report)


def findings(name: str, report: Report) -> list[str]:
    """What one analysis found, as plain text; or why it found nothing."""
    if report[name]["status"] != "ok":
        return [reason_text(report[name])]
    return [sentence for sentence in installed()[name].findings(report) if sentence]
