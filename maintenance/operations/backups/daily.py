"""One backup a day in the data folder, of which the latest few are kept."""

import time
from datetime import UTC, datetime
from importlib import import_module
from pathlib import Path

from django.conf import settings

from maintenance.accounts.models import Company
from maintenance.config.database import backups_folder
from maintenance.operations.backups import archive

_ABANDONED_AFTER_SECONDS = 24 * 3600


def is_due() -> bool:
    """An empty installation waits, or the day's one backup would hold nothing."""
    return settings.DAILY_BACKUPS_KEPT > 0 and not _todays().exists() and Company.objects.exists()


def make() -> Path:
    """Older ones are deleted only after the new one is whole."""
    folder, path = backups_folder(), _todays()
    archive.write(path)
    others = sorted(set(folder.glob("daily-????????.zip")) - {path}, reverse=True)
    for old in others[max(settings.DAILY_BACKUPS_KEPT - 1, 0) :]:
        old.unlink(missing_ok=True)
    for partial in folder.glob(".*.partial"):
        if time.time() - partial.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
            partial.unlink(missing_ok=True)
    import_module(settings.SESSION_ENGINE).SessionStore.clear_expired()
    return path


def _todays() -> Path:
    return Path(settings.DATA_FOLDER, "backups", f"daily-{datetime.now(UTC):%Y%m%d}.zip")
