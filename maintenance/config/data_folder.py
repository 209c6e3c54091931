"""The folder that holds everything an installation stores."""

import os
import secrets
import tempfile
from pathlib import Path


def data_folder() -> Path:
    return Path(os.environ.get("FLEETCARE_DATA") or "~/.fleetcare").expanduser().resolve()


def secret_key(folder: Path) -> str:
    """The installation's own key, made on first use and readable by its owner alone."""
    path = folder / "secret_key"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        descriptor, partial = tempfile.mkstemp(dir=folder)
        with os.fdopen(descriptor, "w") as file:
            file.write(secrets.token_urlsafe(50))
        if path.exists():  # Another process, started at the same moment, made one first.
            os.unlink(partial)
        else:
            os.replace(partial, path)
    return path.read_text().strip()
