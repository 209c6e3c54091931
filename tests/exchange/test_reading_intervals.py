import pytest

from maintenance.exchange.intervals import read_intervals
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused


@pytest.fixture
def read(folder_with):
    return lambda text, **options: read_intervals(folder_with(gaps=text) / "gaps.csv", Options(**options))


def test_rows_keep_their_order_and_other_columns_are_covariates(read):
    found = read("machine,hours,failed,slope,road,empty\nT1,10.5,,3,Wet,\nT2,0,1,NA,dry,\nt1,7,0,4.5,wet,")
    assert (found.machines, found.hours, found.failed) == (["T1", "T2", "T1"], [10.5, 0, 7], [True, True, False])
    assert found.covariates == {"slope": [3, None, 4.5], "road": ["Wet", "dry", "Wet"]}


def test_other_headers_can_be_named(read):
    found = read("id,time,status\n1,8,0", columns={"machine": "id", "hours": "time", "failed": "status"})
    assert (found.machines, found.hours, found.failed, found.covariates) == (["1"], [8], [False], {})


def test_problems_are_given_by_row_and_column(read):
    with pytest.raises(ImportRefused) as caught:
        read("machine,hours,failed\nT1,-1,1\nT1,,1\nT1,5,maybe")
    assert [(each.row, each.column) for each in caught.value.problems] == [(2, "hours"), (3, "hours"), (4, "failed")]


def test_a_header_alone_is_refused(read):
    with pytest.raises(ImportRefused, match="no rows"):
        read("machine,hours\n")
