import pytest

from maintenance.refits.models import Refit
from tests.factories import make_fleet

ADDRESS = "/fleets/main/refit/"


@pytest.fixture(autouse=True)
def _quiet_fleet(company):
    make_fleet()
    Refit.objects.all().delete()


@pytest.mark.parametrize("role", ["owner", "manager"])
def test_managers_and_owners_queue_one_and_return_to_their_page(client_as, role):
    client = client_as(role)
    assert "Refit now" in client.get("/fleets/main/").text
    assert client.get("/fleets/main/refit/status/").json() == {"pending": False}
    assert client.post(ADDRESS, {"next": "/fleets/main/capacity/"}).url == "/fleets/main/capacity/"
    assert Refit.objects.get(state="queued").force
    assert client.get("/fleets/main/refit/status/").json() == {"pending": True}


def test_nobody_else_can(client_as, other_company, client):
    clerk = client_as("clerk")
    assert "Refit now" not in clerk.get("/fleets/main/").text
    refusal = clerk.post(ADDRESS)
    assert refusal.status_code == 403
    assert "Your role does not allow it" in refusal.text
    assert client_as("owner", other_company).post(ADDRESS).status_code == 404
    assert client.post(ADDRESS).url.startswith("/admin/login/")
    assert client_as("owner").get(ADDRESS).status_code == 405
    assert not Refit.objects.exists()


@pytest.mark.parametrize("back", ["https://elsewhere.invalid/", "//elsewhere.invalid/", "nonsense", ""])
def test_it_never_returns_to_another_site(client_as, back):
    assert client_as("owner").post(ADDRESS, {"next": back}).url == "/fleets/main/"
