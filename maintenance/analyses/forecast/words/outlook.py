"""The next twelve months in sentences, and how their forecast was made."""

from django.utils.translation import gettext as _

from maintenance.analyses.forecast.result import Forecast
from maintenance.localization.templatetags.days import month
from maintenance.localization.templatetags.quantities import DASH, about, number
from maintenance.refits.report import Report
from maintenance.reports.components import between

_EVEN = 1.15  # The lengths of the months alone make one 11% busier than another.


def summary(section: Forecast) -> str:
    total, periods = section.total, section.periods
    words = {"first": month(periods[0].start), "last": month(periods[-1].start)}
    if not total.operating_hours:
        return _("No work is expected from %(first)s to %(last)s, and so no failures.") % words
    peak = next(period for period in periods if period.start == section.peak_month)
    words |= {"total": about(total.failures), "month": month(peak.start), "peak": about(peak.failures)}
    if peak.failures <= _EVEN * min(period.failures for period in periods):
        return _("Expect about %(total)s failures from %(first)s to %(last)s, spread evenly over the months.") % words
    return (
        _(
            "Expect about %(total)s failures from %(first)s to %(last)s. The busiest month should be %(month)s, with "
            "about %(peak)s."
        )
        % words
    )


def likely_total(section: Forecast) -> str:
    total = section.total
    if not total.operating_hours:
        return ""
    return _("There are four chances in five of %(range)s failures in all.") % {
        "range": whole_range(total.low, total.high)
    }


def method(section: Forecast) -> str:
    how = {
        "too_short": _("The forecast is the plain average of failures per operating hour, times each month's hours."),
        "nothing_beats_average": _(
            "No method forecast this fleet's past months better than the plain average of failures per operating "
            "hour, so the forecast is that average times each month's hours."
        ),
        "backtest": _(
            "Each method forecast this fleet's past months without seeing them, and has a share in the forecast by how "
            "well it did. Its failures per operating hour are multiplied by each month's hours."
        ),
    }[section.choice]
    if section.wear == "worsening":
        return (
            _("Failures come more often as the machines age, so each hour is first weighted by their age.") + " " + how
        )
    if section.wear == "improving":
        return (
            _("Failures come less often as the machines age, so each hour is first weighted by their age.") + " " + how
        )
    if section.choice == "backtest" and section.uses_ages:
        return how + " " + _("Any change with the machines' age is allowed for.")
    return how


def whole_range(low: float | None, high: float | None) -> str:
    return DASH if low is None or high is None else between((round(low), round(high)))


def counted_as(report: Report) -> str:
    """Said only where it makes a difference."""
    if report.kpis is None or report.kpis.stoppages == report.kpis.failures:
        return ""
    return _(
        "The forecast counts stoppages, where the key figures count orders. So far, %(failures)s orders have made "
        "%(stoppages)s stoppages."
    ) % {"failures": number(report.kpis.failures), "stoppages": number(report.kpis.stoppages)}
