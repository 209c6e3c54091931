"""The folder that holds everything an installation stores."""

import os
import secrets
import tempfile
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock


def data_folder() -> Path:
    return Path(os.environ.get("FLEETCARE_DATA") or "~/.fleetcare").expanduser().resolve()


def secret_key(folder: Path) -> str:
    """The installation's own key, made on first use and readable by its owner alone."""
    path = folder / "secret_key"
    try:
        if not path.exists():
            _make_key(path)
        return path.read_text().strip()
    except OSError as error:
        # Settings are being read, so nothing can be translated yet.
        raise ImproperlyConfigured(
            f"The data folder {folder} cannot be used: {error.strerror}. "
            "Set FLEETCARE_DATA to a folder that you can write to."
        ) from error


def _make_key(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    with setup_lock(path.parent):
        if not path.exists():  # Another process, started at the same moment, may have made one first.
            descriptor, partial = tempfile.mkstemp(dir=path.parent)
            with os.fdopen(descriptor, "w") as file:
                file.write(secrets.token_urlsafe(50))
            os.replace(partial, path)


def setup_lock(folder: Path) -> FileLock:
    """Held while making what must be made only once."""
    return FileLock(folder / "setup.lock")
