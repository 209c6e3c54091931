import json
import re
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from django.core.management import CommandError

from maintenance.exchange import reading
from tests.undated import analyze, report_on

BY_SUBSYSTEM = "machine,subsystem,hours\n" + "".join(
    f"{machine},{name},{hours}\n"
    for machine in "AB"
    for name, times in {"Header": (90, 110, 100), "Engine": (140, 160), "Belts": (50, 70, 60, 40, 80)}.items()
    for hours in times
)
SURVEY = """machine,strategy,accumulated hours,hours this year,failures
A,corrective,2000,900,9
B,corrective,9000,1100,14
C,corrective,15000,1000,17
D,preventive,3000,1000,6
E,preventive,8000,1200,10
F,preventive,16000,800,8
"""
CASES = {
    "subsystems": ("intervals", BY_SUBSYSTEM, {"failures": 20, "mtbf_hours": 30}),
    "counts": (
        "intervals",
        "machine,hours,frequency\nall,10,40\nall,30,30\nall,50,20\nall,90,8",
        {"failures": 98, "operating_hours": 3020},
    ),
    "meter": ("ages", "machine,meter_hours\nA,120\nA,260\nA,500\nB,80\nB,460", {"failures": 5, "operating_hours": 960}),
    "survey": ("survey", SURVEY, {"failures": 64, "operating_hours": 6000}),
    "repairs": ("repairs", "repair_hours,count\n1,3\n5,1", {"failures": 4, "mttr_hours": 2, "mtbf_hours": None}),
}


@pytest.mark.parametrize("case", CASES)
def test_each_shape_gives_the_same_report_however_it_is_named_and_shows_it_whole(tmp_path, case):
    shape, text, kpis = CASES[case]
    report = report_on(tmp_path, text)
    assert (report["source"], {key: report["kpis"][key] for key in kpis}) == (shape, kpis)
    assert report_on(tmp_path, text, "--table", shape) == report
    printed = analyze("--intervals", tmp_path / "table.csv", "--html", tmp_path / "report.html")
    assert printed == analyze(tmp_path / "table.csv")
    page = re.sub(
        r"<(script|style).*?</\1>", "", (tmp_path / "report.html").read_text(encoding="utf-8"), flags=re.DOTALL
    )
    assert "How the table was read" in page
    assert not re.search(r"\b(nan|None)\b(?! recorded)|not yet enough", page + printed)


def test_each_subsystem_has_its_own_mean(tmp_path):
    rows = report_on(tmp_path, BY_SUBSYSTEM)["reliability"]["subsystems"]["rows"]
    assert {row["subsystem"]: row["mtbf_hours"] for row in rows} == {"Header": 100, "Engine": 150, "Belts": 60}


def test_a_survey_gives_each_strategys_rate_and_the_line_that_a_spreadsheet_draws(tmp_path):
    report = report_on(tmp_path, SURVEY)
    corrective, preventive = report["ageing"]["groups"]
    assert (corrective["mean_rate"], preventive["mean_rate"]) == pytest.approx((40 / 3000, 0.008))
    assert report["ageing"]["ratio"]["crude_ratio"] == pytest.approx(40 / 24)
    ages, logs = [2000, 9000, 15_000], np.log([9 / 900, 14 / 1100, 17 / 1000])
    assert corrective["least_squares"]["r_squared"] == pytest.approx(np.corrcoef(ages, logs)[0, 1] ** 2)


def test_a_large_survey_finds_its_true_curve(tmp_path):
    rng = np.random.default_rng(0)
    hours, before = rng.uniform(500, 1500, 2000), rng.uniform(0, 17_000, 2000)
    expected = 0.0082 / 3.414e-5 * np.exp(3.414e-5 * before) * np.expm1(3.414e-5 * hours)
    survey = pd.DataFrame({"age_hours": before + hours, "hours": hours, "failures": rng.poisson(expected)})
    [curve] = report_on(tmp_path, survey)["ageing"]["groups"]
    assert (curve["a0"], curve["a1"]) == pytest.approx((0.0082, 3.414e-5), rel=0.08)
    assert curve["arima"]["status"] == "ok"


def test_repairs_and_services_give_te_tp_and_t_by_model(tmp_path):
    text = "model,kind,repair_hours,count\nA,repair,8,3\nA,repair,4,1\nA,service,0.15,335\n"
    text += "A,service,0.22,33\nB,repair,10,2"
    first, second = report_on(tmp_path, text)["kpis"]["maintainability"]["by_model"]
    means = [first[f"mean_{name}_hours"] for name in ("repair", "service", "maintenance")]
    assert means == pytest.approx([7, 57.51 / 368, (28 + 57.51) / 372])
    assert (second["model"], second["mean_repair_hours"], second["mean_service_hours"]) == ("B", 10, None)


def test_sorted_times_show_no_trend_and_the_same_distribution(tmp_path):
    hours = np.random.default_rng(0).weibull(1.5, 60).round(3) * 100
    rows = pd.DataFrame({"machine": np.repeat(list("ABC"), 20), "tbf": hours})
    plain, ordered = (report_on(tmp_path, each)["reliability"] for each in (rows, rows.sort_values("tbf")))
    assert (ordered["route"], ordered["tests"]["laplace"]["reason"], ordered["ageing"]) == (
        "renewal",
        "order_unknown",
        None,
    )
    assert ordered["weibull"]["shape"] == pytest.approx(plain["weibull"]["shape"])


def test_a_condition_that_drifts_is_found_beside_a_counter_and_a_running_total(tmp_path):
    rng, number = np.random.default_rng(0), np.tile(np.arange(60), 5)
    dust = (number / 30 + rng.normal(0, 0.4, 300)).round(2)
    rows = pd.DataFrame({"machine": np.repeat(list("ABCDE"), 60), "k": number, "dust": dust})
    rows["hours"] = (rng.exponential(100, 300) * np.exp(-0.7 * dust)).round(2)
    hazards = report_on(tmp_path, rows.assign(sum=rows.groupby("machine")["hours"].cumsum()))["hazards"]
    [effect] = hazards["effects"]
    assert list(hazards["covariates"]) == [effect["name"]] == ["dust"]
    assert effect["coefficient"] == pytest.approx(0.7, abs=3 * effect["standard_error"])


def simulated_failures(ageing, end=3000):
    rng, rows = np.random.default_rng(0), []
    for machine in "ABCDEF":
        for subsystem, scale in (("Belts", 150), ("Engine", 400)):
            ages = (scale * rng.weibull(1.6, 80)).cumsum()
            ages = (end * (ages[ages < end] / end) ** (1 / ageing)).round(2)
            rows += [(machine, subsystem, age, rng.choice(["minor", "major"])) for age in ages]
    return pd.DataFrame(rows, columns=["machine", "subsystem", "age", "severity"]).sort_values(["machine", "age"])


@pytest.mark.parametrize(("ageing", "route"), [(1, "renewal"), (1.7, "power_law")])
def test_one_fleet_as_a_log_as_ages_and_as_times_between_failures_gives_the_same_fits(
    db, tmp_path, only_analyses, ageing, route
):
    only_analyses("reliability", "hazards")
    failures, start = simulated_failures(ageing), datetime(2024, 1, 1)
    ends = pd.DataFrame({"machine": list("ABCDEF"), "age": 3000.0, "failed": 0})
    ages = pd.concat([failures.assign(failed=1), ends]).sort_values(["machine", "age"])
    own_clocks = pd.concat([failures.assign(failed=1), *(ends.assign(subsystem=name) for name in ("Belts", "Engine"))])

    def gaps(rows, *by):
        rows = rows.sort_values([*by, "age"], ignore_index=True)
        return rows.assign(hours=rows.groupby(list(by))["age"].diff().fillna(rows["age"]).round(2)).drop(columns="age")

    def at(hours):
        return [start + timedelta(seconds=round(3600 * each)) for each in hours]

    (log := tmp_path / "log").mkdir()
    failures.assign(stopped_at=at(failures["age"]), returned_at=at(failures["age"])).rename(
        columns={"age": "meter_hours"}
    ).to_csv(log / "events.csv", index=False)
    readings = pd.DataFrame({"machine": list("ABCDEF") * 2, "meter_hours": [0] * 6 + [3000] * 6})
    readings.assign(at=at(readings["meter_hours"])).to_csv(log / "readings.csv", index=False)
    ends[["machine"]].assign(observed_from="2024-01-01").to_csv(log / "machines.csv", index=False)
    [dated] = json.loads(analyze(log, "--json", "--hours-per-day", 24, "--as-of", "2024-05-04"))

    def fits(report):
        section, hazards = report["reliability"], report["hazards"]
        by_subsystem = [row["fits"] for row in sorted(section["subsystems"]["rows"], key=lambda row: row["subsystem"])]
        weibulls = [fit[name] for each in by_subsystem for fit in each.values() for name in ("shape", "scale")]
        overall = [report["kpis"]["mtbf_hours"], section["log_likelihood"], hazards["shape"], hazards["log_likelihood"]]
        return [*overall, *section["parameters"].values(), *weibulls]

    assert dated["reliability"]["route"] == route
    for table, flags in (
        (ages.rename(columns={"age": "meter_hours"}), []),
        (gaps(own_clocks, "machine", "subsystem"), []),
        (gaps(ages, "machine"), ["--since", "machine"]),
    ):
        assert fits(report_on(tmp_path, table, *flags)) == pytest.approx(fits(dated), rel=1e-5)


def test_a_log_is_opened_once(db, tmp_path, monkeypatch, only_analyses):
    only_analyses()
    opened, open_sheets = [], reading.open_sheets
    monkeypatch.setattr(reading, "open_sheets", lambda path, **how: opened.append(path) or open_sheets(path, **how))
    report = report_on(tmp_path, "machine,date,meter_hours\nA,2024-01-05,120\nA,2024-02-05,260")
    assert ("source" in report, len(opened)) == (False, 1)


@pytest.mark.parametrize(
    ("name", "shape", "failures"),
    [
        ("aircraft_cooling", "intervals", 213),
        ("dump_trucks", "ages", 129),
        ("generator_fans", "intervals", 12),
        ("kidney", "intervals", 58),
        ("lhd_hydraulics", "intervals", 152),
        ("repair_times", "repairs", 46),
        ("valve_seats", "ages", 48),
    ],
)
def test_a_public_table_needs_no_flag_that_its_refusal_does_not_print(
    shared_data, only_analyses, name, shape, failures
):
    only_analyses()
    try:
        printed = analyze(shared_data / f"{name}.csv", "--json")
    except CommandError as refusal:
        printed = analyze(shared_data / f"{name}.csv", "--json", *re.search(r"(--table) (\w+)", str(refusal)).groups())
    [report] = json.loads(printed)
    assert (report["source"], report["kpis"]["failures"]) == (shape, failures)
