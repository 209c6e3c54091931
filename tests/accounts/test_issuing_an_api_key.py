import re
from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from maintenance.accounts.models import ApiKey
from tests.factories import make_fleet

ADD, LIST = reverse("admin:accounts_apikey_add"), reverse("admin:accounts_apikey_changelist")


def issue(client, **typed):
    return re.search(r'id="issued-key"[^>]* value="([^"]+)"', client.post(ADD, {"name": "ERP", **typed}).text)[1]


def test_a_key_is_shown_once_and_only_its_hash_is_kept(client_as):
    owner = client_as("owner")
    text = issue(owner)
    key, secret = ApiKey.find(text), text.partition(".")[2]
    assert (key.all_fleets, key.can_write) == (True, False)
    assert secret not in str(ApiKey.objects.values().get())
    assert secret not in owner.get(reverse("admin:accounts_apikey_change", args=[key.pk])).text
    assert ApiKey.find(text + "x") is None


def test_a_key_can_be_limited_to_some_fleets(client_as):
    fleet = make_fleet("client-a")
    key = ApiKey.find(issue(client_as("owner"), fleets=[fleet.pk], can_write="on"))
    assert (key.all_fleets, list(key.fleets.all()), key.can_write) == (False, [fleet], True)


def test_a_revoked_key_is_dead_for_good(client_as):
    owner = client_as("owner")
    text = issue(owner)
    pk = ApiKey.find(text).pk
    owner.post(LIST, {"action": "revoke", "_selected_action": pk})
    owner.post(reverse("admin:accounts_apikey_change", args=[pk]), {"name": "again"})
    assert ApiKey.find(text) is None


def test_an_expired_key_is_dead(company):
    assert ApiKey.find(ApiKey(name="old", expires_at=timezone.now() - timedelta(seconds=1)).issue()) is None


def test_only_an_owner_issues_keys(client_as):
    assert client_as("manager").post(ADD, {"name": "ERP"}).status_code == 403
