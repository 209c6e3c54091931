"""The repairs to expect, which stand in for parts where none are recorded."""

from django.utils.translation import gettext as _

from maintenance.analyses.policy.result import Spares
from maintenance.localization.templatetags.days import month
from maintenance.localization.templatetags.quantities import about


def repairs_sentence(part: Spares) -> str:
    text = _("From %(first)s to %(last)s, expect about %(failures)s repairs.")
    return text % {
        "first": month(part.first_month),
        "last": month(part.last_month),
        "failures": about(part.expected_failures),
    }
