import json
import os
import signal
import socket
import subprocess
import sys

import pytest

from tests.operations.logs import write_log
from tests.processes import CHECKOUT, wait_for

pytestmark = pytest.mark.processes


@pytest.fixture
def closed_port():
    """A port of the test's own that refuses connections."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


@pytest.fixture
def temporary(site):
    folder = site.folder / "tmp"
    folder.mkdir()
    site.env["TMPDIR"] = str(folder)
    return folder


def refusal(site, *arguments):
    done = site.run(*arguments, check=False)
    assert done.returncode != 0
    assert "Traceback" not in done.stderr
    return done.stderr


def test_alone_it_lists_the_products_commands_and_stores_nothing(site):
    listed = {line.split()[0] for line in site.run().stdout.splitlines() if line.startswith("  ")}

    assert listed >= {"demo", "serve", "analyze", "import_records", "export_records", "refit", "report"}
    assert listed.isdisjoint({"runserver", "createsuperuser"})
    assert not site.data.exists()


def test_analyze_ignores_the_installation_leaves_nothing_and_writes_utf8(site, temporary, closed_port):
    site.env |= {
        "DATABASE_URL": f"postgres://127.0.0.1:{closed_port}/absent",
        "REDIS_URL": f"redis://127.0.0.1:{closed_port}",
        "PYTHONIOENCODING": "ascii",
    }

    done = site.run("analyze", write_log(site.folder), "--json", "--fleet", "تراکتور")

    assert json.loads(done.stdout)[0]["fleet"] == "تراکتور"
    assert not site.data.exists()
    assert [*temporary.iterdir(), *site.cwd.iterdir()] == []


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_analyze_leaves_nothing(site, temporary, how):
    # A test run that was itself started in the background would pass on an ignored Ctrl-C.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = site.start("analyze", write_log(site.folder))
    signal.signal(signal.SIGINT, inherited)
    wait_for(lambda: list(temporary.rglob("fleetcare.sqlite3")))

    assert process.stop(how) == 128 + how
    assert "Traceback" not in process.output
    assert list(temporary.iterdir()) == []


def test_a_closed_pipe_is_no_traceback(site):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe:
        done = subprocess.run(
            [sys.executable, CHECKOUT / "manage.py"], env=site.env, stdout=pipe, stderr=subprocess.PIPE
        )

    assert (done.returncode, done.stderr) == (1, b"")


def test_an_unreachable_database_is_a_message(site, closed_port):
    site.env["DATABASE_URL"] = f"postgres://me:secret@127.0.0.1:{closed_port}/absent"

    message = refusal(site, "report", "--company", "acme")

    assert "The database cannot be used" in message and "secret" not in message


@pytest.mark.parametrize("url", ["me:secret@nonsense", "postgres://me:secret@127.0.0.1:port/name"])
def test_a_mistyped_database_address_is_a_message(site, url):
    site.env["DATABASE_URL"] = url

    message = refusal(site, "refit")

    assert "DATABASE_URL must look like" in message and "secret" not in message


def test_a_damaged_database_is_a_message(site):
    site.env["DATABASE_URL"] = ""
    site.data.mkdir()
    (site.data / "fleetcare.sqlite3").write_text("not a database" * 100)

    assert "The database cannot be used" in refusal(site, "refit")


def test_a_data_folder_that_cannot_be_made_is_a_message(site):
    site.data.write_text("a file is in the way")

    assert "Set FLEETCARE_DATA" in refusal(site, "serve", "--port", "0")


@pytest.mark.parametrize(("given", "seen"), [({}, "1 1"), ({"OMP_NUM_THREADS": "3"}, "3 None")])
def test_numerical_threads_are_limited_unless_the_user_chose(site, given, seen):
    site.env = {name: value for name, value in site.env.items() if not name.endswith("_THREADS")} | given

    printed = site.python("import os; print(os.getenv('OMP_NUM_THREADS'), os.getenv('OPENBLAS_NUM_THREADS'))")

    assert printed.strip() == seen
