import pytest

from maintenance.accounts.models import Change
from maintenance.exchange.problems import ImportRefused, Problem
from maintenance.records.models import Event, Machine

FAULTY = """
    Machine,Stopped,Returned,Cost
    T1,2024-03-01 08:00,2024-03-01 09:00,1
    T2,yesterday,,x

    T3,2024-03-02 08:00,2024-03-02 07:00,
    ,2024-03-03 08:00,,
    T4,2199-01-01 08:00,,
"""


def places(problems):
    return [(problem.row, problem.column) for problem in problems]


def test_every_problem_is_named_by_row_and_column_and_nothing_is_kept(refusal):
    changes = Change.objects.count()
    problems = refusal(FAULTY)
    assert places(problems) == [(3, "Stopped"), (3, "Cost"), (5, "Returned"), (6, "Machine"), (7, "Stopped")]
    assert str(problems[2]).startswith("events.csv, row 5, column Returned: The return at")
    assert (Machine.objects.count(), Change.objects.count()) == (0, changes)


def test_the_rest_can_be_imported_without_what_only_faulty_rows_name(load):
    summary = load(FAULTY, skip_faulty_rows=True)
    assert {problem.row for problem in summary.skipped} == {3, 5, 6, 7}
    assert [machine.code for machine in Machine.objects.all()] == ["T1"]
    assert Event.objects.count() == summary.total.added == 1


def test_a_conflict_between_files_names_both_rows(refusal):
    (problem,) = refusal(
        {
            "readings": "machine,at,meter_hours\nT1,2024-03-01 08:00,500",
            "events": "machine,stopped_at,meter_hours\nT2,2024-03-05 08:00,1\nT1,2024-03-05 08:00,400",
        }
    )
    assert (problem.file, problem.row, problem.column) == ("events.csv", 3, "meter_hours")
    assert "backwards" in problem.message
    assert "row 2 of readings.csv" in problem.message


@pytest.mark.parametrize("stored", [False, True])
def test_one_reference_on_two_different_rows_is_refused(load, refusal, stored):
    first = "machine,stopped_at,reference\nT1,2024-03-01,A\n"
    if stored:
        load(first)
    (problem,) = refusal(first + "T1,2024-03-02,A")
    assert places([problem]) == [(3, "reference")]
    assert "row 2" in problem.message


def test_an_unknown_kind_names_the_flag(refusal):
    (problem,) = refusal("machine,stopped_at,type\nT1,2024-03-01,PM13")
    assert places([problem]) == [(2, "type")]
    assert '--kind "PM13=KIND"' in problem.as_json()["message"]


def test_dates_that_read_two_ways_name_the_column_and_the_flag_that_settles_them(load, refusal):
    text = "machine,Date\nT1,03/04/2024"
    (problem,) = refusal(text, skip_faulty_rows=True)
    assert (problem.column, problem.option) == ("Date", "date_order")
    assert "--date-order day-first" in str(problem)
    load(text, date_order="month-first")
    assert Event.objects.get().stopped_at.month == 3


@pytest.mark.parametrize(
    ("written", "stopped_at"),
    [
        ("98/05/12,08:30,98/5/13", "2019-08-03 08:30"),
        ("98/5/3,08:30,", "2019-07-25 08:30"),
        ("99/12/30,08:30,00/01/01", "2021-03-20 08:30"),
        ("۰۳/۰۵/۲۰,۸:۳۰,1403/05/21", "2024-08-10 08:30"),
    ],
)
def test_a_short_jalali_year_is_read_only_when_the_user_says_so(load, refusal, written, stopped_at):
    text = f"machine,Date,Time,returned_at\nT1,{written}"
    assert "--date-order short-jalali" in str(refusal(text)[0])
    load(text, date_order="short-jalali")
    assert f"{Event.objects.get().stopped_at:%Y-%m-%d %H:%M}" == stopped_at


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("VEICULO,Date\nA,2024-03-01", {}, "--column machine=HEADER. The columns found are: VEICULO, Date."),
        ("VEICULO,Date\nA,2024-03-01", {"columns": {"machine": "CAR"}}, "“CAR”. The columns found are: VEICULO, Date."),
        ("machine,Date\nA,2024-03-01", {"columns": {"colour": "Date"}}, "There is no field “colour”"),
        ("machine,Date,Date\nA,2024-03-01,2024-03-02", {}, "Two columns have this header"),
        ("machine,Date\nA,2024-03-01", {"kinds": {"x": "repaint"}}, "“repaint” is not one of"),
        ("machine,Date\nA,2024-03-01", {"time_zone": "Mars/Base"}, "is not a time zone"),
        ("machine,Date\nA,2024-03-01", {"hours_per_day": 25}, "--hours-per-day"),
        ("machine,Date\nA,2024-03-01", {"bays": -1}, "--bays"),
        ("machine,Date\nA,2024-03-01", {"fleet": "a/b"}, "cannot be a fleet's code"),
        (f"machine,Date\n{'A' * 101},2024-03-01", {}, "at most 100 characters"),
        ("machine,Date,plan\nA,2024-03-01,Oil", {}, "no service plan “Oil”"),
        ("machine,Date,severity\nA,2024-03-01,odd", {}, "not one of: minor, major"),
        ("machine,Date,downtime_hours\nA,2024-03-01,-1", {}, "Downtime must be"),
        ("", {}, "events.csv is empty"),
        ({"log": "machine,Date"}, {}, "has no file named after a table"),
    ],
)
def test_a_refusal_says_what_is_wrong(refusal, text, options, expected):
    assert expected in "\n".join(map(str, refusal(text, **options)))
    assert not Machine.objects.exists()


def test_one_fault_on_every_row_does_not_hide_another():
    refused = ImportRefused(*(Problem("Same.", "a.csv", row) for row in range(2, 502)), Problem("Other.", "a.csv", 900))
    assert "row 900: Other." in str(refused)
    assert "row 2: Same. 500 rows have such a problem: 2, 3," in str(refused)
    assert len(refused.as_json()["errors"]) == 501
