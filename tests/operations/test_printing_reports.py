import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.utils import translation

from maintenance.accounts.scoping import scope
from maintenance.refits.report import Report
from maintenance.refits.running import refit_now
from maintenance.reports.summary import headline
from tests.factories import make_event, make_fleet, make_machine


@pytest.fixture
def fleet(company):
    machine = make_machine(fleet=make_fleet(hours_per_day=24))
    for day in (1, 3, 4, 8, 9, 13, 16, 17, 22, 25):
        make_event(machine, f"2024-03-{day:02} 08:00", f"2024-03-{day:02} 11:00")
    return machine.fleet


def run(*arguments):
    output, errors = StringIO(), StringIO()
    call_command("report", "--company", "acme", *arguments, stdout=output, stderr=errors)
    return output.getvalue(), errors.getvalue()


def reports(*arguments):
    return json.loads(run("--json", *arguments)[0])


def test_the_text_opens_with_the_recommendation_and_goes_on_to_its_evidence(fleet):
    report = refit_now(fleet).result

    lines = run()[0].splitlines()

    assert lines[1] == headline(Report.read(report))
    headings = [line for line in lines[2:] if line and not line.startswith(" ")]
    analyses = ["Reliability", "Conditions", "Forecast", "Policies"]
    assert headings == ["Key figures", "Options by number of bays", *analyses, "What was assumed"]
    assert ["Mean", "downtime", "3", "h"] in [line.split() for line in lines]
    [recommended] = [line for line in lines if "recommended" in line]
    assert recommended.split()[0] == str(report["capacity"]["recommended_bays"])


def test_the_last_report_is_printed_with_a_warning_when_records_have_changed_since(fleet):
    stored = refit_now(fleet).result
    make_event(fleet.machines.get(), "2024-03-28 08:00", "2024-03-28 09:00")

    output, errors = run("--json")

    assert json.loads(output) == [stored]
    assert "waiting for a refit" in errors


def test_a_fleet_that_was_never_refitted_is_refitted_first(fleet):
    assert reports()[0]["kpis"]["failures"] == 10


def test_as_of_means_the_end_of_that_day_and_leaves_the_last_report_alone(fleet):
    refit_now(fleet)

    assert reports("--as-of", "2024-03-08")[0]["kpis"]["failures"] == 4
    assert reports()[0]["kpis"]["failures"] == 10


def test_only_the_chosen_company_and_fleet_are_printed(fleet, other_company):
    make_fleet("spare")
    with scope(other_company):
        make_fleet("theirs")

    assert [report["fleet"] for report in reports()] == ["main", "spare"]
    assert [report["fleet"] for report in reports("--fleet", "spare")] == ["spare"]
    with pytest.raises(CommandError, match="No fleet has the code"):
        run("--fleet", "theirs")


def test_an_empty_fleet_gets_words_in_place_of_figures(company):
    make_fleet()

    text = run()[0]

    assert "There is no recommendation yet." in text
    assert "not enough data" in next(line for line in text.splitlines() if "MTBF" in line)


def test_a_company_without_fleets_is_an_empty_list(company):
    assert reports() == []
    assert "no fleet yet" in run()[0]


def test_the_text_is_translated(fleet):
    with translation.override("fa"):
        assert "قابلیت اطمینان" in run()[0]
