import json
import re

import numpy as np
import pytest
from django.core.management import CommandError
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from analytics.synthetic import recurrences
from maintenance.analyses.reliability.result import Reliability
from maintenance.analyses.reliability.words.fit import summary
from maintenance.operations import text
from maintenance.refits.report import Report, table_report
from maintenance.reports.rendering import section_html
from tests.results import report_of
from tests.undated import analyze, intervals

GAPS = np.random.default_rng(0).weibull(1.5, 40).round(3)
HARD = {
    "no failures": ([50, 60], [0, 0], "no_failures"),
    "one failure": ([50, 60], [1, 0], "too_few_intervals"),
    "the only failure is the longest time": ([10, 20, 90], [0, 0, 1], "too_few_intervals"),
    "every time is zero": ([0] * 4, [1] * 4, "zero_times"),
    "the failures are all at zero": ([0, 0, 0, 9], [1, 1, 1, 0], "too_few_intervals"),
    "all times equal": ([25] * 40, [1] * 40, 25),
    "five failures": ([30, 80, 45, 120, 25], [1] * 5, 60),
    "zero times": ([0, 30, 0, 80, 45, 0, 120, 25], [1] * 8, 60),
    "95% censored": ([*GAPS[:5], *[2] * 95], [1] * 5 + [0] * 95, (GAPS[:5].sum() + 190) / 5),
    "seconds": (GAPS * 3.6e6, [1] * 40, GAPS.mean() * 3.6e6),
    "thousands of hours": (GAPS / 1000, [1] * 40, GAPS.mean() / 1000),
}


def reported(machines, hours, failed):
    """The section, after checking that no part broke and that it can be shown."""
    table = intervals(machines, hours, failed)
    report = table_report("test", table)
    del report["hazards"]
    assert '"status": "failed"' not in json.dumps(report, allow_nan=False)
    shown = section_html("reliability", Report.read(report), whole=True, standalone=True)
    shown += text.render([report], as_json=False)
    assert not re.search(r"\b(nan|inf|None)\b|not yet enough", shown)
    return report["reliability"]


def test_the_loaders_are_reported_as_json_text_and_html(shared_data, tmp_path):
    arguments = ["--intervals", shared_data / "lhd_hydraulics.csv", "--column", "hours=gap_hours"]
    [report] = json.loads(analyze(*arguments, "--json"))
    assert (report["fleet"], report["source"], report["as_of"], report["kpis"]["failures"]) == (
        "lhd_hydraulics",
        "intervals",
        None,
        152,
    )
    assert (report["reliability"]["route"], report["reliability"]["stage"]) == ("power_law", "wear_out")
    assert report["hazards"]["status"] != "failed"

    printed = analyze(*arguments, "--html", tmp_path / "loaders.html")
    assert "Failures come more often as the hours add up" in " ".join(printed.split())
    assert "Lewis–Robinson p-value 0.019" in (tmp_path / "loaders.html").read_text(encoding="utf-8")


def test_a_bad_row_is_refused_with_its_place(tmp_path):
    (file := tmp_path / "gaps.csv").write_text("machine,hours\nA,5\nA,-3\n")
    with pytest.raises(CommandError, match=r"3.*negative"):
        analyze("--intervals", file)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "either PATH or"),
        (["log.csv", "--intervals", "gaps.csv"], "either PATH or"),
        (["--intervals", "gaps.csv", "--as-of", "2024-01-01"], "needs dates"),
        (["--intervals", "gaps.csv", "--html", "gaps.csv"], "overwrite"),
        (["--intervals", "no such file.csv"], "no such file.csv"),
    ],
)
def test_mistaken_arguments_are_explained(arguments, message):
    with pytest.raises(CommandError, match=message):
        analyze(*arguments)


@pytest.mark.parametrize("case", HARD)
@pytest.mark.parametrize("machines", [1, 1000])
def test_hard_data_get_the_right_mean_or_a_plain_reason(case, machines):
    hours, failed, expected = HARD[case]
    section = reported(np.arange(len(hours)) % machines, hours, failed)
    if isinstance(expected, str):
        assert (section["status"], section["reason"]) == ("not_enough_data", expected)
    else:
        assert section["mtbf_hours"] == pytest.approx(expected)
        assert section["median_extrapolated"] == (case == "95% censored")
        said = summary(Reliability.read(section), report_of(reliability=section))
        assert ("only the mean can be trusted" in said) == (case == "all times equal")


def test_the_branching_route_is_fitted_and_checked():
    gaps = recurrences.record(recurrences.branching(np.random.default_rng(2), 0.01, 0.5, 10), machines=8, failures=80)
    section = reported(*gaps[:3])
    assert section["route"] == "branching_poisson"
    assert section["parameters"] == pytest.approx(
        {"background_rate": 0.01, "branching_ratio": 0.5, "decay_hours": 10}, rel=0.2
    )
    assert section["goodness"]["p_value"] > 0.05
    assert section["median_hours"] == pytest.approx(np.median(gaps.hours), rel=0.15)


@settings(max_examples=8, phases=[Phase.generate])
@given(
    st.lists(
        st.tuples(st.integers(0, 2), st.sampled_from([0, 0.01, 1, 8, 9, 24, 5000]), st.booleans()),
        min_size=8,
        max_size=50,
    )
)
def test_any_table_is_reported_whole(rows):
    section = reported(*zip(*rows, strict=True))
    if section["status"] == "ok":
        assert (np.diff(section["curve"]["reliability"]) <= 0).all()
