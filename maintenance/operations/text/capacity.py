from django.utils.translation import gettext as _

from maintenance.operations.text.layout import paragraph, table
from maintenance.reports.sections import Report, capacity


def lines(report: Report) -> list[str]:
    shown = capacity.overview(report)
    notes = [_("These hours are the fleet's working hours, not clock hours."), *shown["remedies"]]
    return table(shown["options"]) + paragraph(" ".join(notes))
