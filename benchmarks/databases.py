"""Throwaway installations on each database. PostgreSQL is the local server, unless CI_DATABASE_URL names another."""

import os
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from unittest.mock import patch
from urllib.parse import urlsplit

import psycopg

DATABASES = ("SQLite", "PostgreSQL")


@contextmanager
def installation_on(database: str) -> Iterator[None]:
    """Processes that are started inside, as by `in_new_process`, open a new and empty installation."""
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="fleetcare-benchmark-"))
        url = stack.enter_context(_new_postgresql()) if database == "PostgreSQL" else ""
        stack.enter_context(patch.dict(os.environ, FLEETCARE_BENCHMARK_DATA=folder, DATABASE_URL=url))
        yield


@contextmanager
def _new_postgresql() -> Iterator[str]:
    server = os.environ.get("CI_DATABASE_URL") or "postgres://postgres@127.0.0.1:5432/postgres"
    name = f"fleetcare_benchmark_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(server)._replace(path=f"/{name}").geturl()
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")
