"""Which machines stand out."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from maintenance.analyses.reliability.result.fits import MachineRow
from maintenance.localization.display import own_direction
from maintenance.reports.components import listed


def standing(row: MachineRow) -> str:
    verdict = {"worse": _("Fails more often"), "better": _("Fails less often"), None: _("Within chance")}
    return verdict[row.stands_out]


def machines_sentence(rows: Sequence[MachineRow]) -> str:
    if len(rows) < 2:
        return ""
    worse = [own_direction(row.machine) for row in rows if row.stands_out == "worse"]
    if not worse:
        return _("No machine fails more often than the others by more than chance explains.")
    return _("Failing more often than chance explains: %(machines)s.") % {"machines": listed(worse)}
