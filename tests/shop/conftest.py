import pytest
from django.utils import timezone

from tests.factories import at, make_machine


@pytest.fixture
def now(monkeypatch):
    """The clock stands at noon, so that no test depends on the time of day at which it runs."""
    noon = at("2025-03-20 12:00:30")
    monkeypatch.setattr(timezone, "now", lambda: noon)
    return noon


@pytest.fixture
def machine(company, now):
    return make_machine("T-1")


@pytest.fixture
def clerk(client_as, now):
    return client_as("clerk")


@pytest.fixture
def tehran(company):
    company.time_zone, company.calendar = "Asia/Tehran", "jalali"
    company.save()
