"""A simulated mine's records as the files that its office would send."""

import csv

import numpy as np

from analytics.synthetic import trucks
from tests.factories import at


def write_mine(folder, seed=0, dates_only=False, **truth):
    """Returns the truth. With `dates_only`, the log has no times of day, no returns and no meters."""
    mine = trucks.dated(np.random.default_rng(seed), start=at("2024-01-01"), **truth)
    history = mine.history

    def table(name, rows):
        with (folder / f"{name}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
            writer.writeheader()
            writer.writerows(rows)

    def time(moment):
        return moment and f"{moment:%Y-%m-%d %H:%M:%S}"

    def event(stop):
        row = {"machine": f"DT-{stop.machine}", "kind": stop.kind, "stopped_at": f"{stop.stopped_at:%Y-%m-%d}"}
        return row if dates_only else row | {"stopped_at": time(stop.stopped_at), "returned_at": time(stop.returned_at)}

    def condition(spell):
        subject = {"fleet": "trucks"} if spell.machine is None else {"machine": f"DT-{spell.machine}"}
        return subject | {"from": time(spell.starts_at), "to": time(spell.ends_at)} | spell.values

    numbers = range(len(mine.frailties))
    table("fleets", [{"fleet": "trucks", "hours_per_day": 24, "days_per_week": 7}])
    table(
        "machines", [{"machine": f"DT-{n}", "fleet": "trucks", "observed_from": time(history.start)} for n in numbers]
    )
    table("events", [event(stop) for stop in history.stops])
    table("conditions", [condition(spell) for spell in mine.spells])
    if not dates_only:
        rows = [(each.machine, time(each.at), round(each.meter_hours, 2)) for each in history.readings]
        table("readings", [{"machine": f"DT-{n}", "at": when, "meter_hours": hours} for n, when, hours in rows])
    return mine
