"""What the forecast rests on, and what to record when there is none."""

from django.utils.translation import gettext_lazy as _

from maintenance.refits.analysis import Caveats, Sentences

_ASSUMPTIONS: Sentences = {
    "usual_hours": _(
        "Where no hours are planned (%(months)s of the next 12 months), the forecast takes the machines now in service "
        "to work as they did in that month of recent years."
    ),
    "months_not_yet_seen": _(
        "Some months of the year (%(months)s in all) have not been recorded yet, so the forecast takes the fleet to "
        "work its calendar in them. If it will stand idle, set its season or plan 0 hours."
    ),
    "forecast_from_end_of_log": _(
        "The records ended over a year ago, so the forecast is for the twelve months that followed them."
    ),
    "freak_months": _(
        "The forecast sets aside months whose failures were far from those around them and from other years: "
        "%(months)s."
    ),
    "failures_in_idle_months": _(
        "Failures in months with no operating hours (%(failures)s in all) are left out of the forecast. Check the "
        "fleet's season and its meter readings."
    ),
}

_REASONS: Sentences = {
    "forecast.too_few_failures": _(
        "Too few failures are recorded for a forecast: %(failures)s so far, and it needs %(more)s more."
    ),
    "forecast.too_few_months": _(
        "Too few working months have ended for a forecast: %(months)s so far, and it needs %(more)s more."
    ),
    "forecast.no_machines_in_service": _("The fleet has no machine in service, so there is nothing to forecast."),
    "no_failures_in_whole_months": _(
        "All the failures are in the month under way or in months with no operating hours. The forecast begins when a "
        "working month with a failure has ended."
    ),
    "too_few_months_to_backtest": _(
        "Too few working months have ended to test one method against another: %(months)s so far, and it needs "
        "%(more)s more."
    ),
    "too_few_failures_for_curve": _(
        "Too few failures are recorded to relate their rate to age: %(failures)s so far, and it needs %(more)s more."
    ),
    "failures_at_one_age": _("All the failures came at about one age, so their rate cannot be related to age."),
    "too_few_bands": _(
        "Too few failures are recorded to compare the curve with ARIMA: %(failures)s so far, and it needs about "
        "%(more)s more."
    ),
    "ages_too_far_apart": _(
        "ARIMA needs a rate in %(needed)s bands of age. These machines' ages lie far apart, and fill only %(bands)s."
    ),
    "too_few_ages": _("ARIMA needs machines of %(needed)s different ages, and the survey has %(ages)s."),
    "no_ages": _("To relate the failure rate to age, add a column with each machine's accumulated hours."),
    "constant_rate": _(
        "The rate does not vary at random from one band of age to the next, so ARIMA has nothing to add."
    ),
    "no_arima": _("No ARIMA model could be fitted to these rates."),
    "one_strategy": _(
        "To compare corrective with preventive maintenance, set each machine's strategy. Each of the two needs at "
        "least %(failures)s failures."
    ),
    "ratio_too_uncertain": _(
        "Machines under one strategy differ too much from each other for the two strategies to be compared. It needs "
        "more machines under each."
    ),
    "nothing_scored": _(
        "Each month's forecast is kept as it was issued. The first is scored here when the month it was for has ended."
    ),
}


CAVEATS = Caveats(_ASSUMPTIONS, _REASONS)
