"""The figures at the top of the tab, and of a machine's page."""

from django.utils.translation import gettext as _

from maintenance.analyses.reliability.result import Reliability
from maintenance.analyses.reliability.result.fits import Pace
from maintenance.analyses.reliability.words.names import model_name, pattern_name
from maintenance.localization.templatetags.quantities import hours, number
from maintenance.reports.components import Tile, between, term


def fleet_tiles(section: Reliability) -> list[Tile]:
    median = None if section.median_extrapolated or section.no_spread else section.median_hours
    shown = [
        mtbf_tile(section),
        Tile(_("Half fail again within"), hours(median), _("Operating hours after a repair.")),
        Tile(_("Pattern"), pattern_name(section), model_name(section.model)),
    ]
    if repairs := section.repair_times:
        note = _("Nine in ten take up to %(hours)s h.") % {"hours": number(repairs.p90_hours)}
        shown.append(Tile(_("Typical repair"), hours(repairs.median_hours), note))
    return shown


def mtbf_tile(row: Pace) -> Tile:
    note = _("Likely range: %(range)s h.") % {"range": between(row.mtbf_interval)}
    return Tile(term("mtbf_by_stoppages"), hours(row.mtbf_hours), note)
