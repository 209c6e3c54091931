from django.utils.translation import gettext_lazy as _

from maintenance.analyses.forecast.result import Forecast
from maintenance.analyses.policy import page, words
from maintenance.analyses.policy.result import Policy
from maintenance.analyses.policy.words.caveats import CAVEATS
from maintenance.refits.analysis import Analysis, lazily

ANALYSIS = Analysis(
    result=Policy,
    title=_("Policies"),
    build=lazily(f"{__package__}.build.build"),
    needs=[Forecast],
    caveats=CAVEATS,
    findings=words.findings,
    actions=words.actions,
    page=page.section,
    terms=words.TERMS,
)
