"""What the policies advise, in sentences."""

from collections.abc import Iterator
from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from maintenance.analyses.policy.result import Policy
from maintenance.analyses.policy.words.replacement import PAST_BEST_AGE, past_best_age, replacement_findings
from maintenance.analyses.policy.words.service import service_findings
from maintenance.analyses.policy.words.spares import spares_findings, to_stock
from maintenance.localization.templatetags.days import month
from maintenance.localization.templatetags.quantities import about
from maintenance.refits.analysis import Action, Terms
from maintenance.refits.messages import reason_text
from maintenance.refits.report import Report
from maintenance.reports.components import listed

TERMS: Terms = {
    "cost_exponent": (_("Cost growth"), _("Above 1, each operating hour costs more in repairs as the machine ages.")),
    "failures_used": (
        _("Stoppages used"),
        _("Failures whose hours since the subsystem was last renewed are known. A machine's first is left out."),
    ),
    "run_to_failure": (_("Run to failure"), _("Repair it when it fails: renewing it earlier would not pay.")),
    "spares": (_("To stock"), _("Enough for the failures of 19 seasons in 20, at one spare for each failure.")),
    "wear_out": (_("Wear-out (shape)"), _("Above 1, a part grows likelier to fail the longer it has run.")),
}
_ORDER_AHEAD = timedelta(days=92)
_MOST_NAMED = 4


def findings(section: Policy, report: Report) -> Iterator[str]:
    spares, services, ages = section.spares, section.service_intervals, section.replacement
    yield from spares_findings(spares) if spares else [reason_text(spares)]
    yield from service_findings(services) if services else [reason_text(services)]
    yield from replacement_findings(ages) if ages else [reason_text(ages)]


def actions(section: Policy, report: Report) -> Iterator[Action]:
    if section.replacement and (old := past_best_age(section.replacement)):
        text = gettext("Consider replacing %(machines)s.") % {"machines": listed(old, _MOST_NAMED)}
        yield Action("machines", text, str(PAST_BEST_AGE), gettext("See the evidence"))
    spares, today = section.spares, timezone.localdate()
    if spares and (stock := to_stock(spares)) and spares.first_month - _ORDER_AHEAD <= today <= spares.last_month:
        text = gettext("Have spares for: %(spares)s.") % {"spares": listed(stock, _MOST_NAMED)}
        reason = gettext(
            "About %(failures)s failures are forecast from %(first)s to %(last)s. This covers 19 seasons in 20."
        ) % {
            "failures": about(spares.expected_failures),
            "first": month(spares.first_month),
            "last": month(spares.last_month),
        }
        yield Action("spares", text, reason, gettext("See all spares"))
