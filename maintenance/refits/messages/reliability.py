"""What the fit of time between failures rests on, and why there may be none."""

from django.utils.translation import gettext_lazy as _

ASSUMPTIONS = {
    "trend_not_tested": _(
        "No test for trend was run: the reliability curve takes the machines to be alike, and as good as new after "
        "each repair."
    ),
    "first_interval_from_observation": _(
        "Each machine's first time between failures is counted from the start of its observation."
    ),
}

REASONS = {
    "reliability.no_failures": _(
        "No failure is recorded, so there is no reliability curve yet. Record each failure as it happens."
    ),
    "too_few_intervals": _(
        "A reliability curve needs at least %(needed)s failures with operating hours before each, and the records "
        "have %(failures)s. Keep recording failures and meter readings."
    ),
}
