from django.utils.translation import gettext_lazy as _

from maintenance.analyses.capacity import page, words
from maintenance.analyses.capacity.result import Capacity
from maintenance.analyses.capacity.words.caveats import CAVEATS
from maintenance.analyses.forecast.result import Forecast
from maintenance.refits.analysis import Analysis, lazily

ANALYSIS = Analysis(
    result=Capacity,
    title=_("Capacity"),
    build=lazily(f"{__package__}.build.build"),
    needs=[Forecast],
    per_workshop=True,
    caveats=CAVEATS,
    recommend=page.recommend,
    findings=words.findings,
    actions=words.actions,
    page=page.section,
    overview=page.overview,
    terms=words.TERMS,
    urls=f"{__package__}.page.views",
    api_urls=f"{__package__}.api",
)
