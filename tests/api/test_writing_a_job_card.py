from maintenance.records.models import Event
from tests.api.records import fill


def test_a_stop_stays_around_its_holds(writer):
    address = f"/api/v1/events/{fill('a')[Event].pk}/"
    refusal = writer.patch(address, {"returned_at": "2024-03-09T09:30Z", "version": 1}).json()
    assert "within its stop" in refusal["returned_at"][0]


def test_an_empty_cost_is_the_sum_of_the_lines(writer):
    stop = fill("a")[Event].pk
    uses = [{"event": stop, "part": "a-part", "quantity": quantity} for quantity in (2, -1)]
    assert [writer.post("/api/v1/part-uses/", use).status_code for use in uses] == [201, 400]
    assert writer.get(f"/api/v1/events/{stop}/").json()["total_cost"] == "10.00"
    writer.patch(f"/api/v1/events/{stop}/", {"cost": None, "version": 1})
    [row] = writer.get("/api/v1/events/", {"reference": "a-order"}).json()["results"]
    assert (row["cost"], row["total_cost"]) == (None, "9.00")
