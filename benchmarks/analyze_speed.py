"""`analyze` on a small log.

`fleetcare analyze LOG --bays 1` reports on a simulated log of four machines, which stop 48 times at a steady pace, for
two to four hours. This tree and release 0.1.0 take turns for five rounds, each in a new process. Each figure is the
median, with the least and greatest ratio of a round. An installed copy has bytecode, and a fresh checkout has none.
"""

import tempfile
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.harness import Figure
from benchmarks.releases import Tree, alternating, release, this_tree

_MACHINES, _STOPS = 4, 48
_ROUNDS = 5
_TARGET = 0.5


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder, this_tree() as new, release("0.1.0") as old:
        log = Path(folder, "stops.csv")
        log.write_text("\n".join(_lines(np.random.default_rng(0))), encoding="utf-8")
        command = ("analyze", str(log), "--bays", "1")
        old.run(*command)  # Reads the libraries from the disk, which only the first run would have to do.
        yield _compare("Share of the time of 0.1.0, without bytecode", new, old, command)
        new.compile()
        old.compile()
        yield _compare("Share of the time of 0.1.0, with bytecode", new, old, command)


def _lines(rng: np.random.Generator) -> Iterator[str]:
    yield "machine,stopped_at,returned_at"
    for number in range(_STOPS):
        days, hour, repair_hours = rng.integers([0, 8, 2], [3, 12, 5]).tolist()
        stopped = datetime(2024, 2, 1, tzinfo=UTC) + timedelta(days=4 * number + days, hours=hour)
        returned = stopped + timedelta(hours=repair_hours)
        yield f"M-{number % _MACHINES},{stopped:%Y-%m-%d %H:%M},{returned:%Y-%m-%d %H:%M}"


def _compare(what: str, new: Tree, old: Tree, command: tuple[str, ...]) -> Figure:
    now, then = alternating([new, old], _ROUNDS, *command)
    ratios = [ours / theirs for ours, theirs in zip(now, then, strict=True)]
    spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
    measured = f"{median(ratios):.2f} ({spread}); {median(now):.1f} s against {median(then):.1f} s"
    return Figure(what, measured, f"At most {_TARGET}", median(ratios) <= _TARGET)
