"""The trade's terms, each with a one-line explanation. An analysis adds its own, in the same form."""

import html
import re

from django.utils.html import format_html, strip_tags
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from maintenance.refits.analysis import analyses

_EXPLANATION = re.compile(r'<span[^>]* role="tooltip">.*?</span>')

TERMS = {
    "availability": (_("Availability"), _("The share of working time in which machines were not stopped.")),
    "backlog": (_("Open stops"), _("Stops whose machine has not yet been returned to work.")),
    "bay": (_("Bays"), _("A bay is one place and the crew to work on one machine.")),
    "downtime": (_("Mean downtime"), _("The time from a stop until the machine is back, waiting included.")),
    "interval": (_("Likely range"), _("The true value is very likely inside this range. More records narrow it.")),
    "maintainability": (_("Maintainability"), _("The mean hours of work on one job, repairs and services together.")),
    "mtbf": (
        _("Time between failures (MTBF)"),
        _("Operating hours divided by the number of work orders for failures."),
    ),
    "mttr": (_("Repair time (MTTR)"), _("The mean hours of work on one repair, without the wait before it.")),
    "operating_hours": (_("Operating hours"), _("The hours that the machines ran, all of them added together.")),
    "reliability": (_("Reliability"), _("The chance that a machine runs this many hours without a failure.")),
}


def term(key: str, text: str = "") -> SafeString:
    """The term's name, or `text`, which shows the explanation when it is pointed at, tapped or focused."""
    name, explanation = TERMS.get(key) or next(each.terms[key] for each in analyses().values() if key in each.terms)
    return format_html(
        '<span class="term" tabindex="0">{}<span class="term-note" role="tooltip">{}</span></span>',
        text or name,
        explanation,
    )


def plain_text(cell: object) -> str:
    """A cell, heading or label without its markup and its explanation."""
    if isinstance(cell, SafeString):
        return html.unescape(strip_tags(_EXPLANATION.sub("", cell))).strip()
    return str(cell)
