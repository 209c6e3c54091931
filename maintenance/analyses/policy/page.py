"""The tables of the Policies tab."""

from django.utils.translation import gettext as _

from maintenance.analyses.policy.result import PartsToKeep, Policy, Replacements, ServiceIntervals, Spares
from maintenance.analyses.policy.words.replacement import replacement_advice, replacement_sentence
from maintenance.analyses.policy.words.service import (
    WORTH_IT,
    service_advice,
    service_notes,
    service_sentence,
    subsystem_name,
)
from maintenance.analyses.policy.words.shelf import (
    lead_time,
    part_name,
    shelf_notes,
    shelf_reason,
    shelf_sentence,
    to_add,
)
from maintenance.analyses.policy.words.spares import repairs_sentence
from maintenance.localization.templatetags.quantities import fixed, number, percent
from maintenance.refits.analysis import Variables
from maintenance.refits.messages import assumption_text
from maintenance.refits.report import Report
from maintenance.reports.components import Lines, Table, as_stoppages, between, money, term

_ABOUT_PRICES = ("todays_money", "price_index_falls_short", "inflation_from_costs", "purchase_dated_from_hours")


def section(found: Policy, report: Report) -> Variables:
    services, ages = found.service_intervals, found.replacement
    return {
        "parts": {
            **_stock(found),
            _("Service intervals"): services
            and {
                "sentence": service_sentence(services),
                "table": _service_table(services),
                "notes": service_notes(services),
            },
            _("Replacement ages"): ages and {"sentence": replacement_sentence(ages), "table": _replacement_table(ages)},
        },
        "prices": [assumption_text(each) for each in report.assumptions if each.code in _ABOUT_PRICES],
    }


def _stock(found: Policy) -> Variables:
    """Until there are parts to advise on, the repairs to expect stand in for them."""
    parts, repairs = found.parts, found.spares
    if parts:
        sentence = f"{shelf_sentence(parts)} {shelf_reason(parts)}".strip()
        return {
            _("Parts to keep"): {"sentence": sentence, "table": _parts_table(parts), "notes": [*shelf_notes(parts)]}
        }
    expected = repairs and {"sentence": repairs_sentence(repairs), "table": _repairs_table(repairs)}
    return {_("Expected repairs"): expected, _("Parts to keep"): parts}


def _parts_table(part: PartsToKeep) -> Table:
    priced, short = any(row.unit_price for row in part.rows), {row.part for row in to_add(part)}
    headers = [_("Part"), term("shelf_level"), _("Kept today"), _("There when needed"), _("Uses a year")]
    return Table(
        _("Parts to keep"),
        [*headers, *[_("Money tied up")] * priced, _("Lead time (days)")],
        [
            [
                part_name(row),
                number(row.keep),
                number(row.on_shelf),
                percent(row.served_from_shelf) if row.keep else _("Order when needed"),
                number(row.uses_per_year, 2),
                *[money(row.money_tied_up)] * priced,
                lead_time(row),
            ]
            for row in part.rows
        ],
        marked=[place for place, row in enumerate(part.rows) if row.part in short],
    )


def _repairs_table(part: Spares) -> Table | None:
    rows = [[row.subsystem, number(row.expected, 2)] for row in part.rows if row.subsystem]
    return Table(_("Expected repairs"), [_("Subsystem"), as_stoppages(_("Repairs to expect"))], rows) if rows else None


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
        Lines(
            rows,
            lambda row: [
                row.machine,
                replacement_advice(row),
                number(row.age_hours),
                money(row.cost_today or row.recorded_cost or None),
                fixed(row.exponent),
            ],
        ),
        marked=[place for place, row in enumerate(rows) if row.verdict == "replace_now"],
        text_columns=(0, 1),
    )
