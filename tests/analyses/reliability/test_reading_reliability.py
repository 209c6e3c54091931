import pytest
from django.urls import reverse

from maintenance.analyses.reliability.result import Reliability
from maintenance.analyses.reliability.words.fit import restoration
from maintenance.records.models import Event, Subsystem
from maintenance.refits.running import refit_now
from tests.factories import make_event, make_fleet, make_machine, make_reading
from tests.reports.fleets import fleet_with_history
from tests.results import made_up


@pytest.fixture(autouse=True)
def _only_reliability(only_analyses):
    only_analyses("reliability")


def machine_page(fleet, machine):
    return reverse("reports:reliability:machine", args=[fleet, machine])


def test_the_tab_names_the_costliest_subsystem_and_leads_to_every_machine(client_as):
    fleet = fleet_with_history(machines=12, days=40)
    events = list(Event.objects.order_by("pk").values_list("pk", flat=True))
    Event.objects.filter(pk__in=events[10:]).update(subsystem=Subsystem.objects.create(code="<b>Pump</b>"))
    Event.objects.filter(pk__in=events[:5]).update(subsystem=Subsystem.objects.create(code="Cab"))
    refit_now(fleet)

    html = client_as("viewer").get("/fleets/tractors/reliability/").text

    assert "Most downtime: &lt;b&gt;Pump&lt;/b&gt; (" in html
    assert "<b>Pump" not in html
    assert "Others, or none recorded" in html
    assert all(machine_page("tractors", f"tractors-{number}") in html for number in range(12))
    assert html.index("parts wear out") < html.index("Why this model") < html.index("Lewis–Robinson")


def test_a_machines_page_has_its_rank_fit_and_history_for_its_own_company_alone(client_as, other_company, client):
    report = refit_now(fleet_with_history(machines=2, days=200)).result
    address, viewer = (
        machine_page("tractors", report["reliability"]["machines"]["rows"][1]["machine"]),
        client_as("viewer"),
    )

    html = viewer.get(address).text
    assert all(text in html for text in ("2 of 2", "Probability plot", "Stops, latest first", "Earlier stops"))
    assert "Later stops" in viewer.get(address, {"page": 2}).text
    assert viewer.get(address, {"page": "nonsense"}).status_code == 200
    assert client_as("owner", other_company).get(address).status_code == 404
    assert client.get(address).status_code == 302


def test_a_machines_page_stands_when_the_hazards_section_has_failed(client_as):
    refit = refit_now(fleet_with_history(machines=2))
    refit.result["hazards"] = {"status": "failed", "reason": "error"}
    refit.save()

    html = client_as("viewer").get(machine_page("tractors", "tractors-0")).text
    assert "1 fails most often." in html and "Chance of a failure" not in html


def test_a_machine_has_its_history_and_meter_before_any_refit_and_only_under_its_fleet(client_as):
    machine = make_machine("A/1")
    make_reading(machine, "2024-01-01", 9000)
    make_event(machine, "2024-01-03", note="<i>smoke</i>", meter_hours=9020)
    make_fleet("other")
    viewer = client_as("viewer")

    html = viewer.get(machine_page("main", "A/1")).text
    assert all(text in html for text in ("The meter read 9,020 h", "Not yet returned", "&lt;i&gt;smoke"))
    assert viewer.get(machine_page("other", "A/1")).status_code == 404


@pytest.mark.parametrize(
    ("fit", "words"),
    [
        ({"ageing": False}, "cannot yet say"),
        ({"shape": 0.6}, "highest just after a repair"),
        ({"age_kept_interval": [0, 1]}, "cannot yet say"),
        ({"age_kept": 0, "age_kept_interval": [0, 0.1]}, "at least 90%"),
        ({"age_kept": 1, "age_kept_interval": [0.8, 1]}, "at most 20%"),
        ({"kind": 1}, "about 40% (24% to 70%) of the wear since"),
        ({}, "about 40% (24% to 70%) of all the wear"),
    ],
)
def test_a_repair_is_said_to_restore_only_what_the_fit_supports(fit, words):
    trucks = {"kind": 2, "ageing": True, "shape": 1.8, "age_kept": 0.598, "age_kept_interval": [0.298, 0.762]}
    repair = {"status": "ok"} | trucks | fit
    stage, ages = "early_failures" if repair["shape"] < 1 else "wear_out", repair["age_kept"] > 0.9 or None
    assert words in restoration(made_up(Reliability, stage=stage, older_fail_more=ages, imperfect_repair=repair))
