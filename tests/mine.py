"""A simulated mine's records as the files that its office would send, and hazards sections of simulated fleets."""

import csv
import json
from functools import cache

import numpy as np
from django.utils import timezone

from analytics.hazards.subject import Subject
from analytics.synthetic import trucks
from maintenance.analyses.hazards.build import analyse
from maintenance.refits.context import Draft
from maintenance.refits.models import Refit
from tests.factories import at, make_fleet
from tests.results import report_of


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


def section_of(rows, by_age=False):
    """As it is stored. Every machine is in service, in the conditions of its last row."""
    last = np.flatnonzero(np.diff(rows.machine, append=-1))
    codes, present = [f"DT-{n}" for n in range(len(last))], {each.name: each.values[last] for each in rows.covariates}
    subject = Subject(rows, by_age, codes, present, [True] * len(last), [False] * len(last), dict.fromkeys(present, ""))
    return analyse(subject, Draft()).as_json()


def simulated_rows(**truth):
    columns = trucks.rows(np.random.default_rng(0), **{"machines": 6, "hours": 1000} | truth)
    return trucks.as_risk_rows(columns, list(truth.get("effects", trucks.STUDY)))


def simulated_section(**truth):
    return json.loads(_stored_section(json.dumps(truth)))


@cache
def _stored_section(truth_text):
    truth = json.loads(truth_text)
    return json.dumps(section_of(simulated_rows(**truth), truth.get("by_age", False)), sort_keys=True)


def store_section(section):
    """As the only section of the last report of the fleet `main`."""
    now, fleet = timezone.now(), make_fleet()
    report = report_of(fleet=fleet.code, as_of=now.isoformat(), hazards=section).as_json()
    times = {"as_of": now, "finished_at": now, "checked_at": now}
    Refit.objects.create(fleet=fleet, state=Refit.State.FINISHED, result=report, **times)
