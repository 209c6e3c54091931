"""Small logs for tests. Times are hours since 1970-01-01, a Thursday."""

import csv
from datetime import UTC, datetime

import numpy as np

from analytics.exposure import Kind, Log, Readings, Stops, WorkingCalendar, instant, measure

ALWAYS = WorkingCalendar()
DAY_SHIFT = WorkingCalendar(hours_per_day=8, day_start_hour=8)
NAN = np.nan


def exposure_of(as_of, stops=None, readings=(), *, calendar=ALWAYS, observed_from=(0,), retired_at=NAN, estimates=()):
    """`readings` are rows of machine, time, hours and replaced."""
    starts = np.array(observed_from, dtype=float)
    log = Log(
        as_of,
        starts,
        np.broadcast_to(np.array(retired_at, dtype=float), starts.shape),
        Stops.of([], []) if stops is None else stops,
        Readings.of(*zip(*readings, strict=True)),
        tuple(estimates),
    )
    return measure(log, calendar)


def stops_of(*spans, machine=0, **columns):
    """Each span is a stop and its return."""
    stopped, returned = zip(*spans, strict=True)
    return Stops.of(np.broadcast_to(machine, len(spans)), stopped, returned_at=returned, **columns)


def sugarcane(folder):
    with open(folder / "sugarcane_stoppages.csv", encoding="latin-1") as file:
        rows = list(csv.DictReader(file, delimiter=";"))
    kinds = {"Revisão": Kind.SERVICE, "Aguardando": Kind.OTHER}
    stops = Stops.of(
        ["AB".index(row["VEICULO"]) for row in rows],
        [_instant(row["INICIO_PARADA"], "%d/%m/%Y %H:%M") for row in rows],
        returned_at=[_instant(row["TERMINO_PARADA"], "%d/%m/%Y %H:%M") for row in rows],
        kind=[kinds.get(row["PROBLEMA"], Kind.FAILURE) for row in rows],
    )
    return exposure_of(_instant("2025", "%Y"), stops, observed_from=[NAN] * 2)


def excavators(folder):
    with open(folder / "excavator_orders.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    stops = Stops.of(
        ["ABCDE".index(row["Asset"]) for row in rows],
        [_instant(row["BscStartDate"], "%Y-%m-%d") for row in rows],
        kind=[Kind.FAILURE if row["PMType"] == "PM01" else Kind.SERVICE for row in rows],
        date_only=True,
        return_unknown=True,
    )
    return exposure_of(_instant("2025", "%Y"), stops, observed_from=[NAN] * 5, calendar=DAY_SHIFT)


def _instant(text, form):
    return instant(datetime.strptime(text, form).replace(tzinfo=UTC))
