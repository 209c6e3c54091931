"""The failure rates of a survey, group by group."""

from collections.abc import Mapping

from django.utils.translation import gettext as _

from maintenance.analyses.reliability.page.ranking import age_names
from maintenance.analyses.reliability.result.survey import GroupRate, SurveyRates
from maintenance.localization.templatetags.quantities import number
from maintenance.refits.analysis import Variables
from maintenance.refits.report import Report
from maintenance.reports.components import Table, between, term

_MOST_MACHINES = 10


def findings(found: SurveyRates, report: Report) -> list[str]:
    return [_("Each rate is a group's failures divided by its hours. Groups may differ in age and in other ways too.")]


def section(found: SurveyRates, report: Report) -> Variables:
    return {"note": findings(found, report)[0], "tables": tables(found, report)}


def tables(found: SurveyRates, report: Report) -> list[Table]:
    strategies = {"corrective": _("Corrective"), "preventive": _("Preventive")}
    shown = [
        _table(_("Failure rate: %(column)s") % {"column": name}, rows, strategies)
        for name, rows in found.columns.items()
    ]
    if found.age_bounds_hours:
        shown.append(_table(_("Failure rate by age group"), found.age_groups, age_names(found.age_bounds_hours)))
    return [*shown, _table(_("The machines with the highest rates"), found.machines[:_MOST_MACHINES], {})]


def _table(caption: str, rows: list[GroupRate], names: Mapping[str, str]) -> Table:
    cells = [
        [
            names.get(row.group, row.group) or _("None recorded"),
            *map(number, (row.machines, row.failures, row.operating_hours, row.rate_per_hour, row.mtbf_hours)),
            between(row.mtbf_interval),
        ]
        for row in rows
    ]
    headers = [_("Group"), _("Machines"), _("Failures"), _("Operating hours"), _("Failures an operating hour")]
    return Table(caption, [*headers, term("mtbf", _("MTBF (h)")), term("interval")], cells)
