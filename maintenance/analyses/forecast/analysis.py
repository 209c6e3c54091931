from django.utils.translation import gettext_lazy as _

from maintenance.analyses.forecast import page, words
from maintenance.analyses.forecast.issuing import issue
from maintenance.analyses.forecast.result import Forecast
from maintenance.analyses.forecast.words.caveats import CAVEATS
from maintenance.refits.analysis import Analysis, lazily

ANALYSIS = Analysis(
    result=Forecast,
    title=_("Forecast"),
    build=lazily(f"{__package__}.build.build"),
    keep=issue,
    caveats=CAVEATS,
    findings=words.findings,
    page=page.section,
    tables=page.tables,
    overview=page.overview,
    terms=words.TERMS,
    urls=f"{__package__}.page.views",
)
