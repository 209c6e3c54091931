import pytest

from maintenance.records.models import Event, Fleet, Reading
from maintenance.refits.context import Context
from maintenance.refits.kpis import current_kpis
from tests.factories import at

LOG = "vehicle,date,{}\nB1,2025-01-10,120000\nB1,2025-02-12,123900\nB1,2025-04-02,129500\n"


@pytest.mark.parametrize(
    ("header", "km"),
    [("odometer", 9500), ("Odometer (km)", 9500), ("کیلومتر", 9500), ("Odometer (mi)", 15289), ("Mileage", 15289)],
)
def test_a_log_with_an_odometer_gives_distance(load, header, km):
    load(LOG.format(header))
    kpis = current_kpis(Fleet.objects.get())
    assert (round(kpis.distance_km), round(kpis.mean_km_between_failures)) == (km, round(km / 2))
    assert load(LOG.format(header)).tables["events"].unchanged == 3


def test_a_slip_is_stored_as_typed_and_named_but_not_counted(load):
    load(LOG.format("odometer") + "B1,2025-03-01,12500\n")
    assert Event.objects.filter(odometer_km=12500).exists()
    context = Context(Fleet.objects.get(), at("2025-05-01"))
    assert context.kpis.distance_km == 9500 and "odometer_slips" in [each.code for each in context.assumptions]


def test_a_reading_needs_one_of_the_two_meters(load, refusal):
    load({"readings": "machine,at,meter_hours,odometer_km\nB1,2025-01-01,,100\nB1,2025-01-02,7,\n"})
    assert list(Reading.objects.values_list("meter_hours", "odometer_km")) == [(7, None), (None, 100)]
    [blank] = refusal({"readings": "machine,at,meter_hours,odometer_km\nB1,2025-01-03,,\n"})
    assert blank.message == "Give the hour meter, the odometer, or both."
    [absent] = refusal({"readings": "machine,at\nB1,2025-01-03\n"})
    assert absent.column == "meter_hours"
