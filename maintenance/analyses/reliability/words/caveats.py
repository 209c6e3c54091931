"""What the fit of time between failures rests on, and why a part of it may be missing."""

from collections.abc import Mapping

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from pydantic import JsonValue

from maintenance.localization.templatetags.quantities import about, number
from maintenance.refits.analysis import Caveats, Sentences


def _too_few_intervals(details: Mapping[str, JsonValue]) -> str:
    """One or two failures fit no curve, but they do bound the mean."""
    values = {name: number(details.get(name)) for name in ("needed", "failures", "hours")}
    values |= {name: about(details.get(name)) for name in ("low", "high")}
    sentences = [
        gettext(
            "A reliability curve needs at least %(needed)s failures with operating hours before each, and the records "
            "have %(failures)s. Keep recording failures and meter readings."
        )
    ]
    if details.get("high"):
        sentences.append(
            gettext(
                "From %(hours)s operating hours so far, the mean time between failures is very likely between "
                "%(low)s and %(high)s h."
            )
        )
    elif details.get("low"):
        sentences.append(
            gettext(
                "From %(hours)s operating hours so far, the mean time between failures is very likely over %(low)s h."
            )
        )
    return " ".join(sentences) % values


_ASSUMPTIONS: Sentences = {
    "trend_not_tested": _(
        "The records are too few or too even to test for a trend, so the reliability curve takes the machines to be "
        "as good as new after each repair."
    ),
    "first_interval_from_observation": _(
        "Each machine's first time between failures is counted from the start of its observation."
    ),
    "first_interval_left_out": _(
        "A machine that was already in use when its records began had run for an unknown time since its last repair. "
        "Its first time between failures is left out of the fitted distributions."
    ),
    "age_from_observation": _("The age of a machine with no meter reading is counted from the start of its records."),
    "intervals_from_new": _("Each machine's rows are taken to be in order, and its age to be 0 when the first begins."),
    "order_unknown": _(
        "The table does not show which failure came first, so no trend could be looked for. The curves take the "
        "machines to be as good as new after each repair."
    ),
    "ages_end_at_failures": _(
        "A machine's age is taken to be the hours up to its last failure in the table. Where each has about as many "
        "rows, those that fail least then look the oldest."
    ),
    "repairs_grouped": _(
        "Each row stands for several jobs of one length. If that length is their mean, the true spread is wider than "
        "the fits show."
    ),
    "zero_intervals_merged": _(
        "Failures after zero hours are counted with the stop before them in the fits. Such failures: %(failures)s."
    ),
}

_REASONS: Sentences = {
    "reliability.no_failures": _(
        "No failure is recorded, so there is no reliability curve yet. Record each failure as it happens."
    ),
    "too_few_intervals": _too_few_intervals,
    "reliability.too_many_machines": _(
        "In a fleet this large, only the %(most)s machines that fail most often get a curve of their own."
    ),
    "reliability.zero_times": _("Every time between failures is zero. Check the column of hours."),
    "reliability.no_spread": _("The times are all equal, or the failures all come last, so their spread is unknown."),
    "reliability.no_maximum": _("These times do not settle this model's parameters."),
    "reliability.no_threshold": _("These times show no failure-free period."),
    "reliability.tied_at_shortest": _("Many times equal the shortest, as when they are rounded or grouped."),
    "reliability.too_few_for_family": _("Too few times to tell this distribution from a simpler one."),
    "reliability.too_few_for_weibull": _("Needs %(needed)s failures; there are %(failures)s."),
    "reliability.too_few_for_trend": _("Needs more failures of the same machines: at least %(more)s more."),
    "reliability.too_few_pairs": _(
        "Needs %(needed)s pairs of successive times between failures of one machine; there are %(pairs)s."
    ),
    "reliability.equal_gaps": _("Each machine's times between failures are all equal, so there is nothing to test."),
    "reliability.too_few_repairs": _(
        "To tell how much a repair restores takes at least %(needed)s repairs after which the machine ran again; "
        "there are %(repairs)s."
    ),
    "reliability.too_few_timed": _(
        "Repair times need at least %(needed)s closed repairs of known length; there are %(repairs)s. Record when each "
        "machine returns to work."
    ),
    "too_few_jobs": _("A distribution needs at least %(needed)s repairs of known length; the table has %(repairs)s."),
    "order_unknown": _("This needs the failures in the order in which they happened."),
    "reliability.one_machine": _("The chance that enough machines last needs at least two machines in service."),
    "reliability.one_model": _("To compare machine models, enter the model of each machine. It takes at least two."),
    "reliability.ages_unknown": _(
        "Age groups need meter readings of at least three machines of clearly different ages."
    ),
    "reliability.no_subsystems": _("No failure names its subsystem. Record it to see which ones cost the most."),
    "reliability.no_severity": _("No failure is marked as major, so minor and major repairs are not fitted apart."),
    "reliability.one_subsystem": _("The machine as a series of subsystems needs failures of at least two."),
}


CAVEATS = Caveats(_ASSUMPTIONS, _REASONS)
