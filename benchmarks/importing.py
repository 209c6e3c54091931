"""Importing a log.

A simulated CSV log of stops, with references, meters, costs and notes, goes into an empty company on SQLite, with its
audit trail. Each import has a process and a database of its own, and times are processor time. The smaller log runs
before and after the larger one, and its two times are averaged.
"""

import csv
import os
import random
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import Figure, cpu_seconds, in_new_process, open_installation, peak_megabytes

_EVENTS = 100_000
_STOPS_A_MACHINE = 500
_HEADER = "reference machine stopped_at returned_at kind subsystem severity repair_hours meter_hours operator cost note"
_SUBSYSTEMS = ("Engine", "Hydraulics", "Transmission", "Electrics", "Tyres", "Brakes", "Cab")


def write_log(path: Path, events: int) -> None:
    rng = random.Random(0)
    machines = max(events // _STOPS_A_MACHINE, 1)
    clocks = [datetime(2015, 1, 1, tzinfo=UTC)] * machines
    meters = [rng.uniform(0, 9000) for _machine in range(machines)]
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(_HEADER.split())
        for number in range(events):
            machine, up_hours, down_hours = number % machines, 1 + rng.expovariate(1 / 90), 0.5 + rng.expovariate(1 / 6)
            stop = clocks[machine] + timedelta(hours=up_hours)
            clocks[machine] = stop + timedelta(hours=down_hours)
            meters[machine] += up_hours / 2
            writer.writerow(
                [
                    f"WO-{number}",
                    f"M-{machine}",
                    f"{stop:%Y-%m-%d %H:%M}",
                    f"{clocks[machine]:%Y-%m-%d %H:%M}",
                    "failure" if rng.random() < 0.85 else "service",
                    rng.choice(_SUBSYSTEMS),
                    rng.choice(("minor", "minor", "major")),
                    f"{down_hours / 2:.1f}",
                    f"{meters[machine]:.1f}",
                    f"OP-{rng.randrange(50)}",
                    f"{rng.lognormvariate(5, 1):.2f}",
                    f"Replaced part {rng.randrange(2000)}",
                ]
            )


def _import(events: int) -> tuple[float, float]:
    with TemporaryDirectory() as folder:
        os.environ["FLEETCARE_BENCHMARK_DATA"] = folder
        open_installation()
        from maintenance.accounts.models import Change
        from maintenance.exchange.importing import import_path
        from maintenance.exchange.options import Options

        write_log(path := Path(folder, "log.csv"), events)
        seconds = cpu_seconds(lambda: import_path(path, "simulated", Options(time_zone="Asia/Dubai")))
        audited = Change.unscoped.filter(table="records.event").count()
    if audited != events:
        raise RuntimeError(f"{audited} of {events} events reached the audit trail")
    return seconds, peak_megabytes()


def run() -> Iterator[Figure]:
    before, megabytes = in_new_process(_import, _EVENTS)
    more_seconds, more_megabytes = in_new_process(_import, 10 * _EVENTS)
    seconds = (before + in_new_process(_import, _EVENTS)[0]) / 2
    yield Figure(f"{_EVENTS:,} events", f"{seconds:.1f} s", "about 20 s", seconds <= 22)
    yield Figure("Their peak memory", f"{megabytes:.0f} MB", "about 500 MB", megabytes <= 550)
    times = more_seconds / seconds
    measured = f"{more_seconds:.0f} s, {times:.1f} times as long"
    yield Figure(f"{10 * _EVENTS:,} events", measured, "at most 12 times", times <= 12)
    yield Figure("Their peak memory", f"{more_megabytes:,.0f} MB")
