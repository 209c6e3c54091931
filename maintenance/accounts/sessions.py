"""Logins as files in the data folder. In a SQLite database, logging in would wait for whoever is writing."""

from django.conf import settings
from django.contrib.sessions.backends import file


class SessionStore(file.SessionStore):
    @classmethod
    def _get_storage_path(cls) -> str:
        (folder := settings.DATA_FOLDER / "sessions").mkdir(parents=True, exist_ok=True, mode=0o700)
        return str(folder)
