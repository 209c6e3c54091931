"""Which machines stand out, and which to watch."""

from collections.abc import Iterator
from statistics import median

from django.utils.translation import gettext as _

from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.hazards.words.caveats import ENOUGH_FOR_THETA
from maintenance.analyses.hazards.words.names import own
from maintenance.localization.display import isolated
from maintenance.localization.templatetags.quantities import fixed, number, percent
from maintenance.reports.components import listed

# How many times the chance of the fleet's middle machine makes one worth watching.
_RISKIER = 1.5


def verdict(section: Hazards) -> str:
    """Whether any machine stands out. Every page that says so quotes this."""
    if not (frailties := section.frailties):
        return ""
    worse = [row for row in frailties.rows if row.stands_out == "worse"]
    names = {"machines": listed(f"{own(row.machine)} {own('(×' + fixed(row.frailty, 1) + ')')}" for row in worse)}
    if not frailties.differ and section.frailty == "unshared":
        return _("Something unrecorded changes from one repair to the next, but no machine stands out.")
    if not section.allows_for_more_than_chance:
        if not frailties.differ:
            return _("No machine stands out: the differences between them are within what chance explains.")
        if not worse:
            return _("The machines differ by more than chance explains, though no single one is clearly worse.")
        return _("Failing more often than chance explains: %(machines)s.") % names
    if not frailties.differ:
        return _("No machine stands out: the differences between them are within what conditions and chance explain.")
    if not worse:
        return _("The machines differ by more than their conditions explain, though no single one is clearly worse.")
    return _("These machines fail more than their conditions explain: %(machines)s.") % names


def theta_warning(section: Hazards) -> str:
    if not 1 < section.machines < ENOUGH_FOR_THETA:
        return ""
    sentence = _(
        "A fleet of %(machines)s machines says little about θ, the spread among machines of this kind. Their ranking "
        "rests on each one's own failures, and is firmer."
    )
    return sentence % {"machines": number(section.machines)}


def to_watch(section: Hazards) -> Iterator[tuple[str, str]]:
    """What to do, and why."""
    if not (watch := section.watch_list):
        return
    in_service = {row.machine for row in watch.rows}
    frailties = section.frailties.rows if section.frailties else []
    worse = {row.machine: row.frailty for row in frailties if row.stands_out == "worse" and row.machine in in_service}
    more = _("It fails %(share)s more than the fleet's usual machine.")
    if section.allows_for_more_than_chance:
        more = _("It fails %(share)s more than its conditions explain.")
    for machine, frailty in worse.items():
        reason = more % {"share": percent(frailty - 1)}
        yield _("Inspect %(machine)s.") % {"machine": isolated(machine)}, reason

    running = [row for row in watch.rows if not row.down]
    # Over a horizon in which every machine fails, none stands out.
    usual = [median(chances) for chances in zip(*(row.chances for row in running), strict=True)]
    place = max((place for place, chance in enumerate(usual) if chance <= 0.5), default=0)
    for row in running:
        if row.chances[place] > _RISKIER * usual[place] and row.machine not in worse:
            reason = _("Its chance of failing within %(hours)s h is %(chance)s, against %(usual)s for most.") % {
                "hours": number(watch.horizons_hours[place]),
                "chance": percent(row.chances[place]),
                "usual": percent(usual[place]),
            }
            reason += " " + _("That is for now: over its whole record it does not stand out.")
            yield _("Keep an eye on %(machine)s.") % {"machine": isolated(row.machine)}, reason
