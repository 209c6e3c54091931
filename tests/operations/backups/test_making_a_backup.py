import json
import zipfile
from datetime import UTC, datetime

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command

from maintenance.accounts.models import Company
from maintenance.operations.backups import daily
from maintenance.operations.serving import presence
from tests.factories import make_event, make_machine


@pytest.fixture
def backup(company, data_folder):
    make_event(make_machine(), "2024-03-01 08:00")
    call_command("backup", data_folder / "new folder" / "all.zip")
    return data_folder / "new folder" / "all.zip"


def rewrite(path, name, change):
    with zipfile.ZipFile(path) as file:
        members = {each: file.read(each) for each in file.namelist()}
    members[name] = change(members[name])
    with zipfile.ZipFile(path, "w") as file:
        for each, content in members.items():
            file.writestr(each, content)


def test_a_backup_is_private_and_holds_every_table_of_every_app(backup):
    with zipfile.ZipFile(backup) as file:
        tables = json.loads(file.read("manifest.json"))["tables"]

    assert set(tables) == {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    assert tables["records_event"]["rows"] == 1
    assert backup.stat().st_mode & 0o077 == 0
    assert list(backup.parent.iterdir()) == [backup]


def test_a_failed_backup_leaves_the_last_one_as_it_was(backup, monkeypatch):
    def disk_full(_descriptor):
        raise OSError(28, "No space left on device")

    before = backup.read_bytes()
    make_machine("T-2")
    monkeypatch.setattr("os.fsync", disk_full)

    with pytest.raises(CommandError, match=r"No backup was written.*the disk is full"):
        call_command("backup", backup)
    assert (list(backup.parent.iterdir()), backup.read_bytes()) == ([backup], before)


@pytest.mark.parametrize("name", [".", "secret_key"])
def test_a_backup_replaces_neither_a_folder_nor_the_installations_own_files(company, data_folder, name):
    with pytest.raises(CommandError, match="Name a new file"):
        call_command("backup", data_folder / name)


def flip_a_byte(path):
    with zipfile.ZipFile(path) as file:
        entry = file.getinfo("tables/records_event.jsonl")
    content = bytearray(path.read_bytes())
    content[entry.header_offset + 50 + len(entry.filename) + entry.compress_size // 2] ^= 0x10
    path.write_bytes(content)


DAMAGE = {
    "empty": lambda path: path.write_bytes(b""),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:-200]),
    "a changed byte": flip_a_byte,
    "a missing row": lambda path: rewrite(path, "tables/records_event.jsonl", lambda rows: b""),
    "another zip": lambda path: zipfile.ZipFile(path, "w").close(),
    "another manifest": lambda path: rewrite(path, "manifest.json", lambda manifest: b"[]"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_backup_is_refused_before_anything_is_touched(backup, data_folder, damage):
    call_command("restore", backup, "--check")
    DAMAGE[damage](backup)

    with pytest.raises(CommandError, match="is damaged"):
        call_command("restore", backup)
    assert Company.objects.exists() and not (data_folder / "backups").exists()


def test_a_backup_from_a_newer_version_is_refused(backup):
    rewrite(backup, "manifest.json", lambda text: text.replace(b'"migrations": [', b'"migrations": [["new", "0001"],'))

    with pytest.raises(CommandError, match="newer version"):
        call_command("restore", backup)


def test_nothing_is_restored_under_a_running_server(backup):
    with presence.announced(), pytest.raises(CommandError, match="Stop it first"):
        call_command("restore", backup)
    assert not presence.is_serving()


def test_daily_backups_rotate_and_leave_other_backups_alone(company, data_folder, settings):
    settings.DAILY_BACKUPS_KEPT = 3
    (folder := data_folder / "backups").mkdir()
    for name in ("daily-20240101", "daily-20240102", "daily-20240103", "before-update-20230101-20"):
        (folder / f"{name}.zip").touch()
    assert daily.is_due()

    call_command("backup", "--daily")

    assert not daily.is_due()
    assert sorted(path.stem for path in folder.iterdir()) == [
        "before-update-20230101-20",
        "daily-20240102",
        "daily-20240103",
        f"daily-{datetime.now(UTC):%Y%m%d}",
    ]


def test_no_daily_backup_is_due_for_an_empty_installation_or_when_none_are_kept(db, data_folder, settings):
    assert not daily.is_due()
    Company.objects.create(code="acme")
    settings.DAILY_BACKUPS_KEPT = 0
    assert not daily.is_due()
