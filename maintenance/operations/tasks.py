"""The kinds of long job, and the Celery tasks that run them."""

from functools import partial

from maintenance.config.celery import app
from maintenance.exchange.uploads import job as uploads
from maintenance.exchange.weather import fetching
from maintenance.jobs import lanes, waking
from maintenance.refits import claims, queue
from maintenance.refits import job as refits

LANES = [
    lanes.Lane(partial(uploads.count_due, lengthy=False), partial(uploads.run_next, lengthy=False), ready=True),
    lanes.Lane(partial(uploads.count_due, lengthy=True), partial(uploads.run_next, lengthy=True)),
    lanes.Lane(refits.count_due, refits.run_next),
    lanes.Lane(fetching.count_due, fetching.run_next),
]


@app.task(name=waking.TASK)
def run_due() -> None:
    lanes.run_due(LANES)


@app.task(name="jobs.dispatch")
def dispatch() -> None:
    claims.recover_abandoned()
    if due := sum(lane.count_due() for lane in LANES):
        waking.top_up(due)


@app.task(name="refits.queue_every_fleet")
def queue_every_fleet() -> None:
    queue.every_fleet()
