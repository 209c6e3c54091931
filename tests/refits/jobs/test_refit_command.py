from datetime import date

import pytest
from django.core.management import CommandError, call_command

from maintenance.accounts.scoping import scope
from maintenance.refits import report, results
from maintenance.refits.models import Refit
from tests.factories import make_fleet
from tests.results import report_of


@pytest.fixture(autouse=True)
def _three_fleets(fleet, other_company):
    make_fleet("spare")
    with scope(other_company):
        make_fleet("main")


def refitted():
    return sorted(f"{each.company.code}/{each.fleet.code}" for each in Refit.unscoped.filter(state="finished"))


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ([], ["acme/main", "acme/spare", "rival/main"]),
        (["--company", "ACME"], ["acme/main", "acme/spare"]),
        (["--fleet", "Main"], ["acme/main", "rival/main"]),
        (["--company", "rival", "--fleet", "main"], ["rival/main"]),
    ],
)
def test_it_refits_the_fleets_that_are_named(arguments, expected):
    call_command("refit", *arguments)
    assert refitted() == expected


@pytest.mark.parametrize("day", ["2024-03-01", "۱۴۰۲/۱۲/۱۱"])
def test_as_of_means_the_end_of_that_day(fleet, day):
    call_command("refit", "--company", "acme", "--as-of", day)
    assert results.latest(fleet, date(2024, 3, 1)).result["kpis"]["failures"] == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--company", "nobody"], "The codes are: acme, rival"),
        (["--company", "rival", "--fleet", "spare"], "The codes are: main"),
        (["--as-of", "2024-02-30"], "not a valid date"),
        (["--as-of", "2024-03-01 10:00"], "without a time"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(CommandError, match=message):
        call_command("refit", *arguments)
    assert refitted() == []


def test_a_fleet_that_fails_does_not_stop_the_others(monkeypatch):
    monkeypatch.setattr(report, "build_report", lambda fleet, as_of: {"main": report_of().as_json()}[fleet.code])
    with pytest.raises(CommandError, match="acme/spare"):
        call_command("refit")
    assert refitted() == ["acme/main", "rival/main"]
