import json

from django.urls import reverse

from maintenance.accounts.models import Change
from maintenance.exchange.uploads import job
from maintenance.records.models import Machine
from tests.exchange.uploading import SameProcess, address, answers, send

RISING = "unit,hours,status,load\n" + "".join(
    f"E1,{age},{1 + (age > 800)},{age % 7}\n" for age in (200, 380, 510, 620, 700, 790, 830)
)


def press(page, action, **changes):
    given = {name: value for name, value in answers(page, **changes).items() if value not in ("", [])}
    return page.client.post(address(page), given | {"action": action}, follow=True)


def test_a_table_is_asked_about_previewed_and_analysed_by_the_worker_without_a_record(manager):
    changes = Change.objects.count()
    page = send(manager, RISING)
    assert [question.name for question in page.context["form"].questions()] == ["failed"]
    page = press(page, "check", failed=["1"])
    assert [question.name for question in page.context["form"].questions()] == ["table"]
    page = press(page, "check", table="ages", columns={"load": "not_read"})
    assert "log.csv was read as ages at failure." in page.text
    assert [column["use"] for column in page.context["table"]["columns"]] == [
        "machine",
        "meter_hours",
        "failed",
        "not_read",
    ]

    waiting, report = press(page, "analyse"), reverse("reports:table", args=[page.context["upload"].pk])
    assert "Analysing the table" in waiting.text
    assert manager.get(report).status_code == 404
    assert job.run_next(SameProcess(), lengthy=True)

    assert "Descriptive statistics" in manager.get(address(page), follow=True).text
    [stored] = json.loads(manager.get(report, {"as": "json"}).content)
    assert (stored["kpis"]["failures"], stored["kpis"]["operating_hours"]) == (6, 830)
    assert "log-report.html" in manager.get(report, {"as": "html"})["Content-Disposition"]
    assert "Analysed, not stored" in manager.get(reverse("exchange:uploads")).text
    assert (Machine.objects.count(), Change.objects.count()) == (0, changes)

    changed = press(manager.get(address(page) + "?review"), "analyse", table="intervals")
    assert "was read as times between failures" in changed.text
    assert manager.get(address(page)).status_code == 200  # The report is of other answers.


def test_rows_with_problems_are_listed_and_can_be_left_out(manager):
    page = send(manager, "machine,tbf\nA,5\nA,soon\nA,9")
    assert "row 3, tbf" in page.text
    assert "These rows were left out" in press(page, "check", skip_faulty_rows="on").text


def test_a_question_about_the_machines_can_be_answered_either_way(manager):
    text = "Maquina,tbf\nA,5\nA,3\nB,9\nB,2"
    named, unnamed = (
        press(send(manager, text), "check", columns={"Maquina": "machine"}),
        press(send(manager, text), "check"),
    )
    assert [page.context["table"]["columns"][0]["use"] for page in (named, unnamed)] == ["machine", "condition"]


def test_a_file_can_be_turned_from_a_table_without_dates_into_records_and_back(manager):
    page = press(send(manager, "machine,model,hours\nA,X,900\nB,Y,400", name="tractors.csv"), "check", table="machines")
    assert page.context["summary"]["tables"]["machines"]["added"] == 2
    assert press(page, "check", table="ages").context["table"]["shape"] == "ages"
