import json
import math

import pytest

from maintenance.localization.calendars import JALALI, use_calendar
from maintenance.reports.components import Axis, Chart


def test_users_text_cannot_become_markup():
    chart = (
        Chart(Axis("<i>", kind="category"), Axis()).points("<b>", ["<a>"], [1], labels=["<br>"]).reference("<u>", y=1)
    )
    assert "<" not in json.dumps(chart.to_plotly())


def test_unknown_values_leave_gaps():
    (line,) = Chart(Axis(), Axis()).line("a", [0, 1, 2], [None, math.nan, 3]).to_plotly()["data"]
    assert line["y"] == [None, None, 3]


def test_series_of_unequal_length_are_refused():
    with pytest.raises(ValueError, match="shorter"):
        Chart(Axis(), Axis()).line("a", [0, 1], [3])


def test_series_differ_in_more_than_colour():
    first, second = Chart(Axis(), Axis()).line("a", [0], [0]).line("b", [0], [0]).to_plotly()["data"]
    assert first["line"]["dash"] != second["line"]["dash"]
    assert first["marker"]["symbol"] != second["marker"]["symbol"]


def test_error_bars_lie_along_the_numbers():
    chart = Chart(Axis(kind="log", limits=(0.1, 10)), Axis(kind="category")).points(
        "a", [2], ["x"], low=[1.5], high=[4]
    )
    plot = chart.to_plotly()
    assert (plot["data"][0]["error_x"]["arrayminus"], plot["data"][0]["error_x"]["array"]) == ([0.5], [2])
    assert plot["layout"]["xaxis"]["range"] == [-1, 1]


def test_dates_are_ticked_in_the_companys_calendar():
    with use_calendar(JALALI):
        plot = Chart(Axis(kind="date"), Axis()).line("a", ["2025-03-01", "2025-05-01"], [1, 2]).to_plotly()
    assert plot["layout"]["xaxis"]["tickvals"] == ["2025-03-21", "2025-04-21"]
    assert plot["layout"]["xaxis"]["ticktext"] == ["Farvardin 1404", "Ordibehesht 1404"]


def test_a_dozen_series_all_look_different():
    chart = Chart(Axis(), Axis())
    for name in range(12):
        chart.line(str(name), [0], [0])
    assert len({(trace["line"]["color"], trace["line"]["dash"]) for trace in chart.to_plotly()["data"]}) == 12
