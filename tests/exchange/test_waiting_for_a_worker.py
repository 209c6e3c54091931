"""An upload's steps as rows that a worker takes up, whatever happens to it."""

import json
from unittest.mock import Mock

import pytest

from maintenance.accounts.models import Membership
from maintenance.exchange.models import Upload
from maintenance.exchange.uploads import job
from maintenance.exchange.uploads.folder import Folder
from maintenance.jobs import waking
from maintenance.jobs.child import ERROR, LOST, TIME_LIMIT, Failed, Interrupted
from maintenance.operations import tasks
from maintenance.records.models import Event
from tests.exchange.uploading import address, press, send, work

LOG = "machine,stopped_at\nT-1,2024-03-01\nT-2,2024-03-02\n"


@pytest.fixture
def waiting(client_as, data_folder, monkeypatch):
    """The page after an upload, with no worker running."""
    monkeypatch.setattr(waking, "worker_listens", lambda: False)
    return send(client_as("manager"), LOG)


@pytest.fixture
def confirmed(waiting):
    """The page after Import has been pressed, and the worker has stopped."""
    work()
    return press(again(waiting), "import")


def again(page):
    return page.client.get(address(page))


def child_that(effect):
    return Mock(call=Mock(side_effect=effect))


def test_the_web_server_reads_nothing_and_says_that_no_worker_runs(waiting):
    assert "data-no-worker>No worker is running" in waiting.text
    assert waiting.client.get(address(waiting, "status")).json() == {"busy": True, "step": "check", "worker": False}
    assert Folder(Upload.objects.get()).findings == {}
    assert work() == 1
    assert again(waiting).context["summary"]["added"] == 2


def test_the_scheduler_sends_a_message_for_a_step_until_a_worker_has_it(waiting, monkeypatch):
    monkeypatch.setattr(waking, "top_up", top_up := Mock())
    tasks.dispatch()
    with Folder(Upload.objects.get()).lock():
        tasks.dispatch()
        assert work() == 0
    tasks.dispatch()
    assert [call.args for call in top_up.call_args_list] == [(1,), (1,)]


def test_a_repeated_click_or_message_does_nothing(confirmed):
    confirmed.client.post(address(confirmed), {"action": "import"})
    assert (work(), work(), Event.objects.count()) == (1, 0, 2)


def test_a_step_whose_process_died_is_done_again(confirmed):
    job.run_next(child_that(Failed(LOST)), lengthy=False)
    assert (work(), Event.objects.count()) == (1, 2)


def test_a_process_that_dies_after_its_commit_has_imported_once(confirmed):
    def commit_and_die(step, limit):
        step()
        raise Failed(LOST)

    assert work(child_that(commit_and_die)) == 1
    assert (Upload.objects.get().state, Upload.objects.get().failure, Event.objects.count()) == ("imported", "", 2)


@pytest.mark.parametrize(
    ("failure", "calls", "said"),
    [(LOST, job.MOST_ATTEMPTS, "The server stopped"), (ERROR, 1, "That failed"), (TIME_LIMIT, 1, "That failed")],
)
def test_a_check_that_cannot_finish_is_given_up_until_asked_for_again(waiting, failure, calls, said):
    work(child := child_that(Failed(failure)))
    assert child.call.call_count == calls
    assert said in again(waiting).text
    assert work() == 0
    assert said not in again(waiting).text
    assert work() == 1


def test_stopping_a_worker_costs_no_attempt(confirmed):
    for _stop in range(job.MOST_ATTEMPTS + 1):
        job.run_next(child_that(Interrupted), lengthy=False)
    assert (work(), Event.objects.count()) == (1, 2)


def test_a_worker_with_another_data_folder_says_so(waiting, settings, data_folder, tmp_path):
    settings.DATA_FOLDER = tmp_path / "elsewhere"
    work()
    settings.DATA_FOLDER = data_folder
    assert "The worker cannot find the file" in again(waiting).text


def test_the_senders_role_is_the_one_they_have_when_the_worker_starts(confirmed):
    Membership.objects.update(role="viewer")
    assert (work(), Event.objects.count()) == (1, 0)


def test_a_waiting_file_can_be_discarded_but_not_one_that_is_being_read(waiting):
    with Folder(Upload.objects.get()).lock():
        waiting.client.post(address(waiting, "discard"))
    assert Upload.objects.exists()
    waiting.client.post(address(waiting, "discard"))
    assert (Upload.objects.count(), work()) == (0, 0)


def test_a_short_file_does_not_queue_behind_a_long_one(waiting):
    send(waiting.client, LOG + "T-3,2024-03-03\n" * 30_000)
    send(waiting.client, LOG)
    assert (job.count_due(lengthy=True), work(), job.count_due(lengthy=True)) == (1, 2, 1)


def test_a_draft_whose_import_version_0_1_0_did_not_finish_can_be_imported(waiting):
    work()
    Upload.objects.update(asked_by=None, asked_at=None, language="", attempts=0)
    (Folder(Upload.objects.get()).path / "status.json").write_text(json.dumps({"step": "commit", "done": 1}))
    press(again(waiting), "import")
    assert (work(), Event.objects.count()) == (1, 2)
