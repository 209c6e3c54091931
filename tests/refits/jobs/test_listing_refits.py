import pytest
from django.urls import reverse

from maintenance.records.models import Fleet
from maintenance.refits.models import Refit
from maintenance.refits.running import refit_now
from tests.factories import make_fleet


@pytest.fixture
def refit(company):
    return refit_now(make_fleet("harvesters"))


def test_members_see_refits_and_an_outsider_does_not(refit, client_as, other_company):
    listing, page = reverse("admin:refits_refit_changelist"), reverse("admin:refits_refit_change", args=[refit.pk])
    for role in ("owner", "viewer"):
        client = client_as(role)
        assert "harvesters" in client.get(listing).text
        assert client.get(page).status_code == 200
    outsider = client_as("owner", other_company)
    assert "harvesters" not in outsider.get(listing).text
    assert outsider.get(page).status_code == 404


def test_even_an_owner_deletes_a_refit_only_with_its_fleet(refit, client_as):
    owner = client_as("owner")
    assert owner.post(reverse("admin:refits_refit_delete", args=[refit.pk]), {"post": "yes"}).status_code == 403
    assert owner.post(reverse("admin:refits_refit_change", args=[refit.pk])).status_code == 403
    owner.post(reverse("admin:records_fleet_delete", args=[refit.fleet_id]), {"post": "yes"})
    assert (Fleet.objects.count(), Refit.objects.count()) == (0, 0)
