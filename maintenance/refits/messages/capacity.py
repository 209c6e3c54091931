"""What the number of bays rests on, and what to record when there is none."""

from django.utils.translation import gettext_lazy as _

ASSUMPTIONS = {
    "steady_queue": _(
        "The number of bays comes from a queue formula in which failures and services arrive at random, at their "
        "average past rate. A busier month can need more bays."
    ),
    "downtime_as_bay_time": _(
        "Where a job has no repair time (%(jobs)s in all), its downtime stands for its time in a bay. Downtime "
        "already includes waiting, so the queue is counted twice and fewer bays may be enough. Record repair hours, "
        "or when each repair started."
    ),
    "few_timed_repairs": _(
        "Few repairs have a known length (%(repairs)s so far), so the number of bays is only a rough guide."
    ),
    "untimed_services_left_out": _(
        "Services or overhauls of unknown length (%(jobs)s in all) are left out of the workshop's load. Record how "
        "long they take."
    ),
    "opening_hours_averaged": _(
        "The workshop is open %(shop_hours)s hours a week and the fleet works %(fleet_hours)s. The formula allows for"
        " this only on average, so real waits may be longer."
    ),
    "workshop_shared": _(
        "The bays and the yearly cost are for the whole workshop. These fleets share it, and are taken to work at the"
        " same time as this one while in season: %(fleets)s."
    ),
    "fleets_left_out_of_queue": _(
        "These fleets share the workshop but have too few records to be counted, so it may need more bays: %(fleets)s."
    ),
    "costs_not_weighed": _(
        "Costs play no part in the number of bays. To find the cheapest, set both the workshop's bay cost and the "
        "fleet's downtime cost."
    ),
    "downtime_not_costed": _(
        "These fleets have no downtime cost set, so the yearly cost leaves out their downtime: %(fleets)s."
    ),
}

REASONS = {
    "capacity.no_failures": _(
        "No failure is recorded, so the workshop's load is not known. Record each failure with its repair time."
    ),
    "no_repair_times": _(
        "The records do not say how long repairs take. Record the repair hours of each failure, or when its repair "
        "started and when the machine returned."
    ),
    "no_machines_in_service": _("The fleet has no machine in service, so it needs no bays."),
    "no_working_time": _(
        "The records cover no working time, so the rate of failures is not known. Check the fleet's hours and season,"
        " and enter the date from which each machine was observed."
    ),
}
