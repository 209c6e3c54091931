"""When to service a subsystem. Only a part that the records show being replaced is said to be renewed."""

from django.utils.translation import gettext as _

from maintenance.analyses.policy.result import ServiceIntervals, ServiceRow
from maintenance.localization.display import own_direction
from maintenance.localization.templatetags.quantities import about, number, percent
from maintenance.reports.components import term

WORTH_IT = ("service", "needs_service_cost")


def service_sentence(part: ServiceIntervals) -> str:
    verdicts = {row.verdict for row in part.rows}
    if verdicts.intersection(WORTH_IT):
        return _("The marked ones grow likelier to fail the longer they run after a repair.")
    if "run_to_failure" in verdicts:
        return _("The records show nothing that it would pay to service early, beyond the maker's schedule.")
    return _("No subsystem has failed often enough yet to tell whether it wears out.")


def service_findings(part: ServiceIntervals) -> list[str]:
    worth_it = [row for row in part.rows if row.verdict in WORTH_IT]
    return [f"{subsystem_name(row)}: {service_advice(row, part.failures_needed)}" for row in worth_it] or [
        service_sentence(part)
    ]


def service_advice(row: ServiceRow, failures_needed: int) -> str:
    if row.verdict in WORTH_IT:
        return _renewal(row, own_direction(row.replaced_part)) if row.replaced_part else _inspection(row)
    if row.verdict == "run_to_failure":
        if row.because == "no_wear_out":
            return term("run_to_failure", _("Run to failure: no wear-out is shown."))
        return term("run_to_failure", _("Run to failure: a service would save too little."))
    if (missing := failures_needed - row.failures) > 0:
        return _("Too few failures. More needed: %(failures)s.") % {"failures": number(missing)}
    return _("Its times between failures are too alike to fit.")


def service_notes(part: ServiceIntervals) -> list[str]:
    if all(row.replaced_part for row in part.rows if row.verdict in WORTH_IT):
        return []
    return [
        _(
            "An inspection saves only what it catches, so no saving is given for one. Record the subsystem and the "
            "parts of each repair to learn whether changing a part early would pay."
        )
    ]


def _inspection(row: ServiceRow) -> str:
    hours = [each.interval_hours or 0 for each in row.by_cost_ratio or ()] or [row.interval_hours or 0]
    if about(min(hours)) == about(max(hours)):
        return _("Inspect or service it about every %(hours)s h.") % {"hours": about(hours[0])}
    text = _("Inspect or service it every %(low)s to %(high)s h: the dearer a failure, the sooner.")
    return text % {"low": about(min(hours)), "high": about(max(hours))}


def _renewal(row: ServiceRow, part: str) -> str:
    if row.verdict == "service":
        text = _("Renew %(part)s every %(hours)s h: %(saving)s cheaper than running to failure.")
        if row.cost_basis == "downtime_hours":
            text = _("Renew %(part)s every %(hours)s h: %(saving)s less downtime than running to failure.")
        return text % {"part": part, "hours": about(row.interval_hours), "saving": percent(row.saving)}
    first = _("Renew %(part)s every %(hours)s h if a failure costs %(ratio)s times a service.")
    further = _("At %(ratio)s times, every %(hours)s h.")
    cases = [
        (further if place else first) % {"part": part, "hours": about(each.interval_hours), "ratio": each.ratio}
        for place, each in enumerate(row.by_cost_ratio or ())
    ]
    return " ".join([*cases, _("Record a service that replaces it, with its cost, to settle it.")])


def subsystem_name(row: ServiceRow) -> str:
    return row.subsystem or _("The whole machine")
