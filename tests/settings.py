import atexit
import os
import shutil
import tempfile

os.environ["FLEETCARE_DATA"] = tempfile.mkdtemp(prefix="fleetcare-test-")
os.environ["FLEETCARE_WEATHER_URL"] = "unset:"  # No test may reach the real service.
atexit.register(shutil.rmtree, os.environ["FLEETCARE_DATA"], ignore_errors=True)

from maintenance.config.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
SESSION_ENGINE = "django.contrib.sessions.backends.db"  # So that a page makes as many queries on both databases.
