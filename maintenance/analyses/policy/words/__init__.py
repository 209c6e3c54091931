"""What the policies advise, in sentences."""

from collections.abc import Iterator

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from maintenance.analyses.policy.result import Policy
from maintenance.analyses.policy.words.replacement import PAST_BEST_AGE, past_best_age, replacement_findings
from maintenance.analyses.policy.words.service import service_findings
from maintenance.analyses.policy.words.shelf import shelf_reason, shelf_rules, shelf_sentence, to_add
from maintenance.analyses.policy.words.spares import repairs_sentence
from maintenance.refits.analysis import Action, Terms
from maintenance.refits.messages import reason_text
from maintenance.refits.report import Report
from maintenance.reports.components import listed

TERMS: Terms = {
    "cost_exponent": (_("Cost growth"), _("Above 1, each operating hour costs more in repairs as the machine ages.")),
    "failures_used": (
        _("Stoppages used"),
        _("Failures with known hours since the subsystem's last repair or service. A machine's first is left out."),
    ),
    "run_to_failure": (_("Run to failure"), _("Repair it when it fails: servicing it earlier would not pay.")),
    "shelf_level": (_("Level to keep"), _("How many to have, on the shelf and on order together.")),
    "wear_out": (_("Wear-out (shape)"), _("Above 1, a part grows likelier to fail the longer it has run.")),
}
_MOST_NAMED = 4


def findings(section: Policy, report: Report) -> Iterator[str]:
    spares, services, ages = section.spares, section.service_intervals, section.replacement
    if section.parts:
        yield f"{shelf_sentence(section.parts)} {shelf_reason(section.parts)}".strip()
        yield from shelf_rules(section.parts)
    else:
        yield repairs_sentence(spares) if spares else reason_text(spares)
        yield reason_text(section.parts)
    yield from service_findings(services) if services else [reason_text(services)]
    yield from replacement_findings(ages) if ages else [reason_text(ages)]


def actions(section: Policy, report: Report) -> Iterator[Action]:
    if section.replacement and (old := past_best_age(section.replacement)):
        text = gettext("Consider replacing %(machines)s.") % {"machines": listed(old, _MOST_NAMED)}
        yield Action("machines", text, str(PAST_BEST_AGE), gettext("See the evidence"))
    if section.parts and to_add(section.parts):
        text = shelf_sentence(section.parts, _MOST_NAMED)
        yield Action("spares", text, shelf_reason(section.parts), gettext("See all parts"))
