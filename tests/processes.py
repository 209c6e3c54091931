"""Real Fleetcare processes for tests, in an installation of their own that is removed afterwards.

    def test_something(installation):        # from tests.processes import installation
        installation.run("import_records", path, "--company", "acme")
        worker = installation.start("worker")
        wait_for(lambda: installation.query("SELECT id FROM refits_refit WHERE state = 'finished'"))

With DATABASE_URL set to PostgreSQL it makes a database there; with `broker="redis"` it uses a key prefix of its own.
"""

import os
import signal
import socket
import sqlite3
import subprocess
import sys
import time
import uuid
from contextlib import closing, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest
import redis

CHECKOUT = Path(__file__).resolve().parents[1]
BROKERS = ["filesystem", *(["redis"] if os.environ.get("REDIS_URL") else [])]
PATIENCE_SECONDS = 120
QUICK = {"FLEETCARE_REFIT_TICK_SECONDS": "0.2", "FLEETCARE_REFIT_DEBOUNCE_SECONDS": "0.3"}


def wait_for(condition, seconds=PATIENCE_SECONDS):
    """The condition's first true value. The limit only ends a test that would hang."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


class Process(subprocess.Popen):
    """Leads a process group of its own, and writes both its outputs to a file."""

    def __init__(self, command, log, **options):
        self.log = log
        with log.open("wb") as file:
            super().__init__(
                command, stdin=subprocess.DEVNULL, stdout=file, stderr=file, start_new_session=True, **options
            )

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    def stop(self, how=signal.SIGTERM):
        self.send_signal(how)
        return self.wait(PATIENCE_SECONDS)

    def kill_group(self):
        with suppress(ProcessLookupError):
            os.killpg(self.pid, signal.SIGKILL)
        self.wait()


class Installation:
    """`env` may be changed before a process is started. `cwd` is empty, and should stay so."""

    def __init__(self, folder, broker="filesystem", **env):
        self.folder, self.data, self.cwd = folder, folder / "data", folder / "cwd"
        self.cwd.mkdir(parents=True)
        self.processes = []
        self._name = f"fleetcare_{uuid.uuid4().hex}"
        ours = ("FLEETCARE_", "DJANGO_", "DATABASE_URL", "REDIS_URL")
        self.env = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        self.env |= {"FLEETCARE_DATA": str(self.data), "PYTHONPATH": str(CHECKOUT), "PYTHONUNBUFFERED": "1"} | QUICK
        self._redis = os.environ["REDIS_URL"] if broker == "redis" else None
        if self._redis:
            self.env |= {"REDIS_URL": self._redis, "FLEETCARE_REDIS_PREFIX": f"{self._name}:"}
        server = env.get("DATABASE_URL", os.environ.get("DATABASE_URL", ""))
        self._postgres = server if server.startswith("postgres") else None
        if self._postgres:
            self._on_postgres(f"CREATE DATABASE {self._name}")
            url = urlsplit(server)
            self.env["DATABASE_URL"] = f"{url.scheme}://{url.netloc}/{self._name}?{url.query}".rstrip("?")
        self.env |= env

    def __enter__(self):
        return self

    def __exit__(self, *_error):
        for process in self.processes:
            if process.poll() is None:
                process.terminate()  # First, so that `serve` can end children that have groups of their own.
        for process in self.processes:
            with suppress(subprocess.TimeoutExpired):
                process.wait(15)
            process.kill_group()
            print(f"--- {process.args}\n{process.output}")
        if self._redis:
            self._empty_redis()
        if self._postgres:
            self._on_postgres(f"DROP DATABASE {self._name} WITH (FORCE)")

    def run(self, *arguments, check=True):
        """Run `fleetcare ARGUMENTS` to its end."""
        done = subprocess.run(
            _command(arguments), env=self.env, cwd=self.cwd, capture_output=True, text=True, timeout=600
        )
        assert not check or done.returncode == 0, done.stderr
        return done

    def python(self, code):
        """Run code with Django set up, and return what it printed."""
        return self.run("shell", "--no-imports", "--command", code).stdout

    def start(self, *arguments):
        """Start `fleetcare ARGUMENTS`, and leave it running."""
        return self.start_program(_command(arguments))

    def start_program(self, command):
        log = self.folder / f"process-{len(self.processes)}.log"
        self.processes.append(Process(command, log, env=self.env, cwd=self.cwd))
        return self.processes[-1]

    def query(self, sql):
        if self._postgres:
            with psycopg.connect(self.env["DATABASE_URL"]) as connection:
                return connection.execute(sql).fetchall()
        with closing(sqlite3.connect(self.data / "fleetcare.sqlite3", timeout=PATIENCE_SECONDS)) as connection:
            return connection.execute(sql).fetchall()

    def waiting_messages(self):
        if not self._redis:
            return len(list(self.data.glob("broker/*.msg")))
        with redis.Redis.from_url(self._redis) as client:
            return client.llen(f"{self._name}:refits")

    def lose_messages(self):
        if self._redis:
            self._empty_redis()
        for path in self.data.glob("broker/*.msg"):
            path.unlink()

    def _empty_redis(self):
        with redis.Redis.from_url(self._redis) as client:
            for key in client.scan_iter(f"{self._name}:*"):
                client.delete(key)

    def _on_postgres(self, sql):
        with psycopg.connect(self._postgres, autocommit=True) as connection:
            connection.execute(sql)


def _command(arguments):
    return [sys.executable, str(CHECKOUT / "manage.py"), *map(str, arguments)]


@pytest.fixture(params=BROKERS)
def installation(request, tmp_path):
    with Installation(tmp_path / "installation", request.param) as made:
        yield made
