"""The two cases in which the obvious calculation is wrong, from files through `analyze`."""

import json
from datetime import datetime
from io import StringIO

import numpy as np
import pytest
from django.core.management import call_command

from analytics import synthetic

pytestmark = pytest.mark.django_db


@pytest.fixture
def analyzed(tmp_path, only_analyses):
    only_analyses("forecast", "capacity")

    def analyze(workshop, fleet, **truth):
        history = synthetic.fleet(np.random.default_rng(0), start=datetime(2019, 1, 1), shape=1, **truth)
        events = [
            f"M{s.machine},{s.stopped_at},{s.repair_started_at or ''},{s.returned_at or ''}" for s in history.stops
        ]
        files = {
            "workshops": ["workshop,bays,day_start,hours_per_day,days_per_week", f"shop,{workshop}"],
            "fleets": ["fleet,workshop,day_start,hours_per_day,days_per_week,machines_required", f"main,shop,{fleet}"],
            "machines": ["machine,fleet", *(f"M{number},main" for number in range(truth["machines"]))],
            "events": ["machine,stopped_at,repair_started_at,returned_at", *events],
        }
        for name, lines in files.items():
            (tmp_path / f"{name}.csv").write_text("\n".join(lines))
        output = StringIO()
        call_command("analyze", str(tmp_path), "--json", stdout=output, stderr=StringIO())
        capacity = json.loads(output.getvalue())[0]["capacity"]
        return capacity, {option["bays"]: option for option in capacity["options"]}

    return analyze


def test_24_machines_and_a_day_shop_have_six_down_not_two(analyzed):
    hours = {"work": synthetic.Shifts(20, 4), "shop": synthetic.Shifts(8, 4)}
    truth = {"machines": 24, "days": 730, "scale_hours": 40, "mean_repair_hours": 4, "repair_cv": 1.5, "bays": 6}
    capacity, options = analyzed("6,04:00,8,7", "04:00,20,7,", **hours, **truth)
    assert options[6]["machines_down"] == pytest.approx(6.0, rel=0.05)
    assert capacity["textbook"]["finite_source"]["machines_down"] == pytest.approx(2.2, rel=0.08)
    assert capacity["replay"]["simulated_hours"] == pytest.approx(capacity["replay"]["recorded_hours"], rel=0.07)


def test_six_tractors_need_two_bays_not_the_studys_one(analyzed):
    truth = {"machines": 6, "days": 1826, "scale_hours": 1 / 0.013, "mean_repair_hours": 20, "bays": 1}
    capacity, options = analyzed("1,00:00,24,7", "00:00,24,7,2", **truth)
    assert (capacity["recommended_bays"], list(options)) == (2, [1, 2, 3, 4])
    for bays, figures in {1: (2.5621, 57.33, 0.8856), 2: (1.4429, 24.35, 0.9862)}.items():
        keys = ("machines_down", "mean_downtime_hours", "p_required_up")
        assert [options[bays][key] for key in keys] == pytest.approx(figures, rel=0.08)
    assert capacity["repairs_per_shift"] == pytest.approx(2 * 0.4, rel=0.05)
