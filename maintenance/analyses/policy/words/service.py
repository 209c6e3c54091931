"""When to renew a subsystem."""

from django.utils.translation import gettext as _

from maintenance.analyses.policy.result import ServiceIntervals, ServiceRow
from maintenance.localization.templatetags.quantities import about, number, percent
from maintenance.reports.components import term

WORTH_IT = ("service", "needs_service_cost")


def service_sentence(part: ServiceIntervals) -> str:
    verdicts = {row.verdict for row in part.rows}
    if verdicts.intersection(WORTH_IT):
        return _("The marked subsystems wear out, so renewing them before they fail can pay.")
    if "run_to_failure" in verdicts:
        return _("The records show no subsystem that it would pay to renew before it fails.")
    return _("No subsystem has failed often enough yet to tell whether it wears out.")


def service_findings(part: ServiceIntervals) -> list[str]:
    worth_it = [row for row in part.rows if row.verdict in WORTH_IT]
    return [f"{subsystem_name(row)}: {service_advice(row, part.failures_needed)}" for row in worth_it] or [
        service_sentence(part)
    ]


def service_advice(row: ServiceRow, failures_needed: int) -> str:
    if row.verdict == "service":
        text = _("Renew every %(hours)s h: %(saving)s cheaper than running to failure.")
        if row.cost_basis == "downtime_hours":
            text = _("Renew every %(hours)s h: %(saving)s less downtime than running to failure.")
        return text % {"hours": about(row.interval_hours), "saving": percent(row.saving)}
    if row.verdict == "needs_service_cost":
        first = _("Renew every %(hours)s h if a failure costs %(ratio)s times a service.")
        further = _("At %(ratio)s times, every %(hours)s h.")
        cases = [
            (further if place else first) % {"hours": about(each.interval_hours), "ratio": each.ratio}
            for place, each in enumerate(row.by_cost_ratio or ())
        ]
        return " ".join([*cases, _("Record a service of this subsystem, with its cost, to settle it.")])
    if row.verdict == "run_to_failure":
        if row.because == "no_wear_out":
            return term("run_to_failure", _("Run to failure: no wear-out is shown."))
        return term("run_to_failure", _("Run to failure: a service would save too little."))
    if (missing := failures_needed - row.failures) > 0:
        return _("Too few failures. More needed: %(failures)s.") % {"failures": number(missing)}
    return _("Its times between failures are too alike to fit.")


def subsystem_name(row: ServiceRow) -> str:
    return row.subsystem or _("The whole machine")
