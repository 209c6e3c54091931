"""`python -m tests.operations.releases.keep` keeps a small simulated database and its backup for this version.

Run it once for each release, and commit the folder that it makes. Every later version must open them.
"""

import gzip
import json
import sqlite3
import sys
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from tests.operations.backups.contents import fill
from tests.processes import Installation

HERE = Path(__file__).resolve().parent


def keep(folder):
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch, Installation(Path(scratch), DATABASE_URL="") as site:
        api_key = fill(site)
        (site.data / "secret_key").write_text("the-key-of-a-test-fixture-which-signs-nothing-that-is-real")
        site.run("backup", folder / "backup.zip")
        with closing(sqlite3.connect(site.data / "fleetcare.sqlite3")) as database:
            database.execute("VACUUM INTO ?", [str(whole := Path(scratch, "whole.sqlite3"))])
        (folder / "fleetcare.sqlite3.gz").write_bytes(gzip.compress(whole.read_bytes(), mtime=0))
        (folder / "access.json").write_text(json.dumps({"simulated_company_api_key": api_key}) + "\n")


if __name__ == "__main__":
    if (target := HERE / version("fleetcare")).exists():
        sys.exit(f"{target} exists. A released version's files are never made again.")
    keep(target)
    print(f"Commit {target}")
