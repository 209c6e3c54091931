import pytest

from maintenance.accounts.models import ApiKey
from maintenance.accounts.scoping import scope
from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.hazards.what_if import what_if
from tests.factories import make_fleet, make_machine, rename
from tests.mine import simulated_section, store_section


def ask(client, body):
    return client.post("/api/v1/fleets/main/hazards/what-if/", body, content_type="application/json")


def test_a_read_only_key_gets_the_same_answer_as_the_page(api):
    section = simulated_section()
    store_section(section)

    answer = ask(api, {"conditions": {"slope": 2}, "machine": "DT-1", "hours": [8, 50]}).json()

    assert answer["reliability"] == what_if(Hazards.read(section), {"slope": 2}, "DT-1", None, [8, 50]).reliability
    assert (answer["fleet"], answer["model"]) == ("main", "MPHM")
    assert "associations" in answer["note"] and "says little about θ" in answer["note"]
    assert len(ask(api, {}).json()["hours"]) == 40


def test_a_machine_is_found_by_any_of_its_names(api):
    store_section(simulated_section())
    machine = make_machine("Old")
    rename(machine, "DT-1")
    expected = ask(api, {"machine": "DT-1"}).json()["reliability"]
    rename(machine, "New")

    assert [ask(api, {"machine": name}).json()["reliability"] for name in ("Old", "dt-1", "new")] == [expected] * 3
    assert expected != ask(api, {}).json()["reliability"]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"conditions": {"slope": 7}}, "from 0 to 2"),
        ({"conditions": {"slope": [1]}}, "from 0 to 2"),
        ({"conditions": {"colour": "red"}}, "no such condition"),
        ({"slope": 1}, "no such parameter"),
        ({"machine": "X"}, "no such machine"),
        ({"hours": []}, "hours"),
        ([1], "dictionary"),
    ],
)
def test_a_mistaken_question_is_refused_with_its_reason(api, body, words):
    store_section(simulated_section())

    response = ask(api, body)

    assert response.status_code == 400
    assert words in response.text


def test_a_fleet_with_no_fit_says_why(api):
    make_fleet()
    assert "no report yet" in ask(api, {}).text

    store_section({"status": "not_enough_data", "section": "hazards", "reason": "one_machine", "details": {}})

    assert (ask(api, {}).status_code, "nothing to compare" in ask(api, {}).text) == (404, True)


def test_another_companys_key_finds_no_fleet(company, other_company, client_with):
    store_section(simulated_section())
    with scope(other_company):
        outsider = client_with(ApiKey(name="rival"))

    assert ask(outsider, {}).status_code == 404
