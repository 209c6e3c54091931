from django.utils.translation import gettext as _

from maintenance.reports.sections import Report


def subsystem_name(row: Report) -> str:
    return row["subsystem"] or _("The whole machine")
