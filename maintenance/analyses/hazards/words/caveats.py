"""What the hazard models rest on, and why there may be none."""

from django.utils.translation import gettext_lazy as _

from maintenance.refits.analysis import Caveats, Sentences

ENOUGH_FOR_THETA = 20  # Machines. With fewer, the report and its pages warn.

_ASSUMPTIONS: Sentences = {
    "hazard_ratios_are_associations": _("The hazard ratios are associations in the records, not proof of cause."),
    "few_machines_for_theta": _("The spread among machines (θ) rests on only %(count)s machines, and is rough."),
    "conditions_on_failures": _(
        "A condition or operator that was recorded only on a failure is taken to describe all the hours since the "
        "failure before."
    ),
    "conditions_missing": _(
        "A condition in the hazard model is unknown for up to %(percent)s%% of the operating hours. Those hours are "
        "kept, and say nothing about its effect."
    ),
}

_REASONS: Sentences = {
    "hazards.too_few_failures": _(
        "Comparing conditions and machines needs at least %(needed)s failures, and the records have %(failures)s. "
        "Keep recording failures, and the conditions that the machines work in."
    ),
    "hazards.one_machine": _(
        "There is one machine and no recorded condition, so there is nothing to compare. Record conditions such as "
        "weather, load or shift, or add the fleet's other machines."
    ),
    "hazards.one_machine_unusable": _(
        "There is one machine, and its conditions (%(covariates)s) vary too little, or are recorded too seldom, to "
        "compare. Record them for all its working hours."
    ),
    "hazards.no_maximum": _(
        "The times between failures hardly vary, so no hazard model fits them. Check the dates and meter readings."
    ),
    "one_machine_to_rank": _("With one machine there is no other to compare it with."),
    "none_to_watch": _("No machine is in service now, so there is none to watch."),
    "too_few_power_laws": _("Comparing power laws needs two machines with %(needed)s failures each."),
    "cox_no_estimate": _("Cox's model has no estimate here: the conditions do not differ at equal times."),
}


CAVEATS = Caveats(_ASSUMPTIONS, _REASONS)
