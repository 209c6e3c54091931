from django.utils.translation import gettext_lazy as _

from maintenance.analyses.forecast.result import Forecast
from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.reliability import page, words
from maintenance.analyses.reliability.page import repairs, survey
from maintenance.analyses.reliability.result import Reliability
from maintenance.analyses.reliability.result.samples import RepairTimes
from maintenance.analyses.reliability.result.survey import SurveyRates
from maintenance.analyses.reliability.words.caveats import CAVEATS
from maintenance.analyses.reliability.words.repairs import findings as repair_findings
from maintenance.refits.analysis import Analysis, lazily

_REPAIR_TIMES = Analysis(
    result=RepairTimes,
    title=_("Repair times"),
    from_table=lazily(f"{__package__}.build.repairs.from_table"),
    findings=repair_findings,
    page=repairs.section,
    tables=repairs.tables,
)
_SURVEY_RATES = Analysis(
    result=SurveyRates,
    title=_("Failure rates"),
    from_table=lazily(f"{__package__}.build.survey.from_table"),
    findings=survey.findings,
    page=survey.section,
    tables=survey.tables,
)
ANALYSIS = Analysis(
    result=Reliability,
    title=_("Reliability"),
    build=lazily(f"{__package__}.build.build"),
    from_table=lazily(f"{__package__}.build.from_table"),
    table_parts=[_REPAIR_TIMES, _SURVEY_RATES],
    needs=[Forecast, Hazards],
    caveats=CAVEATS,
    findings=words.findings,
    page=page.section,
    tables=page.tables,
    overview=page.overview,
    terms=words.TERMS,
    urls=f"{__package__}.page.views",
)
