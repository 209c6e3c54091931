"""Failures in the next twelve months, the failure rate against age, and how past forecasts fared."""

from typing import Any

from maintenance.refits.context import Context
from maintenance.refits.sections.forecast.ageing import rate_by_age
from maintenance.refits.sections.forecast.outlook import outlook
from maintenance.refits.sections.forecast.scorecard import scorecard
from maintenance.refits.sections.parts import part


def build(context: Context) -> dict[str, Any]:
    return outlook(context, context.assume) | {
        "ageing": part(rate_by_age, context),
        "scorecard": part(scorecard, context),
    }
