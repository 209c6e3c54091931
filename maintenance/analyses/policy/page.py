"""The tables of the Policies tab."""

from django.utils.translation import gettext as _

from maintenance.analyses.policy.result import Policy, Replacements, ServiceIntervals, Spares
from maintenance.analyses.policy.words.replacement import replacement_advice, replacement_sentence
from maintenance.analyses.policy.words.service import WORTH_IT, service_advice, service_sentence, subsystem_name
from maintenance.analyses.policy.words.spares import spares_sentence
from maintenance.localization.templatetags.quantities import fixed, number
from maintenance.refits.analysis import Variables
from maintenance.refits.messages import assumption_text
from maintenance.refits.report import Report
from maintenance.reports.components import Table, as_stoppages, between, money, term

_ABOUT_PRICES = ("todays_money", "price_index_falls_short", "inflation_from_costs", "purchase_dated_from_hours")


def section(found: Policy, report: Report) -> Variables:
    spares, services, ages = found.spares, found.service_intervals, found.replacement
    return {
        "parts": {
            _("Spares to stock"): spares and {"sentence": spares_sentence(spares), "table": _spares_table(spares)},
            _("Service intervals"): services
            and {"sentence": service_sentence(services), "table": _service_table(services)},
            _("Replacement ages"): ages and {"sentence": replacement_sentence(ages), "table": _replacement_table(ages)},
        },
        "prices": [assumption_text(each) for each in report.assumptions if each.code in _ABOUT_PRICES],
    }


def _spares_table(part: Spares) -> Table:
    rows = [[subsystem_name(row), number(row.expected, 2), number(row.stock)] for row in part.rows]
    return Table(_("Spares to stock"), [_("Subsystem"), as_stoppages(_("Failures to expect")), term("spares")], rows)


def _service_table(part: ServiceIntervals) -> Table:
    rows = part.rows
    return Table(
        _("Service intervals"),
        [_("Subsystem"), _("Advice"), term("failures_used"), term("wear_out"), term("interval")],
        [
            [
                subsystem_name(row),
                service_advice(row, part.failures_needed),
                number(row.failures),
                fixed(row.shape),
                between(row.shape_interval, fixed),
            ]
            for row in rows
        ],
        marked=[place for place, row in enumerate(rows) if row.verdict in WORTH_IT],
        text_columns=(0, 1),
    )


def _replacement_table(part: Replacements) -> Table:
    rows = sorted(part.rows, key=lambda row: -row.age_hours / (row.replace_at_hours or float("inf")))
    cost = _("Cost in today's money") if any(row.cost_today for row in rows) else _("Recorded cost")
    return Table(
        _("Replacement ages"),
        [_("Machine"), _("Advice"), _("Age (h)"), cost, term("cost_exponent")],
        [
            [
                row.machine,
                replacement_advice(row),
                number(row.age_hours),
                money(row.cost_today or row.recorded_cost or None),
                fixed(row.exponent),
            ]
            for row in rows
        ],
        marked=[place for place, row in enumerate(rows) if row.verdict == "replace_now"],
        text_columns=(0, 1),
    )
