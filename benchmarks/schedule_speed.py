"""Ten years of weekly schedules.

One simulated fleet of 20 machines has about 5,000 failures in ten years. In this tree, it and its workshop each change
their shifts every week, and keep Iran's public holidays. Release 0.1.0 has the same stops and one fixed day. The two
take turns for three rounds, each in a new process, and each figure is the median ratio of processor time. A KPI answer
is for a period that was not asked about before.
"""

import json
import tempfile
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import median

import numpy as np

from analytics import synthetic
from benchmarks.harness import Figure
from benchmarks.releases import release, this_tree

MACHINES, ROUNDS = 20, 3
_WEEKS = 520
_SHIFTS = ("06:00-13:00 14:00-23:00", "06:00-22:00", "05:00-14:00 15:00-22:00")
_TARGET = 1.3
_WORK = ("KPI answer", "KPI answer after a new record", "Refit")

# It runs in both trees, so it uses only what both have.
_TIMING = """
import json, time
from datetime import date, timedelta
from maintenance.accounts.scoping import scope
from maintenance.records import revisions
from maintenance.records.models import Fleet
from maintenance.refits.kpis import current_kpis
from maintenance.refits.report import build_report

fleet = Fleet.unscoped.select_related("company", "workshop").get()
seconds = [0.0, 0.0, 0.0]
with scope(fleet.company):
    build_report(fleet)
    for days in range(40):
        if days % 2:
            revisions.note_change(fleet.company_id, {})
        start = time.process_time()
        current_kpis(fleet, date.today() - timedelta(days=300 + days))
        seconds[days % 2] += (time.process_time() - start) / 20
    revisions.note_change(fleet.company_id, {})
    start = time.process_time()
    report = build_report(fleet)
    seconds[2] = time.process_time() - start
assert report["capacity"]["status"] == "ok", report["capacity"]
print(json.dumps(seconds))
"""


def _tables(scheduled: bool) -> dict[str, list[str]]:
    start = datetime.now(UTC).replace(hour=0, minute=0, second=0, microsecond=0) - timedelta(weeks=_WEEKS, days=1)
    day = synthetic.Shifts(hours_per_day=16, start_hour=6)
    life = {"shape": 1.2, "scale_hours": 240, "mean_repair_hours": 6}
    history = synthetic.fleet(
        np.random.default_rng(0), machines=MACHINES, start=start, days=7 * _WEEKS, work=day, shop=day, bays=2, **life
    )
    stops = [
        f"F,M-{stop.machine}," + ",".join(f"{at:%Y-%m-%d %H:%M}" for at in times)
        for stop in history.stops
        if all(times := (stop.stopped_at, stop.repair_started_at, stop.returned_at))
    ]
    tables = {
        "workshops": ["workshop,bays,day_start,hours_per_day", "W,2,06:00,16"],
        "fleets": ["fleet,workshop,day_start,hours_per_day", "F,W,06:00,16"],
        "events": ["fleet,machine,stopped_at,repair_started_at,returned_at", *stops],
    }
    if scheduled:
        weeks = [f"{start + timedelta(weeks=week):%Y-%m-%d},{_SHIFTS[week % 3]}" for week in range(_WEEKS)]
        tables["schedules"] = ["fleet,workshop,from,shifts", *(who + week for who in ("F,,", ",W,") for week in weeks)]
        tables["company"] = ["holidays,time_zone,calendar", "IR,UTC,gregorian"]
    return tables


def run() -> Iterator[Figure]:
    with this_tree() as new, release("0.1.0") as old:
        for tree in (new, old):
            tree.compile()
            with tempfile.TemporaryDirectory() as folder:
                for name, lines in _tables(scheduled=tree is new).items():
                    Path(folder, f"{name}.csv").write_text("\n".join(lines), encoding="utf-8")
                tree.run("import_records", folder, "--company", "simulated")
        seconds: dict[object, list[list[float]]] = {new: [], old: []}
        for number in range(ROUNDS):
            for tree in (old, new) if number % 2 else (new, old):
                seconds[tree].append(json.loads(tree.run("shell", "-c", _TIMING).splitlines()[-1]))
    for place, what in enumerate(_WORK):
        now, then = ([each[place] for each in seconds[tree]] for tree in (new, old))
        ratio = median(ours / theirs for ours, theirs in zip(now, then, strict=True))
        measured = f"{ratio:.2f}; {1000 * median(now):,.0f} ms against {1000 * median(then):,.0f} ms"
        yield Figure(f"{what}, as a share of the time of 0.1.0", measured, f"At most {_TARGET}", ratio <= _TARGET)
