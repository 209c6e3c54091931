"""With real connections, on the database that this run of the tests is using."""

import json
import sys

import pytest

from tests.processes import Installation

pytestmark = pytest.mark.processes

ALONE = {
    "starts": 1,
    "refused": None,
    "stops": 3,
    "trail": 3,
    "subsystems": ["Fuel pump"],
    "machines": ["T-1", "T-2"],
    "first": ["", 100],
    "open holds": 0,
}
AGAIN = ALONE | {"starts": 2}
# As if the save had come first.
EXPECTED = {
    "another stop": ALONE | {"stops": 4, "trail": 4},
    "another name": ALONE | {"subsystems": ["Brakes", "Fuel pump"]},
    "a meter that the log contradicts": ALONE
    | {"refused": "meter_hours", "stops": 1, "trail": 1, "subsystems": [], "first": ["", None]},
    "the same stop": AGAIN,
    "the same reference": AGAIN,
    "the same name, spaced otherwise": AGAIN | {"subsystems": ["Fuelpump"]},
    "an edit of a stop in the log": AGAIN | {"first": ["seen", 100]},
    "a hold on a stop that the log ends": AGAIN,
    "a machine deleted": AGAIN,
    "a machine renamed": AGAIN | {"machines": ["T-1", "T-9"]},
    "another time zone": AGAIN,
    "the same import": ALONE | {"starts": 3},  # One is the other import's.
}


@pytest.mark.parametrize("moment", ["before_the_write", "during_the_write"])
def test_a_clerk_does_not_wait_and_the_import_takes_the_save_into_account(tmp_path, moment):
    with Installation(tmp_path) as site:
        found = json.loads(site.python(f"from tests.exchange import racing; racing.{moment}()"))
    assert found == {name: EXPECTED[name] for name in found}
    assert len(found) in ({11, 12} if moment == "before_the_write" else {0, 4})


def test_an_import_that_is_killed_just_after_its_commit_is_listed(tmp_path):
    with Installation(tmp_path) as site:
        code = "import django; django.setup(); from tests.exchange import racing; racing.killed_after_the_commit()"
        site.env["DJANGO_SETTINGS_MODULE"] = "maintenance.config.settings"
        killed = site.start_program([sys.executable, "-c", code])
        assert killed.wait() < 0, killed.output
        assert site.query("SELECT count(*) FROM records_event") == [(3,)]
        listed = "SELECT count(*) FROM exchange_upload u JOIN accounts_change c ON c.batch = u.batch"
        assert site.query(f"{listed} WHERE u.state = 'imported' AND c.\"table\" = 'records.event'") == [(3,)]
