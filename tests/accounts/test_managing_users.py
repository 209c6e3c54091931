from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from maintenance.accounts.models import Change, Company, Membership, User
from maintenance.accounts.people import add_member
from tests.factories import PASSWORD, make_user

ADD = reverse("admin:accounts_membership_add")
NEW_PASSWORD = "another long phrase"


def edit(user):
    return reverse("admin:accounts_membership_change", args=[Membership.objects.get(user=user).pk])


def test_an_owner_adds_a_clerk_who_can_log_in_whatever_the_case(client_as, client):
    client_as("owner").post(ADD, {"username": "Shop1", "role": "clerk", "password": NEW_PASSWORD})
    assert Membership.objects.get(user__username="shop1").role == "clerk"
    assert client.post(reverse("admin:login"), {"username": "SHOP۱", "password": NEW_PASSWORD}).status_code == 302


def test_a_manager_cannot_add_users(client_as):
    assert (
        client_as("manager").post(ADD, {"username": "x", "role": "owner", "password": NEW_PASSWORD}).status_code == 403
    )


def test_an_outsiders_username_cannot_be_taken_over(client_as, other_company):
    outsider = make_user(other_company, "owner")
    response = client_as("owner").post(ADD, {"username": outsider.username, "role": "clerk", "password": NEW_PASSWORD})
    assert "This username is taken" in response.text
    outsider.refresh_from_db()
    assert outsider.check_password(PASSWORD)


def test_an_owner_replaces_a_forgotten_password_and_the_trail_says_so(client_as, company):
    clerk = make_user(company, "clerk")
    client_as("owner").post(edit(clerk), {"role": "clerk", "password": NEW_PASSWORD})
    clerk.refresh_from_db()
    assert clerk.check_password(NEW_PASSWORD)
    assert Change.objects.first().after == {"password": "set"}


def test_but_not_of_someone_who_also_works_elsewhere(client_as, company, other_company):
    shared = make_user(company, "clerk")
    add_member(other_company, shared, "owner")
    client_as("owner").post(edit(shared), {"role": "viewer", "password": NEW_PASSWORD})
    shared.refresh_from_db()
    assert shared.check_password(PASSWORD)
    assert Membership.objects.get(user=shared).role == "viewer"


def test_someone_who_left_can_be_taken_back_by_their_old_company_alone(client_as, company, other_company):
    clerk, owner = make_user(company, "clerk"), client_as("owner")
    owner.post(edit(clerk).replace("change", "delete"), {"post": "yes"})
    typed = {"username": clerk.username, "role": "viewer"}
    assert client_as("owner", other_company).post(ADD, typed).status_code == 200
    assert owner.post(ADD, typed).status_code == 302


def test_the_last_owner_stays(client_as):
    owner = client_as("owner")
    assert "needs an owner" in owner.post(edit(owner.user), {"role": "clerk"}).text
    assert owner.post(edit(owner.user).replace("change", "delete"), {"post": "yes"}).status_code == 403


def test_an_owner_founds_a_second_company_and_owns_it(client_as):
    owner = client_as("owner")
    typed = {"name": "Second", "code": "second", "time_zone": "Asia/Tehran", "calendar": "jalali"}
    assert owner.post(reverse("admin:accounts_company_add"), typed).status_code == 302
    assert Membership.unscoped.get(company=Company.objects.get(code="second")).user == owner.user


def test_the_command_adds_a_user_and_prints_their_password_last(company):
    output = StringIO()
    call_command("add_user", "Boss", company="acme", role="owner", stdout=output)
    assert User.objects.get(username="boss").check_password(output.getvalue().split()[-1])
    with pytest.raises(CommandError, match="no company"):
        call_command("add_user", "boss", company="nowhere", role="owner")


def test_a_chosen_language_follows_the_user(client_as):
    clerk = client_as("clerk")
    clerk.post(reverse("accounts:language"), {"language": "fa"})
    del clerk.cookies["django_language"]
    assert 'dir="rtl"' in clerk.get(reverse("admin:records_event_changelist")).text
