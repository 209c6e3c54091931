from django.utils.translation import gettext as _

from maintenance.operations.text.layout import heading, paragraph, tiles
from maintenance.reports.kpis import Kpis, kpi_context


def lines(kpis: Kpis) -> list[str]:
    shown = kpi_context(kpis)
    return heading(_("Key figures")) + paragraph(shown["period"]) + tiles(shown["tiles"])
