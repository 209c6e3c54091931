import pytest

from maintenance.records import rules, writing
from maintenance.records.models import Event, Reading
from tests.factories import at, make_machine, make_reading


@pytest.fixture
def machine(company):
    machine = make_machine("T-1")
    make_reading(machine, "2024-03-01 08:00", 1000)
    make_reading(machine, "2024-03-11 08:00", 1100)
    return machine


def reading(machine, when, hours, **fields):
    return Reading(machine=machine, at=at(when), meter_hours=hours, **fields)


def refusal(*records):
    with pytest.raises(rules.Refused) as refused:
        writing.save(*records)
    return refused.value


def test_a_back_dated_decimal_reading_that_fits_is_kept(machine):
    writing.save(reading(machine, "2024-03-05 08:00", 1040.25))
    assert Reading.objects.get(at=at("2024-03-05 08:00")).meter_hours == 1040.25


def test_a_lower_reading_names_the_one_before_it(machine):
    message = str(refusal(reading(machine, "2024-03-12 08:00", 1099.5)))
    assert "T-1 would run backwards, from 1100 h in the reading of 2024-03-11 08:00" in message


def test_a_back_dated_reading_that_is_too_high_names_the_one_after_it(machine):
    assert "1100 h in the reading of 2024-03-11 08:00" in str(refusal(reading(machine, "2024-03-10 08:00", 1101)))


def test_the_meter_may_beat_the_clock_only_by_rounding(machine):
    assert "faster than the clock" in str(refusal(reading(machine, "2024-03-11 18:00", 1111.5)))
    writing.save(reading(machine, "2024-03-11 18:00", 1111))


def test_the_meter_on_a_stop_obeys_the_same_rules(machine):
    assert "backwards" in str(refusal(Event(machine=machine, stopped_at=at("2024-03-12 08:00"), meter_hours=900)))
    writing.save(Event(machine=machine, stopped_at=at("2024-03-13 08:00"), meter_hours=1120))
    assert "1120 h on the stop of 2024-03-13 08:00" in str(refusal(reading(machine, "2024-03-14 08:00", 1110)))


def test_a_corrected_reading_is_not_compared_with_its_old_value(machine):
    last = Reading.objects.get(meter_hours=1100)
    last.meter_hours = 1050
    writing.save(last)
    assert Reading.objects.first().meter_hours == 1050


def test_a_replaced_meter_starts_again_beside_the_old_meters_last_reading(machine):
    writing.save(
        reading(machine, "2024-03-12 08:00", 0, meter_replaced=True),
        reading(machine, "2024-03-12 08:00", 1110),
        reading(machine, "2024-03-13 08:00", 10),
    )
    assert Reading.objects.count() == 5


def test_the_mark_of_a_replaced_meter_cannot_go_while_later_readings_need_it(machine):
    mark = reading(machine, "2024-03-12 08:00", 0, meter_replaced=True)
    writing.save(mark, reading(machine, "2024-03-13 08:00", 10))
    with pytest.raises(rules.Refused, match="backwards"):
        writing.delete(mark)
    mark.meter_replaced = False
    assert "backwards" in str(refusal(mark))


def test_a_reading_with_only_a_date_may_lie_anywhere_in_its_day(machine):
    writing.save(reading(machine, "2024-03-11 00:00", 1108, date_only=True))
    assert "backwards" in str(refusal(reading(machine, "2024-03-13 00:00", 1090, date_only=True)))


def test_one_mistyped_reading_among_many_is_the_only_one_blamed(machine):
    rows = [reading(machine, f"2024-04-0{day} 08:00", hours) for day, hours in [(1, 1200), (2, 12100), (3, 1220)]]
    problems = refusal(*rows).problems
    assert [(problem.record, problem.other) for problem in problems] == [(rows[1], rows[0])]
    assert Reading.objects.count() == 2


def test_two_readings_at_one_time_are_refused(machine):
    assert "T-1 2024-03-11 08:00" in str(refusal(reading(machine, "2024-03-11 08:00", 1100)))


@pytest.mark.parametrize("hours", [-1, float("nan"), float("inf"), None])
def test_a_meter_must_be_a_number_from_zero_up(machine, hours):
    assert [problem.field for problem in refusal(reading(machine, "2024-05-01", hours)).problems] == ["meter_hours"]
