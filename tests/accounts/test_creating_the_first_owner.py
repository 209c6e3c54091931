from maintenance.accounts.models import Company, Membership, User
from maintenance.accounts.setup import first_owner_links
from tests.factories import PASSWORD, make_user

TYPED = {
    "username": "Boss",
    "password1": PASSWORD,
    "password2": PASSWORD,
    "name": "Acme",
    "code": "acme",
    "time_zone": "Asia/Tehran",
    "calendar": "jalali",
}


def test_the_link_makes_an_owner_once(db, client):
    [link] = first_owner_links()
    assert client.post(link, TYPED).status_code == 302
    membership = Membership.unscoped.get()
    assert (membership.user.username, membership.role, membership.company.calendar) == ("boss", "owner", "jalali")
    assert client.session["_auth_user_id"] == str(membership.user_id)
    assert client.post(link, {**TYPED, "username": "late", "code": "late"}).status_code == 404
    assert first_owner_links() == []


def test_a_weak_password_makes_nothing(db, client):
    response = client.post(first_owner_links()[0], {**TYPED, "password1": "123", "password2": "123"})
    assert "too short" in response.text
    assert not User.objects.exists()
    assert not Company.objects.exists()


def test_a_mistyped_link_is_refused(db, client):
    assert client.get(first_owner_links()[0].replace(":", ":x", 1)).status_code == 404


def test_a_company_that_an_import_made_gets_a_link_of_its_own(company, other_company, client):
    make_user(other_company, "owner")
    [link] = first_owner_links()
    client.post(link, TYPED)
    assert Membership.objects.get().user.username == "boss"
    assert Company.objects.count() == 2
