import pytest
from django.urls import reverse

from maintenance.accounts.models import Change
from maintenance.records import merging, rules, writing
from maintenance.records.models import Condition, Covariate, Event, Hold, Labour, Part, PartUse
from tests.factories import at, make_event, make_machine


@pytest.fixture
def stop(company):
    stop = make_event(make_machine(), "2024-03-01 08:00", "2024-03-01 18:00")
    Hold.objects.create(event=stop, reason="parts", starts_at=at("2024-03-01 10:00"), ends_at=at("2024-03-01 15:00"))
    return stop


def as_shown(client, address):
    """What a browser would send from this page, untouched."""
    context = client.get(address).context
    sets = [each.formset for each in context["inline_admin_formsets"]]
    shown = [context["adminform"].form, *(form for each in sets for form in (each.management_form, *each))]
    return {
        box.html_name: value
        for form in shown
        for box in form
        if (value := box.value()) is not None and value is not False
    }


def page_of(stop):
    return reverse("admin:records_event_change", args=[stop.pk])


@pytest.mark.parametrize(
    ("starts", "ends", "field", "message"),
    [
        ("2024-03-01 07:00", "2024-03-01 09:00", "starts_at", "before T-1 stopped"),
        ("2024-03-01 16:00", "2024-03-01 19:00", "ends_at", "after T-1 returned"),
        ("2024-03-01 14:00", "2024-03-01 16:00", "starts_at", "cannot overlap"),
        ("2024-03-01 09:00", None, "ends_at", "cannot overlap"),
        ("2024-03-01 17:00", "2024-03-01 16:00", "ends_at", "must come after"),
        ("2124-03-01 17:00", None, "starts_at", "in the future"),
    ],
)
def test_a_hold_that_does_not_fit_is_refused(stop, starts, ends, field, message):
    [problem] = rules.check([Hold(event=stop, reason="other", starts_at=at(starts), ends_at=ends and at(ends))])
    assert (problem.field, message in problem.message) == (field, True)


def test_a_return_that_is_only_a_date_covers_its_whole_day(company):
    stop = make_event(make_machine(), "2024-03-01", "2024-03-02", date_only=True)
    holds = [Hold(event=stop, reason="parts", starts_at=at(f"2024-03-0{day} 09:00")) for day in (2, 3)]
    assert [len(rules.check([hold])) for hold in holds] == [0, 1]


def test_a_stop_and_its_hold_are_corrected_together_or_not_at_all(stop, client_as):
    clerk = client_as("clerk")
    typed = as_shown(clerk, page_of(stop)) | {"returned_at": "2024-03-01 14:00"}
    assert "within its stop" in clerk.post(page_of(stop), typed).text
    assert clerk.post(page_of(stop), typed | {"holds-0-ends_at": "2024-03-01 13:00"}).status_code == 302
    assert Hold.objects.values_list("ends_at", "event__returned_at").get() == (
        at("2024-03-01 13:00"),
        at("2024-03-01 14:00"),
    )


def test_lines_are_replaced_and_a_second_sending_adds_nothing(stop, client_as):
    clerk, part = client_as("clerk"), Part.objects.create(code="Belt", unit_price=9)
    typed = as_shown(clerk, page_of(stop)) | {"holds-0-DELETE": "on", "part_uses-0-part": part.pk}
    typed |= {
        "holds-1-reason": "people",
        "holds-1-starts_at": "2024-03-01 10:00",
        "holds-1-ends_at": "2024-03-01 11:00",
    }
    typed |= {"labour-0-mechanic": "Reza", "labour-0-hours": "1:30"}
    assert [clerk.post(page_of(stop), typed).status_code for _twice in range(2)] == [302, 302]
    assert (Hold.objects.get().reason, PartUse.objects.get().unit_price, Labour.objects.get().hours) == (
        "people",
        9,
        1.5,
    )
    assert "9. This counts as the cost" in clerk.get(page_of(stop)).text


def test_a_new_stop_takes_its_conditions_and_holds_with_the_first_save(company, client_as):
    clerk, address = client_as("clerk"), reverse("admin:records_event_add")
    slope, machine = Covariate.objects.create(code="slope"), make_machine()
    typed = as_shown(clerk, address) | {"machine": machine.pk, "stopped_at": "2024-03-01 08:00"}
    typed |= {"conditions-0-covariate": slope.pk, "conditions-0-number": "4", "holds-0-reason": "parts"}
    assert "within its stop" in clerk.post(address, typed | {"holds-0-starts_at": "2024-03-01 07:00"}).text
    for _twice in range(2):
        assert clerk.post(address, typed | {"holds-0-starts_at": "2024-03-01 09:00"}).status_code == 302
    assert Condition.objects.get().event == Hold.objects.get().event == Event.objects.get()


def test_what_was_typed_for_a_deleted_stop_comes_back_with_its_lines(stop, client_as):
    clerk, address = client_as("clerk"), page_of(stop)
    typed = as_shown(clerk, address)
    writing.delete(stop)
    assert Change.objects.filter(table="records.hold", action="deleted").exists()
    assert "was deleted by" in clerk.post(address, typed).text
    assert clerk.post(reverse("admin:records_event_add"), typed).status_code == 302
    assert Hold.objects.get().event == Event.objects.get()


def test_merged_parts_keep_every_line_and_its_price(stop, client_as):
    parts = [Part.objects.create(code=code, unit_price=price) for code, price in (("Belt", 5), ("Blet", 7))]
    for part in parts:
        PartUse.objects.create(event=stop, part=part)
    chosen = {"action": "merge", "_selected_action": [part.pk for part in parts]}
    clerk, address = client_as("clerk"), reverse("admin:records_part_changelist")
    assert "1 stop" in clerk.post(address, chosen).text
    clerk.post(address, chosen | {"keep": parts[0].pk})
    assert (Part.objects.get().uses.count(), Event.objects.get().total_cost) == (2, 12)


def test_a_merged_machine_brings_its_holds(stop):
    merging.merge(kept := make_machine("T-2"), [stop.machine])
    assert Hold.objects.get().event.machine == kept
