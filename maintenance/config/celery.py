"""The Celery app. The web server loads it only to wake a worker for an upload."""

import os
import sys
from datetime import UTC, datetime

from celery import Celery
from celery.signals import setup_logging

from maintenance.config import redis_server, timing
from maintenance.config.data_folder import data_folder

QUEUE = "refits"

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "maintenance.config.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")


def _broker() -> dict[str, object]:
    if url := redis_server.url():
        return {
            "broker_url": url.replace("unix://", "redis+socket://", 1) if url.startswith("unix://") else url,
            "broker_transport_options": {
                "global_keyprefix": redis_server.prefix(),
                "socket_connect_timeout": 5,
                "socket_timeout": 5,
                "max_retries": 0,
            },
        }
    folder = str(data_folder() / "broker")
    return {
        "broker_url": "filesystem://localhost",
        "broker_transport": "maintenance.jobs.folder_broker:Transport",
        "broker_transport_options": {"data_folder_in": folder, "data_folder_out": folder, "polling_interval": 0.2},
    }


_import_path = list(sys.path)
app = Celery("fleetcare", include=["maintenance.operations.tasks", "maintenance.briefing.tasks"])
# Celery puts the current folder first, where a checkout or a user's own `analytics` would replace what is installed.
sys.path[:] = _import_path
app.conf.update(
    **_broker(),
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    accept_content=["json"],
    task_serializer="json",
    task_default_queue=QUEUE,
    task_ignore_result=True,
    result_expires=None,
    # A job's row outlives a worker's death, so messages are acknowledged at once and sent only once.
    task_acks_late=False,
    task_publish_retry=False,
    # The one pool that needs no fork. It has no time limits of its own: `jobs.child` enforces ours.
    worker_pool="solo",
    worker_concurrency=1,
    # No limit: a solo worker fetches nothing while it works. With a limit, one acknowledgement that Redis missed would
    # keep it from ever fetching again.
    worker_prefetch_multiplier=0,
    worker_enable_remote_control=False,
    worker_redirect_stdouts=False,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    beat_scheduler="maintenance.jobs.scheduler:Scheduler",
    beat_schedule={
        "dispatch": {"task": "jobs.dispatch", "schedule": timing.TICK},
        "weekly mail": {"task": "briefing.send_digests", "schedule": 60},
        "queue every fleet": {
            "task": "refits.queue_every_fleet",
            "schedule": timing.SCHEDULE,
            "last_run_at": datetime.fromtimestamp(0, UTC),  # Due at start: the PC may have been off for days.
        },
    },
)


@setup_logging.connect
def _keep_djangos_logging(**_signal: object) -> None:
    """With a receiver connected, Celery leaves logging alone."""
