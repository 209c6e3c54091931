from dataclasses import asdict

import numpy as np
import pytest

from analytics import synthetic
from maintenance.records.models import Event, Reading
from tests.factories import at, make_fleet, make_machine


@pytest.fixture
def simulated(company):
    """simulated(code, fleet_fields, **truth) records a fleet's year 2023. `omit` names fields of stops to leave out."""

    def record(code="main", fields=None, omit=(), seed=0, **truth):
        truth = {"machines": 6, "days": 365, "shape": 1, "scale_hours": 80, "mean_repair_hours": 10} | truth
        history = synthetic.fleet(np.random.default_rng(seed), start=at("2023-01-01"), **truth)
        fleet = make_fleet(code, **{"hours_per_day": 24} | (fields or {}))
        machines = [
            make_machine(f"{code}-{number}", fleet, observed_from=history.start) for number in range(truth["machines"])
        ]

        def rows(model, records, omit):
            for values in map(asdict, records):
                kept = {name: value for name, value in values.items() if name not in omit}
                yield model(company=company, **kept | {"machine": machines[values["machine"]]})

        Event.objects.bulk_create(rows(Event, history.stops, {"subsystem", "part", "held_from", "held_until", *omit}))
        if "meter_hours" not in omit:
            Reading.objects.bulk_create(rows(Reading, history.readings, ()))
        return fleet

    return record
