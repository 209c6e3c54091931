"""An upload's files in the data folder, which web server and workers share, and what its steps say.

None of this is in the database, where an import's own transaction would hide it and, on SQLite, block it.
"""

import json
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import astuple
from pathlib import Path, PurePath
from typing import cast

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from filelock import BaseFileLock, FileLock, Timeout

from maintenance.exchange.models import Upload
from maintenance.exchange.problems import Problem
from maintenance.exchange.uploads.findings import Findings

FINDINGS, PROGRESS, PROBLEMS, LISTED = "findings", "progress", "problems", "listed"
REPORT = "report"  # Of a table without dates.
_NOT_IN_NAMES = re.compile(r'[<>:"|?*\\/\x00-\x1f]')


def stored_name(name: str) -> str:
    """One that every file system takes. The name matters, since it says which table a file holds."""
    path = PurePath(_NOT_IN_NAMES.sub("_", name).strip(". ") or "_")
    return path.stem.encode()[:180].decode(errors="ignore") + path.suffix[:10]


class Folder:
    def __init__(self, upload: Upload) -> None:
        self.path: Path = settings.DATA_FOLDER / "uploads" / upload.token.hex
        self._originals = self.path / "files"

    def receive(self, files: Iterable[UploadedFile]) -> None:
        self._originals.mkdir(parents=True, mode=0o700)
        for file in files:
            with (self._originals / stored_name(file.name or "")).open("wb") as copy:
                copy.writelines(file.chunks())

    @property
    def files(self) -> list[Path]:
        return sorted(self._originals.glob("*"))

    @property
    def source(self) -> Path:
        """What to import: the only file, else their folder."""
        return files[0] if len(files := self.files) == 1 else self._originals

    def drop_files(self) -> None:
        shutil.rmtree(self._originals, ignore_errors=True)

    def drop(self) -> None:
        shutil.rmtree(self.path, ignore_errors=True)

    def lock(self) -> BaseFileLock:
        """Held for as long as a step runs. The system frees it however the worker ends."""
        self.path.mkdir(parents=True, exist_ok=True, mode=0o700)
        return FileLock(self.path / "lock", thread_local=False)

    @property
    def busy(self) -> bool:
        try:
            with self.lock().acquire(timeout=0):
                return False
        except Timeout:
            return True

    def has(self, name: str) -> bool:
        return (self.path / f"{name}.json").exists()

    def read(self, name: str) -> dict[str, object]:
        try:
            return dict(json.loads((self.path / f"{name}.json").read_bytes()))
        except (OSError, ValueError):
            return {}

    @property
    def findings(self) -> Findings:
        return cast(Findings, self.read(FINDINGS))

    def write(self, name: str, content: Mapping[str, object]) -> None:
        partial = self.path / f"{name}.partial"
        partial.write_text(json.dumps(content))
        partial.replace(self.path / f"{name}.json")

    def forget(self, name: str) -> None:
        (self.path / f"{name}.json").unlink(missing_ok=True)

    def write_problems(self, problems: Iterable[Problem], name: str = PROBLEMS) -> None:
        with (self.path / f"{name}.jsonl").open("w") as file:
            file.writelines(json.dumps(astuple(problem)) + "\n" for problem in problems)

    def problems(self, name: str = PROBLEMS) -> Iterator[Problem]:
        with suppress(FileNotFoundError), (self.path / f"{name}.jsonl").open() as file:
            yield from (Problem(*json.loads(line)) for line in file)

    def faulty_rows(self, position: int) -> Path:
        """The download for the sheet at this position."""
        return self.path / f"faulty-{position}.csv"
