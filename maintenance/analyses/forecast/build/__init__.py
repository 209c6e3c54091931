"""Builds the forecast section."""

from maintenance.analyses.forecast.build.ageing import rate_by_age
from maintenance.analyses.forecast.build.outlook import coming_months
from maintenance.analyses.forecast.build.scorecard import score_issued
from maintenance.analyses.forecast.result import Forecast
from maintenance.refits.context import Context
from maintenance.refits.parts import part


def build(context: Context) -> Forecast:
    months = coming_months(context, context.assume)
    return Forecast(**dict(months), ageing=part(rate_by_age, context), scorecard=part(score_issued, context))
