"""What the forecast found, in sentences."""

from collections.abc import Iterator

from django.utils.translation import gettext_lazy as _

from maintenance.analyses.forecast.result import Forecast
from maintenance.analyses.forecast.words.ageing import age_trends, fitted_curves, ratio_sentence
from maintenance.analyses.forecast.words.outlook import counted_as, likely_total, summary
from maintenance.refits.analysis import Terms
from maintenance.refits.report import Report

TERMS: Terms = {
    "range_80": (_("80% range"), _("Four months in five should fall inside this range.")),
    "range_95": (_("95% range"), _("Nineteen months in twenty should fall inside this range.")),
    "mase": ("MASE", _("The mean error, as a share of that made by repeating an earlier value. Lower is better.")),
    "rmse": ("RMSE", _("The root of the mean squared error, which weighs large errors most. Lower is better.")),
    "mape": ("MAPE", _("The mean error as a percentage of what happened, leaving out zeros. Lower is better.")),
}


def findings(section: Forecast, report: Report) -> Iterator[str]:
    yield summary(section)
    yield likely_total(section)
    yield counted_as(report)
    if section.ageing:
        yield age_trends(fitted_curves(section.ageing), report)
        yield ratio_sentence(section.ageing.ratio) if section.ageing.ratio else ""
