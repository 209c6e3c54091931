from django.utils.translation import gettext as _

from maintenance.localization.templatetags.quantities import about, fixed, number, percent
from maintenance.reports.pieces import Table, between, term
from maintenance.reports.sections import Report
from maintenance.reports.sections.policy.subsystems import subsystem_name

_WORTH_IT = ("service", "needs_service_cost")


def sentence(part: Report) -> str:
    verdicts = {row["verdict"] for row in part["rows"]}
    if verdicts.intersection(_WORTH_IT):
        return _("The marked subsystems wear out, so renewing them before they fail can pay.")
    if "run_to_failure" in verdicts:
        return _("The records show no subsystem that it would pay to renew before it fails.")
    return _("No subsystem has failed often enough yet to tell whether it wears out.")


def findings(part: Report) -> list[str]:
    worth_it = [row for row in part["rows"] if row["verdict"] in _WORTH_IT]
    return [f"{subsystem_name(row)}: {_advice(row, part['failures_needed'])}" for row in worth_it] or [sentence(part)]


def table(part: Report) -> Table:
    rows = part["rows"]
    return Table(
        _("Service intervals"),
        [_("Subsystem"), _("Advice"), term("failures_used"), term("wear_out"), term("interval")],
        [
            [
                subsystem_name(row),
                _advice(row, part["failures_needed"]),
                number(row["failures"]),
                fixed(row.get("shape")),
                between(row.get("shape_interval"), fixed),
            ]
            for row in rows
        ],
        marked=[place for place, row in enumerate(rows) if row["verdict"] in _WORTH_IT],
        text_columns=(0, 1),
    )


def _advice(row: Report, failures_needed: int) -> str:
    if row["verdict"] == "service":
        text = _("Renew every %(hours)s h: %(saving)s cheaper than running to failure.")
        if row["cost_basis"] == "downtime_hours":
            text = _("Renew every %(hours)s h: %(saving)s less downtime than running to failure.")
        return text % {"hours": about(row["interval_hours"]), "saving": percent(row["saving"])}
    if row["verdict"] == "needs_service_cost":
        first = _("Renew every %(hours)s h if a failure costs %(ratio)s times a service.")
        further = _("At %(ratio)s times, every %(hours)s h.")
        cases = [
            (further if place else first) % {"hours": about(each["interval_hours"]), "ratio": each["ratio"]}
            for place, each in enumerate(row["by_cost_ratio"])
        ]
        return " ".join([*cases, _("Record a service of this subsystem, with its cost, to settle it.")])
    if row["verdict"] == "run_to_failure":
        if row["because"] == "no_wear_out":
            return term("run_to_failure", _("Run to failure: no wear-out is shown."))
        return term("run_to_failure", _("Run to failure: a service would save too little."))
    if (missing := failures_needed - row["failures"]) > 0:
        return _("Too few failures. More needed: %(failures)s.") % {"failures": number(missing)}
    return _("Its times between failures are too alike to fit.")
