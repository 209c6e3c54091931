from textwrap import dedent

import pytest

from maintenance.exchange.importing import import_path
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused


@pytest.fixture
def folder_with(tmp_path_factory):
    """folder_with(events="...", machines="...") is a new folder with those CSV files."""

    def write(**tables):
        folder = tmp_path_factory.mktemp("tables")
        for name, text in tables.items():
            (folder / f"{name}.csv").write_text(dedent(text).lstrip("\n"), encoding="utf-8")
        return folder

    return write


@pytest.fixture
def load(company, folder_with):
    """Imports the text of an events file, or a dict of tables, into `company`."""

    def run(tables, **options):
        folder = folder_with(**({"events": tables} if isinstance(tables, str) else tables))
        return import_path(folder, company, Options(**options))

    return run


@pytest.fixture
def refusal(load):
    """The problems of an import that must be refused."""

    def run(tables, **options):
        with pytest.raises(ImportRefused) as caught:
            load(tables, **options)
        return caught.value.problems

    return run


@pytest.fixture
def data_folder(settings, tmp_path):
    settings.DATA_FOLDER = tmp_path / "data"
    return settings.DATA_FOLDER


@pytest.fixture
def manager(client_as, data_folder, upload_worker):
    return client_as("manager")
