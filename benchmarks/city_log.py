"""`analyze` on a city's log.

A simulated log has the shape of a city's work orders: 332,000 on 8,353 vehicles over ten years, with dates alone, a few
vehicles much busier than the rest, and vehicles that join and leave. This tree and release 0.1.0 each run
`fleetcare analyze LOG --html FILE` once, with bytecode. They start together, so that other load on the machine meets
both, and times are processor time.
"""

import csv
import re
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from benchmarks.harness import Figure, in_new_process
from benchmarks.releases import Tree, release, this_tree

_ORDERS, _VEHICLES, _DAYS = 332_000, 8353, 3650
_FIRST_DAY = date(2013, 7, 1)
_REASONS = ("Wear", "Accident", "Road call", "Tyres", "Electrics", "Brakes", "Engine", "Body", "Hydraulics", "Other")
_MOST_KILOBYTES = 500


def write_log(path: Path, orders: int, vehicles: int) -> None:
    rng = np.random.default_rng(0)
    joined = rng.integers(-_DAYS, _DAYS - 30, vehicles)
    first, last = joined.clip(0), (joined + rng.integers(_DAYS + 30, 2 * _DAYS, vehicles)).clip(max=_DAYS)
    weight = rng.gamma(0.8, size=vehicles) * (last - first)
    vehicle = np.concatenate((np.arange(vehicles), rng.choice(vehicles, orders - vehicles, p=weight / weight.sum())))
    day = rng.integers(first[vehicle], last[vehicle])
    down_days = (rng.lognormal(0, 1.3, orders) * (rng.random(orders) < 0.6)).astype(int)
    labour, is_service = rng.lognormal(0.6, 0.9, orders), rng.random(orders) < 0.3
    reason, parts = rng.zipf(1.6, orders) % len(_REASONS), rng.lognormal(4, 1.4, orders)
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(
            ["reference", "machine", "stopped_at", "returned_at", "kind", "subsystem", "repair_hours", "cost"]
        )
        for row in np.argsort(day).tolist():
            stop = _FIRST_DAY + timedelta(int(day[row]))
            back, kind = stop + timedelta(int(down_days[row])), "PM" if is_service[row] else "REPAIR"
            amounts = (f"{labour[row]:.2f}", f"{110 * labour[row] + parts[row]:.2f}")
            writer.writerow(
                [f"{stop.year}-{row}", f"V{vehicle[row]}", stop, back, kind, _REASONS[reason[row]], *amounts]
            )


def kilobytes_without_charts_library(page: Path) -> float:
    text = page.read_text(encoding="utf-8")
    library = max(re.findall(r"(?s)<script[^>]*>.*?</script>", text), key=len)
    if "plotly.js" not in library:
        raise RuntimeError("The longest script is not the chart library.")
    return (len(text.encode()) - len(library.encode())) / 1000


def _analyze(tree: Tree, log: Path) -> tuple[float, float]:
    tree.compile()
    seconds = tree.cpu_seconds("analyze", log, "--html", page := tree.folder / "report.html")
    return seconds, kilobytes_without_charts_library(page)


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder, this_tree() as new, release("0.1.0") as old:
        write_log(log := Path(folder, "orders.csv"), _ORDERS, _VEHICLES)
        with ThreadPoolExecutor(2) as both:
            (now, size), (then, former_size) = both.map(lambda tree: in_new_process(_analyze, tree, log), (new, old))
    share = f"{now / then:.2f}; {now:.0f} s against {then:.0f} s"
    yield Figure("Share of the time of 0.1.0", share, "At most a third", now <= then / 3)
    sizes = f"{size:,.0f} kB against {former_size:,.0f} kB"
    yield Figure("The page, apart from the chart library", sizes, f"Under {_MOST_KILOBYTES} kB", size < _MOST_KILOBYTES)
