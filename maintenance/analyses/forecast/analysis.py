from django.utils.translation import gettext_lazy as _

from maintenance.analyses.forecast import page, words
from maintenance.analyses.forecast.issuing import issue
from maintenance.analyses.forecast.page import ageing
from maintenance.analyses.forecast.result import Forecast
from maintenance.analyses.forecast.result.ageing import Ageing
from maintenance.analyses.forecast.words.ageing import findings as ageing_findings
from maintenance.analyses.forecast.words.caveats import CAVEATS
from maintenance.refits.analysis import Analysis, lazily

_AGEING = Analysis(
    result=Ageing,
    title=_("Age and maintenance strategy"),
    from_table=lazily(f"{__package__}.build.ageing.from_table"),
    findings=ageing_findings,
    page=ageing.section,
    tables=ageing.tables,
)
ANALYSIS = Analysis(
    result=Forecast,
    title=_("Forecast"),
    build=lazily(f"{__package__}.build.build"),
    table_parts=[_AGEING],
    keep=issue,
    caveats=CAVEATS,
    findings=words.findings,
    page=page.section,
    tables=page.tables,
    overview=page.overview,
    terms=words.TERMS,
    urls=f"{__package__}.page.views",
)
