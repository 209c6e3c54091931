"""How long jobs wait, and how long they may take."""

import math
import os
from datetime import timedelta

from django.core.exceptions import ImproperlyConfigured


def _seconds(name: str, default: float) -> timedelta:
    variable = f"FLEETCARE_REFIT_{name}_SECONDS"
    try:
        seconds = float(os.environ.get(variable) or default)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds < 1e9:
        raise ImproperlyConfigured(f"{variable} must be a number of seconds above 0.")
    return timedelta(seconds=seconds)


TICK = _seconds("TICK", 2)
SCHEDULE = _seconds("SCHEDULE", 3600)
DEBOUNCE = _seconds("DEBOUNCE", 5)
LEASE = _seconds("LEASE", 60)
TIME_LIMIT = _seconds("LIMIT", 900)

# A steady stream of edits puts a refit off no longer than this.
LONGEST_DEBOUNCE = 6 * DEBOUNCE
HEARTBEAT = LEASE / 4
RETRY_AFTER = 2 * DEBOUNCE
BEHIND_AFTER = timedelta(minutes=5)
UNCHECKED_AFTER = 2 * SCHEDULE + BEHIND_AFTER
