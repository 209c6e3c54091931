import pytest
from django.test import Client

from maintenance.accounts.models import ApiKey
from tests.factories import make_event, make_machine


class JsonClient(Client):
    def post(self, path, data=None, content_type="application/json", **options):
        return super().post(path, data, content_type, **options)

    def put(self, path, data="", content_type="application/json", **options):
        return super().put(path, data, content_type, **options)

    def patch(self, path, data="", content_type="application/json", **options):
        return super().patch(path, data, content_type, **options)


@pytest.fixture
def machine(company):
    """In the fleet `main`, with one failure in March and one in April."""
    machine = make_machine()
    make_event(machine, "2024-03-31 22:00", "2024-03-31 23:00")
    make_event(machine, "2024-04-10 08:00", "2024-04-10 12:00")
    return machine


@pytest.fixture
def client_with():
    return lambda key: JsonClient(headers={"Authorization": f"Api-Key {key.issue()}"})


@pytest.fixture
def api(company, client_with):
    return client_with(ApiKey(name="test"))


@pytest.fixture
def writer(company, client_with):
    return client_with(ApiKey(name="ERP", can_write=True))
