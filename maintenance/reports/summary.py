"""The one sentence with which a fleet's report opens, on the page and on the command line."""

from django.utils.translation import gettext as _

from maintenance.refits.messages import reason_text
from maintenance.reports.sections import Report, capacity


def headline(report: Report | None) -> str:
    """The recommendation in the active language, as plain text; or why there is none."""
    if report is None:
        return _("There is no recommendation yet, because this fleet's records have not been analysed.")
    section = report.get("capacity") or {}
    if section.get("status") != "ok":
        return _("There is no recommendation yet. %(reason)s") % {"reason": reason_text(section)}
    return capacity.headline(report)
