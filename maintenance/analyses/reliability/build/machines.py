"""The same analysis for each machine, each machine model and each age group."""

from collections.abc import Sequence

import numpy as np

from analytics import lifetimes
from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Flags
from analytics.recurrence.groups import Standings, age_groups
from analytics.recurrence.model import FEWEST_FAILURES
from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.reliability.build import samples
from maintenance.analyses.reliability.build.observed import Observed
from maintenance.analyses.reliability.build.points import drawn, spread_over
from maintenance.analyses.reliability.build.samples import KEY
from maintenance.analyses.reliability.result.fits import (
    AgeGroups,
    BriefCandidate,
    FailureAges,
    GroupFit,
    GroupRow,
    MachineRow,
    MachineRows,
    ModelGroups,
)
from maintenance.analyses.reliability.result.samples import Distance
from maintenance.refits.parts import lacking, part

_POINTS = 20
_MOST_FITTED = 1000


def machine_rows(observed: Observed, hazards: Hazards | None) -> MachineRows:
    histories, count = observed.histories, len(observed.codes)
    standings = Standings.of(histories, count)
    stands_out = (
        {row.machine: row.stands_out for row in hazards.frailties.rows} if hazards and hazards.frailties else {}
    )
    bounds = np.searchsorted(histories.machine, np.arange(count + 1))

    def row(rank: int, number: int) -> MachineRow:
        own = slice(bounds[number], bounds[number + 1])
        ages = histories.end_age[own][histories.failed[own]]
        shown = spread_over(len(ages), 2 * _POINTS)
        return MachineRow(
            **dict(samples.pace(standings.hours[number], len(ages))),
            machine=observed.codes[number],
            rank=rank,
            in_service=observed.in_service[number],
            rate_ratio=len(ages) / standings.expected[number],
            stands_out=stands_out.get(observed.codes[number]),
            first_age_hours=histories.start_age[own][0],
            age_hours=histories.end_age[own][-1],
            cumulative=FailureAges(ages=drawn(ages[shown], 6), failures=(shown + 1).tolist()),
            fit=part(_fit, observed, own, section=KEY)
            if rank <= _MOST_FITTED or len(ages) < FEWEST_FAILURES
            else unfitted,
        )

    unfitted = lacking(NotEnoughData("too_many_machines", "Too many machines to fit each.", most=_MOST_FITTED), KEY)
    return MachineRows(rows=[row(rank, number) for rank, number in enumerate(standings.worst_first, 1)])


def by_model(observed: Observed, models: Sequence[str]) -> ModelGroups:
    names = np.array(models, dtype=object)
    present = sorted(set(names[observed.histories.machine]))
    if len(present) < 2:
        raise NotEnoughData("one_model", "There are not two machine models to compare.")
    return ModelGroups(rows=[_group(observed, name, names == name) for name in present])


def by_age(observed: Observed) -> AgeGroups:
    bounds, groups = age_groups(observed.histories, ~observed.unmetered)
    return AgeGroups(bounds_hours=bounds, rows=[_group(observed, *group) for group in groups.items()])


def _group(observed: Observed, name: str, members: Flags) -> GroupRow:
    rows = members[observed.histories.machine]
    histories = observed.histories.take(rows)
    pace, fit = samples.pace(histories.hours.sum(), histories.failures), part(_fit, observed, rows, section=KEY)
    return GroupRow(**dict(pace), group=name, machines=len(histories.counts), fit=fit)


def _fit(observed: Observed, rows: Flags | slice) -> GroupFit:
    model = observed.model_of(rows)
    hours, failed = model.sample

    def candidate(fit: lifetimes.Fit) -> BriefCandidate:
        distance = round(lifetimes.ks_distance(hours, failed, fit.distribution.log_reliability), 4)
        return BriefCandidate(model=fit.family, aicc=fit.aicc, ks=Distance(distance=distance))

    return GroupFit(
        **dict(samples.fit_of(model, _POINTS)),
        probability_plot=samples.probability_plot(hours, failed, _POINTS),
        candidates=[] if model.route.fit else [candidate(fit) for fit in model.comparison.fits],
    )
