import numpy as np
import pandas as pd
import pytest

from analytics import forecast, hazards, lifetimes, workshop

HOURS, FAILED = [35, 60, 82, 110, 150, 150], [1, 1, 1, 1, 0, 0]
DURATIONS = pd.Series(pd.to_timedelta(HOURS, "h"))
DATES = pd.Timestamp("2024-01-01", tz="UTC") + DURATIONS
ROWS = pd.DataFrame({"machine": list("ababab"), "start": 0, "stop": HOURS, "failed": FAILED, "wet": [1, 0, 0, 1, 1, 0]})


def hazard_ratios(rows, covariate="wet"):
    return hazards.fit(rows, [covariate], baseline="exponential", frailty=None).hazard_ratios


@pytest.mark.parametrize("dtype", ["Int64", "float32", "category", object])
def test_series_of_any_type_and_index_give_the_same_lifetime(dtype):
    hours, failed = (pd.Series(each, index=list("zyxxba"), dtype=dtype) for each in (HOURS, FAILED))
    assert lifetimes.fit(hours, failed, "exponential").parameters == pytest.approx({"scale": 587 / 4})


@pytest.mark.parametrize(
    ("rows", "name"),
    [
        (ROWS.convert_dtypes(), "wet"),
        (ROWS.astype({"wet": bool, "failed": "boolean", "machine": "category"}), "wet"),
        (ROWS.iloc[::-1].set_axis([0] * 6), "wet"),
        (ROWS.assign(wet=ROWS.wet.map({0: "no", 1: "yes"})), "wet=yes"),
    ],
)
def test_frames_of_any_type_and_order_give_the_same_hazard_ratio(rows, name):
    assert hazard_ratios(rows) == pytest.approx({name: (2 / 295) / (2 / 292)})


@pytest.mark.parametrize(
    ("call", "why"),
    [
        (lambda: lifetimes.fit(DURATIONS, FAILED), "hours must be numbers, not dates or durations"),
        (lambda: lifetimes.fit(DATES, FAILED), "hours must be numbers, not dates or durations"),
        (lambda: lifetimes.fit(DURATIONS.tolist(), FAILED), "hours must be numbers"),
        (lambda: lifetimes.fit(HOURS, pd.Series([*FAILED[1:], None], dtype="boolean")), "failed must"),
        (lambda: lifetimes.fit(HOURS, FAILED).reliability(DURATIONS), "not dates or durations"),
        (lambda: hazard_ratios(ROWS.assign(stop=DURATIONS)), "stop must be numbers, not dates or durations"),
        (lambda: hazard_ratios(ROWS.assign(wet=DATES)), "wet must be numbers, not dates or durations"),
        (lambda: hazard_ratios(ROWS.assign(failed="yes")), "failed must be numbers"),
        (lambda: hazard_ratios(ROWS.assign(wet=pd.Series([np.inf, *FAILED[1:]], dtype=object))), "infinite in 1 of 6"),
        (lambda: hazard_ratios(ROWS.to_dict("list")), "DataFrame, not a dict"),
        (lambda: hazard_ratios(pd.concat([ROWS, ROWS.wet], axis=1)), "2 columns named wet"),
        (lambda: hazard_ratios(ROWS, 7), "no column named 7"),
        (lambda: forecast.counts(HOURS, exposure=DURATIONS), "exposure must be numbers, not dates or durations"),
        (lambda: workshop.finite_source("6", 1, 0.013, 0.05), "machines must be a whole number"),
        (lambda: workshop.finite_source(6, 1, None, 0.05), "failure rate must be"),
    ],
)
def test_input_that_makes_no_sense_is_refused_by_name(call, why):
    with pytest.raises(ValueError, match=why):
        call()


@pytest.mark.parametrize("required", [2, 2.0, 1.2, np.int64(2)])
def test_the_machines_required_may_be_any_number(required):
    queue = workshop.finite_source(6, 1, 0.013, 0.05)
    assert queue.probability_at_least_up(required) == pytest.approx(0.8856, abs=1e-4)
