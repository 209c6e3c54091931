"""Celery tasks. A message names no refit: it tells a worker to look for due rows."""

from celery.worker import state

from maintenance.config.celery import QUEUE, app
from maintenance.refits import claims, queue, running
from maintenance.refits.fitter import Fitter

# A woken worker goes on until nothing is due, so this need only be as many as there are idle workers to wake.
MOST_WAITING_MESSAGES = 16


def _stopping() -> bool:
    return state.should_stop is not None or state.should_terminate is not None


fitter = Fitter(_stopping)


@app.task(name="refits.run_due")
def run_due() -> None:
    while not _stopping() and running.run_next(fitter.build):
        pass


@app.task(name="refits.dispatch")
def dispatch() -> None:
    """Keep one message in the broker for each due refit. So a lost one is replaced, and they cannot pile up."""
    claims.recover_abandoned()
    if wanted := claims.due()[:MOST_WAITING_MESSAGES].count():
        with app.connection_for_write() as connection:
            channel = connection.channel()
            waiting = channel.queue_declare(QUEUE).message_count
            for _message in range(wanted - waiting):
                run_due.apply_async(producer=app.amqp.Producer(channel))


@app.task(name="refits.queue_every_fleet")
def queue_every_fleet() -> None:
    queue.every_fleet()
