from types import SimpleNamespace

import pytest
from django.core.management import CommandError
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from maintenance.config import database
from maintenance.config.database import prepare


def test_a_current_database_is_left_alone(db, data_folder, capsys):
    prepare()

    assert capsys.readouterr() == ("", "")
    assert not (data_folder / "backups").exists()


def test_a_database_from_a_newer_version_is_refused(db, data_folder):
    MigrationRecorder(connection).record_applied("records", "9999_from_the_future")

    with pytest.raises(CommandError, match="newer version"):
        prepare()


@pytest.mark.processes
def test_commands_started_together_make_one_new_database_and_no_backup(site):
    commands = [site.start("refit") for _ in range(3)]

    assert [command.wait() for command in commands] == [0, 0, 0]
    assert not (site.data / "backups").exists()


def test_a_postgresql_database_that_is_not_utf8_is_refused_with_the_way_out(monkeypatch):
    info = SimpleNamespace(parameter_status={"server_encoding": "SQL_ASCII"}.get)
    postgresql = SimpleNamespace(vendor="postgresql", ensure_connection=list, connection=SimpleNamespace(info=info))
    monkeypatch.setattr(database, "connection", postgresql)

    with pytest.raises(CommandError, match=r"SQL_ASCII.*createdb --encoding UTF8"):
        prepare()
