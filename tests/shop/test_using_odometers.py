import pytest
from django.urls import reverse

from maintenance.records.models import Event, Reading, ServicePlan
from maintenance.shop import services
from tests.factories import make_event, make_reading


@pytest.mark.parametrize(
    ("km", "left", "state"), [(12_000, 3000, "ok"), (14_600, 400, "soon"), (15_100, -100, "overdue")]
)
def test_a_service_falls_due_by_distance(machine, km, left, state):
    plan = ServicePlan.objects.create(fleet=machine.fleet, name="Oil", every_km=5000)
    make_event(machine, "2025-02-18 08:00", "2025-02-18 09:00", kind="service", plan=plan, odometer_km=10_000)
    make_reading(machine, "2025-03-20 12:00", None, odometer_km=km)
    [row] = services.standings(machine.fleet)
    assert (row.km_left, row.state, row.km_estimated) == (left, state, False)


def test_the_distance_since_the_last_reading_is_estimated_and_one_reading_is_not_enough(machine, client_as):
    plan = ServicePlan.objects.create(fleet=machine.fleet, name="Oil", every_km=5000)
    make_event(machine, "2025-02-18 12:00", "2025-02-18 12:00", kind="service", plan=plan, odometer_km=10_000)
    assert "two odometer readings" in client_as("clerk").get(reverse("shop:services")).text
    make_reading(machine, "2025-02-28 12:00", None, odometer_km=11_000)
    [row] = services.standings(machine.fleet)
    assert (row.km_left, row.km_estimated) == (2000, True)


def test_forms_ask_for_an_odometer_only_once_there_is_one(machine, client_as):
    clerk, pages = client_as("clerk"), [reverse("shop:meters"), reverse("shop:board")]
    assert not any("Odometer" in clerk.get(page).text for page in pages)
    make_reading(machine, "2025-03-01", None, odometer_km=10_000)
    assert all("Odometer" in clerk.get(page).text for page in pages)

    clerk.post(pages[0], {"at": "2025-03-10", f"hours_{machine.pk}": "", f"km_{machine.pk}": "10900"})
    assert Reading.objects.first().odometer_km == 10_900


@pytest.mark.parametrize("typed", ["1090", "109000"])
def test_a_typed_odometer_that_does_not_follow_the_last_is_queried(machine, client_as, typed):
    make_reading(machine, "2025-03-01", None, odometer_km=10_000)
    clerk, form = client_as("clerk"), {"machine": machine.code, "odometer_km": typed}
    page = clerk.post(reverse("shop:breakdown"), form)
    assert "km right?" in page.text and not Event.objects.exists()
    clerk.post(reverse("shop:breakdown"), form | {"right": "on", "asked": page.context["form"].data["asked"]})
    assert Event.objects.get().odometer_km == float(typed)
