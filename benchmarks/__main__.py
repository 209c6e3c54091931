"""python -m benchmarks [NAME ...] runs those benchmarks, or all, and rewrites their sections of docs/benchmarks.md."""

import argparse
import os
import re
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import in_new_process, section_of

HERE = Path(__file__).resolve().parent
PAGE = HERE.parent / "docs" / "benchmarks.md"


def _publish(name: str, section: str) -> None:
    introduction, *sections = re.split(r"(?m)^(?=## )", PAGE.read_text(encoding="utf-8"))
    by_name = {re.findall(r"ONLY=(\w+)", text)[-1]: text for text in sections} | {name: section}
    parts = [introduction, *(by_name[key] for key in sorted(by_name))]
    PAGE.write_text("\n".join(part.strip() + "\n" for part in parts), encoding="utf-8")


def main() -> None:
    known = sorted(path.stem for path in HERE.glob("*.py") if "\ndef run(" in path.read_text(encoding="utf-8"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    names = parser.parse_args().names or known
    if unknown := set(names) - set(known):
        parser.error(f"There is no benchmark named {', '.join(sorted(unknown))}.")
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    # A benchmark never writes to the database or broker of a real installation.
    for variable in ("DATABASE_URL", "REDIS_URL"):
        os.environ.pop(variable, None)
    for name in names:
        print(f"Running {name}", file=sys.stderr)
        with tempfile.TemporaryDirectory(prefix="fleetcare-benchmark-") as folder:
            os.environ["FLEETCARE_BENCHMARK_DATA"] = folder
            section = in_new_process(section_of, name)
        print(section)
        _publish(name, section)


if __name__ == "__main__":
    main()
