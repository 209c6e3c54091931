import numpy as np
import pandas as pd
import pytest

from maintenance.exchange import undated
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused
from maintenance.exchange.sources import open_sources


@pytest.fixture
def read(tmp_path):
    def run(rows, expected=None, **options):
        text = rows if isinstance(rows, str) else rows.to_csv(index=False)
        (tmp_path / "data.csv").write_text(text, encoding="utf-8")
        return undated.read_table(
            undated.open_table(tmp_path / "data.csv", Options(**options)), Options(**options), expected
        )

    return run


@pytest.fixture
def asked(read):
    """The option that would answer the refusal."""

    def run(rows, **options):
        with pytest.raises(ImportRefused) as caught:
            read(rows, **options)
        return caught.value.problems[0].option

    return run


def gaps(machines=3, each=20, seed=0):
    hours = np.random.default_rng(seed).exponential(100, machines * each).round(1) + 0.1
    return pd.DataFrame({"machine": np.repeat([f"M{n}" for n in range(machines)], each), "hours": hours})


def test_rows_keep_their_order_and_other_columns_are_conditions(read):
    found = read("machine,hours,failed,slope,road,empty\nT1,10.5,,3,Wet,\nT2,0,1,NA,dry,\nt1,7,0,4.5,wet,")
    assert vars(found.times) == {
        "machines": ["T1", "T1", "T2"],
        "hours": [10.5, 7, 0],
        "failed": [True, False, True],
        "first_ages": {},
    }
    assert found.covariates == {"slope": [3, 4.5, None], "road": ["Wet", "Wet", "dry"]}
    assert found.columns["empty"] == "not_read"


def test_problems_are_given_by_row_and_column_and_their_rows_can_be_left_out(read):
    text = "machine,hours,failed\nT1,-1,1\nT1,,1\nT1,5,maybe\nT1,8,1"
    with pytest.raises(ImportRefused) as caught:
        read(text)
    assert [(each.row, each.column) for each in caught.value.problems] == [(2, "hours"), (3, "hours"), (4, "failed")]
    assert caught.value.flags == ["--skip-bad-rows"]
    assert read(text, skip_faulty_rows=True).times.hours == [8]


def test_a_header_alone_is_refused(read):
    with pytest.raises(ImportRefused, match="no rows"):
        read("machine,hours\n")


@pytest.mark.parametrize(
    ("header", "shape"),
    [
        ("Truck No.,TBF (h)", "intervals"),
        ("کد دستگاه,زمان بین خرابی‌ها (ساعت)", "intervals"),
        ("Unit,Hours between breakdowns", "intervals"),
        ("machine,Cumulative TBF [hr]", "ages"),
        ("دستگاه,ساعت‌شمار", "ages"),
        ("model,TTR (hours)", "repairs"),
        ("مدل,مدت زمان تعمیر (ساعت)", "repairs"),
        ("tractor,Accumulated hours,Annual use (h),No. of failures", "survey"),
        ("تراکتور,ساعات کارکرد تجمعی,ساعت کارکرد سالانه,تعداد خرابی", "survey"),
    ],
)
def test_the_shape_is_known_from_the_headers(read, header, shape):
    rows = [",".join(row[: header.count(",") + 1]) for row in (("A", "900", "80", "3"), ("B", "400", "70", "2"))]
    assert read("\n".join([header, *rows])).shape == shape


def test_minutes_become_hours_and_days_are_named_unless_their_hours_are_given(read):
    assert read("Repair time (min)\n90\n30").jobs.hours == [1.5, 0.5]
    in_days = "machine,Days between failures\nA,3\nA,2"
    assert (read(in_days).times.hours, len(read(in_days).warnings)) == ([3, 2], 1)
    assert (read(in_days, hours_per_day=8).times.hours, read(in_days, hours_per_day=8).warnings) == ([24, 16], [])


@pytest.mark.parametrize(
    ("header", "failure", "other"),
    [
        ("failed", "yes", "no"),
        ("failed", "T", "F"),
        ("status", "1.0", "0.0"),
        ("status", "F", "S"),
        ("censored", "0", "1"),
        ("Censored?", "F", "T"),
        ("censored", "", "x"),
        ("censored", "F", "C"),
        ("anything", "Failed", "Suspended"),
        ("type", "Failure", "Censored"),
        ("وضعیت", "خراب", "سالم"),
        ("سانسور شده", "خیر", "بله"),
    ],
)
def test_a_status_is_read_in_its_own_spelling(read, header, failure, other):
    found = read(f"machine,hours,{header}\nA,9,{failure}\nA,4,{failure}\nA,7,{other}")
    assert (found.times.failed, found.covariates) == ([True, True, False], {})


@pytest.mark.parametrize(("header", "failure", "other"), [("status", "1", "2"), ("cens", "1", "0"), ("event", "x", "")])
def test_a_status_that_could_mean_either_is_asked_about(read, asked, header, failure, other):
    text = f"machine,hours,{header}\nA,9,{failure}\nA,4,{failure}\nA,7,{other}"
    assert asked(text) == asked(text, failed=["nothing"]) == "failed"
    assert read(text, failed=[failure]).times.failed == [True, True, False]


def test_an_empty_column_is_not_the_status(read):
    assert read("machine,fail,time,status\nA,,9,1\nA,,4,0").times.failed == [True, False]


@pytest.mark.parametrize("by", [["hours"], ["machine", "hours"]])
@pytest.mark.parametrize("ascending", [True, False])
def test_times_that_only_rise_or_fall_are_asked_about_and_are_never_a_trend(read, asked, by, ascending):
    rows = gaps().sort_values(by, ascending=ascending)
    assert asked(rows) == asked(rows, expected="intervals") == "table"
    assert not read(rows, table="intervals").ordered
    assert not read(rows.rename(columns={"hours": "tbf"})).ordered
    assert read(rows, table="ages").shape == "ages"


def test_times_in_their_own_order_are_hardly_ever_questioned(read):
    assert all(read(gaps(each=6, seed=seed)).ordered for seed in range(30))


def test_times_whose_last_row_closes_every_record_are_ages(read):
    rows = gaps(machines=6, each=5)
    rows["hours"], rows["status"] = rows.groupby("machine")["hours"].cumsum(), [1, 1, 1, 1, 0] * 6
    assert read(rows.sample(frac=1, random_state=0)).shape == "ages"


def test_a_running_total_puts_sorted_rows_back_in_order(read):
    rows = gaps()
    found = read(rows.assign(total=rows.groupby("machine")["hours"].cumsum() + 5000).sort_values(["machine", "hours"]))
    assert (found.ordered, found.times.hours) == (True, pytest.approx(rows["hours"].tolist()))
    assert found.times.first_ages == pytest.approx(dict.fromkeys(["M0", "M1", "M2"], 5000))


def test_counters_and_totals_are_never_conditions_whatever_they_are_called(read):
    rows = gaps()
    own, rng = rows.groupby("machine"), np.random.default_rng(1)
    rows = rows.assign(
        a=np.arange(60) + 101,
        ticket=rng.integers(1, 40, 60).cumsum(),
        b=own.cumcount(),
        c=own["hours"].cumsum(),
        d=rows["hours"].cumsum(),
        e=(own["hours"].cumsum() - rows["hours"]).round() + 800,
        f=(own["hours"].cumsum() / 24).round(1),
        g=np.log(rows["hours"]),
        drift=(own.cumcount() + rng.normal(0, 2, 60)).round(1),
        wear=rng.uniform(0, 1, (3, 20)).cumsum(axis=1).ravel().round(2),
        services=own.cumcount() // 4,
    )
    assert list(read(rows).covariates) == ["drift", "wear", "services"]
    assert list(read(rows.drop(index=[7, 33])).covariates) == ["drift", "wear", "services"]


def test_a_column_that_may_name_the_machines_is_asked_about(read, asked):
    rows = gaps().rename(columns={"machine": "Maquina"})
    assert asked(rows, expected="intervals") == "machine"
    assert read(rows, columns={"machine": "Maquina"}).totals.machines == 3
    assert not read(rows, expected="intervals", columns={"machine": ""}).ordered


def test_hours_alone_could_be_three_shapes(read, asked):
    assert asked("hours\n5\n2\n9") == "table"
    assert read("hours\n5\n2\n9", table="repairs").jobs.hours == [5, 2, 9]


def test_subsystem_times_that_cannot_cover_the_same_hours_are_asked_about(read, asked):
    rows = gaps(each=40).assign(subsystem=["Engine", "Engine", "Engine", "Tyres"] * 30)
    assert asked(rows) == "since"
    assert sum(read(rows, since="machine").times.hours) == pytest.approx(rows["hours"].sum())
    assert read(rows, since="subsystem").warnings
    assert read(rows.assign(total=rows.groupby("machine")["hours"].cumsum())).times.hours == pytest.approx(
        rows["hours"].tolist()
    )


def test_minor_and_major_repairs_that_are_listed_apart_have_their_own_times(read):
    rows = gaps(machines=1).assign(severity=["minor"] * 10 + ["اصلی"] * 10)
    assert read(rows).by_severity.major.hours == pytest.approx(rows["hours"][10:].tolist())


def test_a_meter_that_was_not_watched_from_new_counts_from_its_first_row(read):
    rows = gaps()
    rows["meter"] = rows.groupby("machine")["hours"].cumsum() + np.repeat([0, 6000, 12_000], 20)
    found = read(rows.drop(columns="hours"))
    assert (list(found.times.first_ages), found.totals.failures, sum(found.times.failed)) == (["M1", "M2"], 60, 58)


def test_services_and_marked_starts_bound_a_record_without_cutting_it(read):
    found = read("machine,meter_hours,event\nA,100,start\nA,150,failure\nA,170,service\nA,200,failure\nA,260,end")
    assert (found.times.hours, found.times.failed, found.totals.services) == ([50, 50, 60], [True, True, False], 1)


@pytest.mark.parametrize(
    "column",
    ["stopped_at,2024-03-01", "When it broke,01.03.2024", "x,1403/05/12", "time,45352.25", "date,soon", "x,31/31/2024"],
)
def test_a_log_is_never_taken_for_a_table_without_dates(tmp_path, column):
    header, cell = column.split(",")
    (tmp_path / "log.csv").write_text(f"machine,meter_hours,{header}\nA,120,{cell}\nA,150,{cell}")
    assert not undated.lacks_dates(open_sources(tmp_path / "log.csv", Options()), Options())


def test_conditions_whose_headers_could_name_a_field_stay_conditions(read):
    rows = gaps().assign(type=["hard", "soft"] * 30, quantity=[20, 35, 28] * 20, gap=[0.5, 0.7, 0.6] * 20)
    found = read(rows.assign(maintenance=[1, 0, 2] * 20))
    assert (list(found.covariates), found.totals.failures) == (["type", "quantity", "gap", "maintenance"], 60)


def test_hours_and_failures_are_periods_and_without_machines_a_question(read, asked):
    text = "machine,hours,failures\nA,200,3\nA,180,0\nB,210,5\nB,150,2"
    assert read(text).survey.hours == [200, 180, 210, 150]
    assert asked("hours,failures\n10,40\n30,25") == "table"
    assert read("hours,failures\n10,40\n30,25", table="intervals").totals.failures == 65


def test_a_count_is_read_with_its_thousands_mark_and_refused_unless_whole(read):
    assert read("repair_hours;count\n0,5;1.335\n2,25;4").totals.failures == 1339
    with pytest.raises(ImportRefused, match="whole number"):
        read("repair_hours,count\n1,2.5\n2,4")


def test_a_stated_failure_picks_the_repairs_among_jobs(read):
    assert read("repair_hours,order type\n5,PM01\n1,PM02\n7,PM01", failed=["PM01"]).jobs.hours == [5, 7]


def test_ages_that_may_mislead_are_warned_of(read):
    ages = gaps().groupby("machine")["hours"].cumsum()
    assert not read(gaps().assign(hours=ages), table="ages").warnings
    assert "did not begin" in read(gaps().assign(hours=ages + 300), table="ages").warnings[0]
    assert "meter was replaced" in read(gaps().assign(hours=ages % 1500), table="ages").warnings[0]
