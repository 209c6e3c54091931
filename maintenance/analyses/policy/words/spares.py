"""What to stock."""

from django.utils.translation import gettext as _

from maintenance.analyses.policy.result import Spares
from maintenance.localization.display import own_direction
from maintenance.localization.templatetags.days import month
from maintenance.localization.templatetags.quantities import about
from maintenance.reports.components import listed


def spares_sentence(part: Spares) -> str:
    text = _("From %(first)s to %(last)s, expect about %(failures)s failures. Stock or order ahead for these.")
    if not any(row.subsystem for row in part.rows):
        text = _(
            "From %(first)s to %(last)s, expect about %(failures)s failures. Record the subsystem of each failure to "
            "learn which spares they need."
        )
    return text % {
        "first": month(part.first_month),
        "last": month(part.last_month),
        "failures": about(part.expected_failures),
    }


def spares_findings(part: Spares) -> list[str]:
    if not (stock := to_stock(part)):
        return [spares_sentence(part)]
    return [_("Have spares for: %(spares)s.") % {"spares": listed(stock)}]


def to_stock(part: Spares) -> list[str]:
    return [own_direction(f"{row.subsystem} ({row.stock:,})") for row in part.rows if row.subsystem and row.stock]
