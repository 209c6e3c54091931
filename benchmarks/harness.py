"""What a benchmark is made of. Each is a module here whose docstring gives its title and method, with
`run() -> Iterable[Figure]`.
"""

import multiprocessing
import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
Result = TypeVar("Result")
_VERDICTS = {True: "yes", False: "**no**", None: ""}


@dataclass(frozen=True)
class Figure:
    what: str
    measured: str
    target: str = ""
    met: bool | None = None


def cpu_seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The least processor time of several runs, which other load on the machine disturbs less than the clock."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def peak_megabytes() -> float:
    """This process's largest resident size so far. Linux's rusage would count that of the process that started it."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 1024)


def in_new_process(work: Callable[..., Result], *arguments: Any) -> Result:
    """So that `peak_megabytes` inside it counts nothing else. It opens the same installation as this process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def open_installation() -> None:
    """Start Django on the throwaway data folder that `python -m benchmarks` made for this benchmark."""
    import django

    os.environ["FLEETCARE_DATA"] = os.environ["FLEETCARE_BENCHMARK_DATA"]
    os.environ["DJANGO_SETTINGS_MODULE"] = "maintenance.config.settings"
    django.setup()

    from maintenance.config.database import prepare

    prepare()


@contextmanager
def installations(source: Path | None = None) -> Iterator[ProcessPoolExecutor]:
    """A process for each core, each with an empty installation of its own. `source` is another release's folder."""
    with (
        tempfile.TemporaryDirectory(prefix="fleetcare-benchmark-") as folder,
        ProcessPoolExecutor(None, multiprocessing.get_context("spawn"), _open_own, (folder, source)) as pool,
    ):
        yield pool


def _open_own(folder: str, source: Path | None) -> None:
    if source:
        if {"analytics", "maintenance"} & set(sys.modules):
            raise RuntimeError("This tree is imported already, so the release cannot take its place.")
        sys.path.insert(0, str(source))
    os.environ["FLEETCARE_BENCHMARK_DATA"] = tempfile.mkdtemp(dir=folder)
    open_installation()


def only_sections(*keys: str) -> None:
    """From now on, this process's reports have no others."""
    from django.conf import settings

    if not hasattr(settings, "ANALYSES"):
        import_module("maintenance.refits.sections").SECTIONS = keys  # Release 0.1.0.
        return
    from maintenance.refits.analysis import analyses

    paths = dict(zip(analyses(), settings.ANALYSES, strict=True))
    settings.ANALYSES = [paths[key] for key in keys]
    analyses.cache_clear()


def section_of(name: str) -> str:
    """Run a benchmark, and give its part of the page."""
    module = import_module(f"benchmarks.{name}")
    title, _, method = (module.__doc__ or name).strip().partition("\n")
    figures: list[Figure] = list(module.run())
    rows = [f"| {each.what} | {each.measured} | {each.target} | {_VERDICTS[each.met]} |" for each in figures]
    table = "\n".join(["| Figure | Measured | Target | Met |", "| --- | --- | --- | --- |", *rows])
    return f"## {title.rstrip('.')}\n\n{method.strip()}\n\n{table}\n\nCommand: `make bench ONLY={name}`\n"
