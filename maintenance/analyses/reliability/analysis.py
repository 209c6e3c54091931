from django.utils.translation import gettext_lazy as _

from maintenance.analyses.forecast.result import Forecast
from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.reliability import page, words
from maintenance.analyses.reliability.result import Reliability
from maintenance.analyses.reliability.words.caveats import CAVEATS
from maintenance.refits.analysis import Analysis, lazily

ANALYSIS = Analysis(
    result=Reliability,
    title=_("Reliability"),
    build=lazily(f"{__package__}.build.build"),
    from_table=lazily(f"{__package__}.build.from_table"),
    needs=[Forecast, Hazards],
    caveats=CAVEATS,
    findings=words.findings,
    page=page.section,
    tables=page.tables,
    overview=page.overview,
    terms=words.TERMS,
    urls=f"{__package__}.page.views",
)
