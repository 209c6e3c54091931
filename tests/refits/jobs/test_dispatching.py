from types import SimpleNamespace

import pytest
from kombu import Connection

from maintenance.config.celery import app
from maintenance.jobs import waking
from maintenance.jobs.scheduler import Scheduler
from maintenance.operations import tasks
from maintenance.refits import queue
from tests.factories import make_fleet


@pytest.fixture
def messages(monkeypatch, tmp_path):
    """Sends through a folder, whatever REDIS_URL says, and lists what is in it."""
    options = {"data_folder_in": str(tmp_path), "data_folder_out": str(tmp_path)}
    transport = "maintenance.jobs.folder_broker:Transport"
    monkeypatch.setattr(app, "connection_for_write", lambda: Connection(transport=transport, transport_options=options))
    return lambda: list(tmp_path.iterdir())


def test_nothing_is_sent_before_a_refit_is_due(company, wait, messages):
    make_fleet()
    tasks.dispatch()
    assert messages() == []
    wait(5)
    tasks.dispatch()
    assert len(messages()) == 1


def test_messages_do_not_pile_up_while_no_worker_listens(company, wait, messages):
    for number in range(20):
        make_fleet(f"F-{number}")
    wait(5)
    for _tick in range(3):
        tasks.dispatch()
    assert len(messages()) == waking.MOST_WAITING_MESSAGES


def test_a_lost_message_is_sent_again(fleet, messages):
    queue.request(fleet, force=True)
    tasks.dispatch()
    messages()[0].unlink()
    tasks.dispatch()
    assert len(messages()) == 1


def test_a_broker_that_is_down_is_reported_once_and_the_scheduler_goes_on(fleet, messages, monkeypatch, caplog):
    def down():
        raise ConnectionRefusedError

    monkeypatch.setattr("maintenance.jobs.scheduler.close_old_connections", lambda: None)
    scheduler, entry = Scheduler(app, lazy=True), SimpleNamespace(name="dispatch", task="jobs.dispatch")
    queue.request(fleet, force=True)
    with monkeypatch.context() as outage:
        outage.setattr(app, "connection_for_write", down)
        scheduler.apply_entry(entry)
        scheduler.apply_entry(entry)
    scheduler.apply_entry(entry)
    assert [record.levelname for record in caplog.records] == ["ERROR", "WARNING"]
    assert len(messages()) == 1
