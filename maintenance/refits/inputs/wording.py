"""What the operating hours and the KPIs rest on, and what to record for a better answer."""

from django.utils.translation import gettext_lazy as _

from maintenance.refits.analysis import Caveats, Place

_ASSUMPTIONS = {
    "default_hours_per_day": _(
        "The fleet has no working hours set, so a working day is taken to be %(hours)s hours. Set its hours a day."
    ),
    "default_days_per_week": _("The fleet has no working week set, so it is taken to work every day."),
    "default_day_start": _("The fleet has no start of day set, so work is taken to start at %(time)s."),
    "workshop_keeps_fleet_hours": _(
        "No opening hours are set for the workshop, so it is taken to keep the fleet's working hours."
    ),
    "failures_outside_working_time": _(
        "%(percent)s%% of the failures fall outside the fleet's working time. Check its hours, days and season: "
        "operating hours and availability rest on them."
    ),
    "hours_from_calendar": _(
        "With no meter readings to go by, operating hours are the working time less stops for: %(machines)s. "
        "Record meter readings to measure them."
    ),
    "hours_from_estimate": _("Operating hours come from a usage estimate, wholly or in part, for: %(machines)s."),
    "hours_from_distance": _(
        "With no hour meter to go by, operating hours are shared out by distance, at one speed for the whole fleet, "
        "for: %(machines)s."
    ),
    "odometer_slips": _(
        "Odometer readings that run backwards or leap too far are left out of the distance (%(readings)s). Check those "
        "of: %(machines)s."
    ),
    "hours_beyond_readings": _(
        "%(percent)s%% of the metered machines' operating hours fall before the first reading, after the last or "
        "across a change of meter. They are worked out from the working time, at each machine's measured pace where "
        "it is known."
    ),
    "log_ended": _("The last record is months old, so observation ends with it, on %(day)s."),
    "idle_gaps": _(
        "No machine failed for far longer than is usual in this fleet, so these periods count as idle and not as "
        "operating time: %(periods)s. Set the fleet's season or record meter readings to replace this guess."
    ),
    "observed_from_first_record": _(
        "These machines have no start of observation, so they count from the fleet's earliest date, %(day)s: "
        "%(machines)s."
    ),
    "joined_late": _(
        "These machines have no start of observation and their records begin later than the fleet's, so each counts "
        "from its own first record: %(machines)s."
    ),
    "left_early": _(
        "The records of these machines stop long before the fleet's, so each counts only until its own last record: "
        "%(machines)s. Enter their dates of retirement."
    ),
    "failures_while_off": _(
        "These machines have failures dated while they were parked or lent: %(machines)s. The failures count, but "
        "those hours do not, so the MTBF may be too low."
    ),
    "all_machines_off": _(
        "Every machine is parked or lent, with no day of return. The months ahead are planned as if they go back to "
        "their usual work. Enter the day on which they will."
    ),
    "stops_never_closed": _(
        "These machines have a stop that was never closed, but later records show that they worked, so they do not "
        "count as down: %(machines)s. Enter the times of return."
    ),
    "stops_past_retirement": _(
        "These machines were retired while down, or have a record dated after that: %(machines)s. Their time ends on "
        "the day of retirement. A later record counts only for its cost."
    ),
    "stop_lengths_unknown": _(
        "The length of %(unknown)s of the %(stops)s stops is not known. Only their repair hours, if any, count as lost "
        "time, so operating hours and availability may be too high. Record the times of return."
    ),
    "dates_only": _(
        "%(dated)s of the %(stops)s stops have a date and no time, and are placed at the start of their day."
    ),
    "orders_merged": _(
        "Orders on one machine at one time, on one date or during one stop are one stoppage for the fits: "
        "%(failures)s failures make %(stoppages)s stoppages."
    ),
    "mttr_from_downtime": _(
        "For %(from_downtime)s of %(repairs)s repairs the whole downtime, waiting included, stands for the repair "
        "time, so MTTR is an upper bound. Record repair hours, or when each repair started."
    ),
}


_FIXED_IN: dict[Place, str] = {
    "fleet": "default_hours_per_day default_days_per_week default_day_start failures_outside_working_time idle_gaps",
    "workshop": "workshop_keeps_fleet_hours",
    "meters": "hours_from_calendar",
    "machines": "observed_from_first_record joined_late left_early",
    "repairs": "mttr_from_downtime stop_lengths_unknown",
    "open": "stops_never_closed",
}
CAVEATS = Caveats(_ASSUMPTIONS, fixed_in={code: place for place, codes in _FIXED_IN.items() for code in codes.split()})
