from datetime import date

import pytest
from django.urls import reverse

from maintenance.records.models import Condition, Covariate, Reading
from tests.factories import at, make_fleet, make_machine, make_reading

METERS, WEATHER = reverse("shop:meters"), reverse("shop:weather")


def read(client, hours, when="2025-03-20 08:00", **typed):
    boxes = {f"hours_{machine.pk}": text for machine, text in hours.items()}
    return client.post(METERS, {"at": when, **boxes, **typed}, follow=True)


def weather(client, values, **typed):
    boxes = {each.code: name for name, each in client.get(WEATHER).context["form"].covariates.items()}
    values = {boxes[code]: text for code, text in values.items()}
    return client.post(WEATHER, {"day": "2025-03-20", **values, **typed}, follow=True)


def test_the_grid_lists_working_machines_with_their_last_reading(clerk, machine, django_assert_num_queries):
    make_machine("gone", retired_on=date(2025, 1, 1))
    for number in range(2, 6):
        make_reading(make_machine(f"T-{number}"), "2025-03-01 08:00", 100 * number)
    with django_assert_num_queries(10):
        html = clerk.get(METERS).text
    assert "500 h on 2025-03-01 08:00" in html
    assert "gone" not in html


def test_filled_boxes_are_saved_once_however_often_they_are_sent(clerk, machine):
    hours = {machine: "۱۲۰۰٫۵", make_machine("T-2"): "", make_machine("T-3"): "0"}
    for _again in range(2):
        assert "2 readings are saved." in read(clerk, hours, "2025-03-20").text
    stored = Reading.objects.values_list("machine__code", "meter_hours", "date_only")
    assert sorted(stored) == [("T-1", 1200.5, True), ("T-3", 0, True)]


def test_every_bad_box_is_marked_at_once_and_nothing_is_saved_or_lost(clerk, machine):
    make_reading(machine, "2025-03-01 08:00", 500)
    mistyped, good = make_machine("T-2"), make_machine("T-3")
    response = read(clerk, {machine: "400", mistyped: "12x", good: "77"})
    assert set(response.context["form"].errors) == {f"hours_{machine.pk}", f"hours_{mistyped.pk}"}
    assert 'value="77"' in response.text
    assert Reading.objects.count() == 1


def test_a_new_meter_may_read_lower(clerk, machine):
    make_reading(machine, "2025-03-01 08:00", 500)
    read(clerk, {machine: "3"}, **{f"replaced_{machine.pk}": "on"})
    assert (Reading.objects.first().meter_hours, Reading.objects.first().meter_replaced) == (3, True)


def test_another_clerks_reading_is_not_overwritten(clerk, machine):
    make_reading(machine, "2025-03-20 08:00", 500)
    assert "already has this value" in read(clerk, {machine: "501"}).text
    assert Reading.objects.get().meter_hours == 500


def test_neither_a_viewer_nor_an_outsider_can_enter_figures(client_as, machine, other_company):
    viewer, outsider = client_as("viewer"), client_as("owner", other_company)
    assert read(viewer, {machine: "5"}).status_code == viewer.post(WEATHER).status_code == 403
    read(outsider, {machine: "5"})
    weather(outsider, {"Rainfall": "5"}, fleet=machine.fleet_id)
    assert not Reading.unscoped.exists() and not Condition.unscoped.exists()


def test_the_weather_needs_no_setting_up_and_covers_every_fleet_for_the_local_day(clerk, machine, tehran):
    make_fleet("cane")
    for _again in range(2):
        assert "is saved" in weather(clerk, {"Temperature": "-۲٫۵", "Rainfall": "0"}, day="1403/12/30").text
    assert sorted(Condition.objects.values_list("fleet__code", "covariate__code", "number")) == [
        ("cane", "Rainfall", 0),
        ("cane", "Temperature", -2.5),
        ("main", "Rainfall", 0),
        ("main", "Temperature", -2.5),
    ]
    assert {(each.starts_at, each.ends_at) for each in Condition.objects.all()} == {
        (at("2025-03-19 20:30"), at("2025-03-20 20:30"))
    }


def test_what_is_kept_for_single_machines_is_not_weather(clerk, machine):
    slope = Covariate.objects.create(code="slope")
    Covariate.objects.create(code="sky", kind="category")
    Condition.objects.create(covariate=slope, machine=machine, starts_at=at("2025-01-01"), number=4)
    assert "slope" not in clerk.get(WEATHER).text
    weather(clerk, {"sky": "dusty"})
    assert Condition.objects.get(fleet=machine.fleet).category == "dusty"


def test_a_days_value_is_replaced_only_after_asking(clerk, machine):
    weather(clerk, {"Rainfall": "5"})
    asked = weather(clerk, {"Rainfall": "7"})
    assert "Rainfall = 5" in asked.text
    assert Condition.objects.get().number == 5
    weather(clerk, {"Rainfall": "7"}, seen=asked.context["form"]["seen"].value())
    assert Condition.objects.get().number == 7


@pytest.mark.parametrize(
    ("values", "day", "message"),
    [({}, "2025-03-20", "at least one"), ({"Rainfall": "5"}, "2025-03-22", "in the future")],
)
def test_a_refused_weather_form_stores_nothing(clerk, machine, values, day, message):
    assert message in weather(clerk, values, day=day).text
    assert not Covariate.objects.exists()
