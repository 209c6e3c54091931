"""What the number of bays rests on, and what to record when there is none."""

from django.utils.translation import gettext_lazy as _

from maintenance.refits.analysis import Caveats, Sentences

_ASSUMPTIONS: Sentences = {
    "simulated_shop": _(
        "The number of bays comes from a simulation in which failures and services arrive at random during working "
        "hours, wait their turn for a bay, and are worked on only while the workshop is open."
    ),
    "bays_from_past_rate": _(
        "There is no forecast of failures, so the number of bays rests on their average past rate. A busier month can "
        "need more bays."
    ),
    "waiting_taken_from_downtime": _(
        "Where a job has no repair time (%(jobs)s in all), its time in a bay is its downtime less its waiting, which "
        "was worked out from the bays at the time (%(bays)s today) and the order of arrival. Any wait for parts "
        "still counts as repair time. Record repair hours, or when each repair started."
    ),
    "dates_as_bay_time": _(
        "Where a job has only dates (%(jobs)s in all), it is taken to hold a bay for all the open hours between them,"
        " or a third of a day if they are the same. That includes waiting, so fewer bays may be enough. Record repair"
        " hours."
    ),
    "downtime_as_bay_time": _(
        "Where a job has no repair time (%(jobs)s in all), its downtime stands for its time in a bay. Downtime "
        "already includes waiting, so the queue is counted twice and fewer bays may be enough. Record repair hours, "
        "or when each repair started."
    ),
    "jobs_without_bay_fitted": _(
        "Machines waited less than they would have if every job had taken a bay. So about %(percent)s%% of the jobs "
        "are taken to have been done without one, as in the field. Record where each repair is done."
    ),
    "bay_time_capped": _(
        "Machines waited less than they would have if each job had held its bay from start to return. So a job is "
        "taken to hold it for at most %(hours)s open hours, and to spend the rest on hold. Record repair "
        "hours or holds."
    ),
    "holds_from_times": _(
        "Some jobs (%(jobs)s in all) took longer from start to return than their repair hours. The rest is taken to "
        "have been a hold, which frees the bay. Record what they waited for."
    ),
    "checks_take_no_bay": _("Services of up to a quarter of an hour (%(jobs)s in all) are taken to need no bay."),
    "failures_in_bursts": _(
        "One failure often sets off another in this fleet, and the simulated failures do the same."
    ),
    "few_timed_repairs": _(
        "Few repairs have a known length (%(repairs)s so far), so the number of bays is only a rough guide. Record "
        "the length of at least %(more)s more."
    ),
    "untimed_services_left_out": _(
        "Services or overhauls of unknown length (%(jobs)s in all) are left out of the workshop's load. Record how "
        "long they take."
    ),
    "services_off_work_left_out": _(
        "Services or overhauls done while the fleet was not working (%(jobs)s in all) are left out of the workshop's "
        "load."
    ),
    "other_stops_take_no_bay": _(
        "Stops other than failures, services and overhauls (%(stops)s in all) take no bay, and are not counted among "
        "the machines down."
    ),
    "idle_months_recur": _(
        "The fleet is taken to stand idle again on the days on which it did in most past years. Set its season, or "
        "enter planned hours, if it will not."
    ),
    "workshop_shared": _(
        "The bays and the yearly cost are for the whole workshop. These fleets share it, each with its own hours and "
        "season: %(fleets)s."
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

_REASONS: Sentences = {
    "capacity.no_failures": _(
        "No failure is recorded, so the workshop's load is not known. Record each failure with its repair time."
    ),
    "no_repair_times": _(
        "The records do not say how long repairs take. Record the repair hours of each failure, or when its repair "
        "started and when the machine returned."
    ),
    "no_machines_in_service": _("The fleet has no machine in service, so it needs no bays."),
    "no_working_time": _(
        "The records cover too little working time, so the rate of failures is not known. Check the fleet's hours and "
        "season, and enter the date from which each machine was observed."
    ),
    "no_work_planned": _(
        "No work is planned in the next twelve months, so no bays are needed. Check the fleet's planned hours."
    ),
    "workshop_closed": _("The workshop is closed for all of the next twelve months. Check its schedules."),
    "too_many_jobs": _(
        "At the recorded rates the workshop would get %(jobs)s jobs a year, and %(most)s can be simulated. Check the "
        "fleet's hours and meter readings, or divide the machines among workshops."
    ),
    "too_much_work": _(
        "These settings would take too long to work out here. Try fewer machines or longer hours, or change the "
        "settings themselves and let the refit work it out."
    ),
    "bays_not_set": _(
        "Enter the workshop's number of bays, so that the simulation can be checked against the records."
    ),
    "too_few_to_replay": _(
        "Checking the simulation needs %(needed)s jobs in the past year, and the records have %(jobs)s."
    ),
    "downtime_not_recorded": _(
        "The simulation cannot be checked against the records, because they do not say at what time machines stopped "
        "and returned."
    ),
}


CAVEATS = Caveats(_ASSUMPTIONS, _REASONS)
