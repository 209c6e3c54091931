"""Wakes workers. A message names no job: it tells a worker to look for due rows."""

import logging

from maintenance.jobs import heartbeats

# Messages that version 0.1.0 left in a broker have this name too.
TASK = "refits.run_due"
# A woken worker goes on until nothing is due, so this need only be as many as there are idle workers to wake.
MOST_WAITING_MESSAGES = 16

logger = logging.getLogger(__name__)


def top_up(due: int) -> None:
    """Keep one message in the broker for each due job. So a lost one is replaced, and they cannot pile up."""
    from maintenance.config.celery import QUEUE, app  # The web server starts without Celery.

    with app.connection_for_write() as connection:
        channel = connection.channel()
        for _message in range(min(due, MOST_WAITING_MESSAGES) - channel.queue_declare(QUEUE).message_count):
            app.send_task(TASK, producer=app.amqp.Producer(channel), ignore_result=True)


def worker_listens() -> bool:
    try:
        return heartbeats.alive()["worker"] > 0
    except OSError:
        return False


def wake() -> bool:
    """For a committed job that somebody is watching. False if no worker can be reached: the row then waits."""
    try:
        if listening := worker_listens():
            top_up(1)
    except Exception as error:  # Each broker has errors of its own.
        logger.info("No worker could be woken: %r", error)
        return False
    return listening
