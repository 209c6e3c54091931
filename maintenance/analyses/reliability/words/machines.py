"""Which machines stand out. The hazard model decides, since it allows for age, wear and conditions."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.hazards.words.machines import verdict
from maintenance.analyses.reliability.result.fits import MachineRow
from maintenance.localization.templatetags.quantities import DASH
from maintenance.refits.report import Report


def standing(row: MachineRow, report: Report) -> str:
    if not ((hazards := report.section(Hazards)) and hazards.frailties):
        return DASH
    if hazards.allows_for_more_than_chance:
        words = (
            _("More than its conditions explain"),
            _("Less than its conditions explain"),
            _("As its conditions explain"),
        )
    else:
        words = _("Fails more often"), _("Fails less often"), _("Within chance")
    return words[("worse", "better", None).index(row.stands_out)]


def machines_sentence(rows: Sequence[MachineRow], report: Report) -> str:
    if len(rows) < 2:
        return ""
    hazards = report.section(Hazards)
    return (hazards and verdict(hazards)) or _("The records cannot yet say whether any machine stands out.")
