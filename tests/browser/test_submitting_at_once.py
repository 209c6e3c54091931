import pytest
from django.urls import reverse

from maintenance.records.models import Event, Subsystem
from tests.factories import make_machine

pytestmark = pytest.mark.browser

SEND_ALL = """(codes) => Promise.all(codes.map(async (code) => {
    const form = document.querySelector(".breakdown");
    const body = new URLSearchParams(new FormData(form));
    body.set("machine", code);
    body.set("separate", "on");
    return (await fetch(form.action, { method: "POST", body })).status;
}))"""


def test_forms_that_arrive_together_make_one_stop_each_and_one_new_subsystem(page_as):
    codes = [make_machine(f"T-{number}").code for number in range(3)]
    page = page_as("clerk")
    page.goto(reverse("shop:breakdown"))
    page.fill("[name=subsystem]", "Belts")
    assert page.evaluate(SEND_ALL, sorted(codes * 2)) == [200] * 6
    assert sorted(Event.objects.values_list("machine__code", flat=True)) == codes
    assert Subsystem.objects.count() == 1
