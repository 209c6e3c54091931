import pytest
from django.template.loader import render_to_string

from maintenance.accounts.models import Company, Membership


@pytest.mark.parametrize(("address", "current"), [("/", "This week"), ("/admin/records/event/add/", "Failures")])
def test_reports_and_admin_share_the_navigation(client_as, address, current):
    html = client_as("clerk").get(address).text
    assert f'aria-current="page">{current}</a>' in html
    assert "All records" in html


def test_a_simulated_company_is_labelled(client_as, company):
    viewer = client_as("viewer")
    assert "simulated" not in viewer.get("/").text
    Company.objects.filter(pk=company.pk).update(simulated=True)
    assert "simulated" in viewer.get("/").text


def test_only_a_member_of_several_companies_gets_a_switcher(client_as, other_company):
    viewer = client_as("viewer")
    assert "?company=" not in viewer.get("/").text
    Membership.unscoped.bulk_create([Membership(company=other_company, user=viewer.user, role="viewer")])
    assert "/?company=rival" in viewer.get("/").text


def test_the_error_page_needs_no_request_and_no_database():
    assert "Something went wrong" in render_to_string("500.html")
