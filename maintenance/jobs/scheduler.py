import logging

from celery import beat
from django.db import close_old_connections

logger = logging.getLogger(__name__)


class Scheduler(beat.Scheduler):
    """Runs each periodic task itself. Sent through the broker, ticks would pile up behind a long job.

    It stores nothing, and any number of schedulers may run at once.
    """

    producer = None

    def __init__(self, *args: object, **options: object) -> None:
        super().__init__(*args, **options)
        self._failing: set[str] = set()
        self._last_tick = self.app.now()

    def tick(self, *args: object, **options: object) -> float:
        """Celery would wait for the clock to catch up after it was put back. Instead, everything is due at once."""
        now = self.app.now()
        if now < self._last_tick:
            for entry in self.schedule.values():
                entry.last_run_at = now - entry.schedule.run_every
            self._heap = None
        self._last_tick = now
        return float(super().tick(*args, **options))

    def apply_entry(self, entry: beat.ScheduleEntry, producer: None = None) -> None:
        try:
            close_old_connections()
            self.app.tasks[entry.task].run()
        except Exception as error:
            # A broker or database that is down is reported once, not on every tick.
            if entry.name not in self._failing:
                logger.error("“%s” failed, and will be tried again: %r", entry.name, error)
            self._failing.add(entry.name)
        else:
            if entry.name in self._failing:
                logger.warning("“%s” works again", entry.name)
            self._failing.discard(entry.name)
