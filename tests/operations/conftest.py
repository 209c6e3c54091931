import pytest

from tests.processes import BROKERS, Installation


@pytest.fixture
def data_folder(settings, tmp_path):
    settings.DATA_FOLDER = tmp_path
    return tmp_path


@pytest.fixture
def site(tmp_path):
    """An installation on the database and the broker that this run of the tests is using."""
    with Installation(tmp_path / "site", BROKERS[-1]) as made:
        yield made
