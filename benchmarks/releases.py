"""This tree beside an earlier release, each run as its own `fleetcare` command on the same libraries."""

import compileall
import io
import os
import resource
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

COMMITS = {"0.1.0": "fdf640b465fd3ab45757eefddef89f70bec1b09d"}
_ROOT = Path(__file__).resolve().parents[1]
_SOURCE = ("analytics", "maintenance", "templates")


@dataclass(frozen=True)
class Tree:
    """The source in a temporary folder. It has no bytecode until `compile` is called."""

    folder: Path

    def compile(self) -> None:
        """As an installer does."""
        compileall.compile_dir(self.folder, quiet=1)

    def run(self, *arguments: str | Path) -> str:
        """The standard output of `fleetcare ARGUMENTS`, with a data folder of this tree's own."""
        variables = {
            "PYTHONPATH": str(self.folder),
            "PYTHONDONTWRITEBYTECODE": "1",
            "FLEETCARE_DATA": str(self.folder / "data"),
        }
        command = [sys.executable, "-P", "-c", "from maintenance.operations.cli import main; main()", *arguments]
        done = subprocess.run(command, env=os.environ | variables, capture_output=True, encoding="utf-8")
        if done.returncode:
            raise RuntimeError(f"The command failed in {self.folder}:\n{done.stderr}")
        return done.stdout

    def cpu_seconds(self, *arguments: str | Path) -> float:
        """User and system time of the command and of the processes that it waited for."""
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        self.run(*arguments)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


@contextmanager
def release(version: str) -> Iterator[Tree]:
    """Needs a clone with that release in its history."""
    archive = subprocess.check_output(["git", "archive", COMMITS[version], *_SOURCE], cwd=_ROOT)
    with tempfile.TemporaryDirectory(prefix=f"fleetcare-{version}-") as folder:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extraction_filter = getattr(tarfile, "data_filter", None)  # Python before 3.11.4 has none.
            files.extractall(folder)
        yield Tree(Path(folder))


@contextmanager
def this_tree() -> Iterator[Tree]:
    """A copy, so that bytecode left in the checkout gives it no head start."""
    with tempfile.TemporaryDirectory(prefix="fleetcare-tree-") as folder:
        for name in _SOURCE:
            shutil.copytree(_ROOT / name, Path(folder, name), ignore=shutil.ignore_patterns("__pycache__"))
        yield Tree(Path(folder))


def alternating(trees: Sequence[Tree], rounds: int, *arguments: str | Path) -> list[list[float]]:
    """Each tree's processor time in each round. They take turns to go first, so that changing load favours none."""
    seconds: dict[Tree, list[float]] = {tree: [] for tree in trees}
    for number in range(rounds):
        for tree in reversed(trees) if number % 2 else trees:
            seconds[tree].append(tree.cpu_seconds(*arguments))
    return list(seconds.values())
