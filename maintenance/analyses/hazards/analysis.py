from django.utils.translation import gettext_lazy as _

from maintenance.analyses.hazards import page, words
from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.hazards.words.caveats import CAVEATS
from maintenance.refits.analysis import Analysis, lazily

ANALYSIS = Analysis(
    result=Hazards,
    title=_("Conditions"),
    build=lazily(f"{__package__}.build.build"),
    from_table=lazily(f"{__package__}.build.from_table"),
    caveats=CAVEATS,
    findings=words.findings,
    actions=words.actions,
    page=page.section,
    tables=page.tables,
    overview=page.overview,
    terms=words.TERMS,
    urls=f"{__package__}.page.views",
    api_urls=f"{__package__}.api",
)
