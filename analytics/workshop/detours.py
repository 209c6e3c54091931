"""From a fleet's jobs to the shares of them that are held, delayed, urgent or done without a bay."""

from dataclasses import replace

import numpy as np

from analytics.exposure import Place
from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Flags, Floats
from analytics.workshop.jobs import Jobs, fit_length
from analytics.workshop.scenario import Demand
from analytics.workshop.work import SHORTEST_HOURS, NoBay, Pause

# Pauses that add less than this to the work are the rounding of times.
_LEAST_SHARE_OF_WORK = 0.02
_NEARLY_ALL = 0.9


def with_detours(demand: Demand, jobs: Jobs) -> Demand:
    cards, in_bay, failed = jobs.cards, jobs.in_bay, jobs.failed
    closed = in_bay & ~np.isnan(jobs.hours)
    held, delayed = cards.held + cards.unexplained_hold, cards.held_before + cards.unexplained
    for_parts = np.divide(
        cards.held_for_parts, cards.held + cards.held_before, out=np.zeros(len(held)), where=cards.held_for_parts > 0
    )

    def pause(among: Flags, hours: Floats, of_parts: Floats) -> Pause | None:
        if hours[among].sum() <= max(_LEAST_SHARE_OF_WORK * jobs.hours[among].sum(), NEGLIGIBLE_HOURS):
            return None
        paused = among & (hours > NEGLIGIBLE_HOURS)
        share_for_parts = min(float(of_parts[paused].sum() / hours[paused].sum()), 1)
        return Pause(float(paused.sum() / among.sum()), fit_length(hours[paused]), share_for_parts)

    turns = closed & failed & ~np.isnan(cards.first_turn) & (jobs.hours > 0)
    done_first = np.minimum(cards.first_turn[turns] / jobs.hours[turns], 1)
    return replace(
        demand,
        holds=pause(closed & failed, held, cards.held * for_parts),
        work_before_hold=float(done_first.mean()) if turns.any() else 0.5,
        delay=pause(closed & failed, delayed, cards.held_before * for_parts),
        service_delay=pause(closed & ~failed, held + delayed, cards.held_for_parts) if demand.service else None,
        field=_no_bay(jobs, failed & (cards.place == Place.FIELD), failed),
        outside=_no_bay(jobs, failed & (cards.place == Place.OUTSIDE), failed, own_crews=False),
        checks=_no_bay(jobs, ~failed & ~in_bay, ~failed) if demand.service else None,
        urgent_share=float(cards.urgent[in_bay & failed].mean()) if (in_bay & failed).any() else 0.0,
    )


def _no_bay(jobs: Jobs, chosen: Flags, among: Flags, *, own_crews: bool = True) -> NoBay | None:
    """A job with no times loses its repair hours. That no job has yet needed a bay does not show that none will."""
    cards = jobs.cards
    returned = chosen & ~np.isnan(jobs.returned_at)
    in_open_hours = bool(returned.any() and cards.back_while_open[returned].mean() >= _NEARLY_ALL)
    lost = cards.open_hours if in_open_hours else cards.lost_hours
    lost = np.where(np.isnan(lost), jobs.hours + cards.held + cards.held_before, lost)
    if not (known := chosen & ~np.isnan(lost)).any():
        return None
    lost, clock_hours = np.maximum(lost, SHORTEST_HOURS), jobs.returned_at - jobs.stopped_at
    timed = known & ~np.isnan(clock_hours)
    work, paused = (
        np.nansum(each[known]) for each in (jobs.hours, cards.held + cards.held_before + cards.unexplained_hold)
    )
    whole = max(work + paused, NEGLIGIBLE_HOURS)
    return NoBay(
        share=float(chosen.sum() / (among.sum() + (not (among & jobs.in_bay).any()))),
        length=fit_length(lost[known]),
        for_parts=min(float(cards.held_for_parts[known].sum() / whole), 1),
        for_work=min(float(work / max(whole, lost[known].sum())), 1) if own_crews else 0.0,
        in_open_hours=in_open_hours,
        clock_ratio=max(float(clock_hours[timed].sum() / lost[timed].sum()), 1) if timed.any() else 1.0,
    )
