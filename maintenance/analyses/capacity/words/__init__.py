"""What the plan advises, in sentences."""

from collections.abc import Iterator

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from maintenance.analyses.capacity.result import Capacity
from maintenance.analyses.capacity.words.advice import advice, grounds, reason
from maintenance.analyses.capacity.words.levers import best_lever
from maintenance.analyses.capacity.words.notes import explanations, replay_sentence, warnings
from maintenance.refits.analysis import Action, Terms
from maintenance.refits.report import Report

TERMS: Terms = {
    "machines_down": (_("Machines down"), _("How many machines are waiting or in repair, on average in working time.")),
    "required_up": (
        _("Enough machines up"),
        _("The share of working time in which the required machines are up, in the busiest month."),
    ),
    "bay_use": (_("Bay use"), _("The share of open hours in which a bay has a machine in it.")),
    "bay_wait": (_("Wait for a bay (h)"), _("The open hours that a failed machine waits because every bay is taken.")),
    "hours_saved": (_("Machine-hours saved"), _("In a year, against today's bays. Below zero, downtime rises.")),
    "best_in": (
        _("Best in, of 10 cases"),
        _("The rates are estimates. This is how many of 10 plausible cases choose this number for the busiest months."),
    ),
    "mm1": ("M/M/1", _("The textbook queue: one bay, with failures and repair times that are purely random.")),
    "mm1_pooled": (
        _("M/M/1, all bays as one"),
        _("The same, with one bay that works as fast as all of them together."),
    ),
    "mmc": ("M/M/c", _("The textbook queue with several bays.")),
    "finite_source": ("M/M/c/N/N", _("Several bays, and a fleet in which a machine that is down cannot fail.")),
    "repairs_per_shift": (_("Repairs a shift"), _("How many repairs the bays can finish in 8 open hours.")),
}


def findings(section: Capacity, report: Report) -> list[str]:
    agreed = replay_sentence(section.replay) if section.replay and section.replay.agrees else ""
    return [*warnings(section), reason(section), *explanations(section), agreed, best_lever(section)]


def actions(section: Capacity, report: Report) -> Iterator[Action]:
    # Where today's bays are not set, there is at least the one.
    today = 1 if section.current_bays is None else section.current_bays
    low, high = section.unseen_bays or (0, -1)
    may_be_right = low <= today <= high and not section.doubted
    if any(month.working and month.bays != today for month in section.months) and not may_be_right:
        gains, doubts = grounds(section, report.assumptions), warnings(section)
        why = doubts + gains if section.doubted else gains + doubts
        yield Action("bays", advice(section), " ".join(why), gettext("See the options"))
