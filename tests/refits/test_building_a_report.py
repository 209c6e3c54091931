import json
import subprocess
import sys
from datetime import date, timedelta

import numpy as np
import pytest
from django.utils import timezone, translation
from pydantic import ConfigDict

from analytics.errors import NotEnoughData
from maintenance.records.models import Event, Workshop
from maintenance.refits.analysis import Analysis, Caveats
from maintenance.refits.context import Context
from maintenance.refits.inputs import sibling_fleets
from maintenance.refits.messages import assumption_text, reason_text
from maintenance.refits.report import Report, build_report, fingerprint
from maintenance.refits.types import Assumption, Refusal, Section
from tests.factories import at, make_event, make_fleet, make_machine, make_reading


@pytest.fixture
def machine(company):
    machine = make_machine(fleet=make_fleet(workshop=Workshop.objects.create(code="shop")))
    make_event(machine, "2024-01-02 09:00", "2024-01-02 11:00")
    make_event(machine, "2024-01-09 09:00", "2024-01-09 11:00")
    return machine


def fake(name, figures):
    """An analysis whose section holds whatever `figures(context)` gives."""

    class Found(Section):
        model_config = ConfigDict(extra="allow")
        key = name

    return Analysis(
        result=Found,
        title=name,
        build=lambda context: Found(**figures(context)),
        caveats=Caveats(),
        findings=lambda section, report: [],
        page=lambda section, report: {},
    )


@pytest.fixture
def report_with(machine, only_analyses):
    def build(as_of=None, **builders):
        only_analyses(*(fake(name, builder) for name, builder in builders.items()))
        return build_report(machine.fleet, as_of)

    return build


def raising(error):
    def build(context):
        context.assume("hours_beyond_readings", percent=5)
        raise error

    return build


def test_each_section_fails_alone(report_with, caplog):
    report = report_with(
        thin=raising(NotEnoughData("too_thin", "Too thin", needed=np.int64(3))),
        broken=raising(ZeroDivisionError()),
        last=lambda context: {"saw": list(context.sections)},
    )
    assert report["thin"] == {
        "status": "not_enough_data",
        "reason": "too_thin",
        "details": {"needed": 3},
        "section": "thin",
    }
    assert report["broken"]["status"] == "failed"
    assert report["last"] == {"status": "ok", "saw": ["thin", "broken"]}
    assert "ZeroDivisionError" in caplog.text
    assert "hours_beyond_readings" not in {each["code"] for each in report["assumptions"]}
    assert "not yet enough" in reason_text(Refusal.read(report["thin"]))
    assert "could not be finished" in reason_text(Refusal.read(report["broken"]))


def test_a_report_is_strict_json(report_with):
    report = report_with(odd=lambda context: {"values": np.array([1.5, np.nan, np.inf]), "flag": np.True_})
    assert json.loads(json.dumps(report, allow_nan=False)) == report
    assert report["odd"] == {"status": "ok", "values": [1.5, None, None], "flag": True}


def test_a_section_draws_the_same_numbers_whatever_ran_before(report_with):
    def draw(context):
        return {"value": context.rng.random()}

    both = report_with(first=draw, second=draw)
    assert both["first"] != both["second"] == report_with(second=draw)["second"]


def test_a_section_sees_the_other_fleets_of_its_workshop(report_with, machine):
    make_event(make_machine("S", make_fleet("sibling", workshop=machine.fleet.workshop)), "2024-01-02", "2024-01-03")
    make_fleet("elsewhere")

    def failures(context):
        return {each.code: Context(each, context.as_of).kpis.failures for each in sibling_fleets(context.fleet)}

    assert report_with(shop=failures)["shop"] == {"status": "ok", "sibling": 1}


def test_a_date_means_the_end_of_that_day(report_with, machine):
    make_event(machine, "2024-01-10 00:00", "2024-01-10 01:00")
    report = report_with(date(2024, 1, 9))
    assert (report["as_of"], report["kpis"]["failures"]) == ("2024-01-09T23:59:59+00:00", 2)


def test_assumptions_are_stored_in_english_and_shown_in_the_readers_language(report_with):
    with translation.override("fa"):
        assumptions = Report.read(report_with()).assumptions
        assert assumptions[0].text == "The last record is months old, so observation ends with it, on 2024-01-09."
        assert all(assumption_text(each) != each.text for each in assumptions)
        assert assumption_text(Assumption(code="from_another_version", text="Kept.")) == "Kept."


def test_the_fingerprint_follows_the_fleet_and_its_workshop_only(machine):
    sibling = make_machine("S", make_fleet("sibling", workshop=machine.fleet.workshop))
    stranger = make_machine("X", make_fleet("elsewhere"))
    prints = [fingerprint(machine.fleet)]
    for edited in (stranger, sibling, machine):
        make_reading(edited, "2024-01-05", 10)
        prints.append(fingerprint(machine.fleet))
    assert prints[0] == prints[1]
    assert len(set(prints)) == 3


def test_time_changes_the_fingerprint_only_while_the_log_is_alive(machine):
    fleet = machine.fleet
    assert fingerprint(fleet, at("2024-02-01 08:00")) == fingerprint(fleet, at("2024-02-01 20:00"))
    assert fingerprint(fleet, date(2024, 2, 1)) != fingerprint(fleet, date(2024, 2, 2))
    # A quiet fleet may still be in use. After a year the report follows the end of the log.
    assert fingerprint(fleet, date(2024, 9, 30)) != fingerprint(fleet, date(2024, 10, 1))
    assert fingerprint(fleet, date(2025, 3, 1)) == fingerprint(fleet)
    Event.objects.create(machine=machine, stopped_at=timezone.now() - timedelta(days=100))
    assert fingerprint(fleet, date(2024, 9, 1)) != fingerprint(fleet)


def test_the_web_process_can_import_all_this_without_the_heavy_libraries():
    code = (
        "import django, sys; django.setup()\n"
        "from maintenance.refits import kpis, messages, report\n"
        "messages.assumption('default_days_per_week')\n"
        "print([name for name in ('pandas', 'scipy.stats') if name in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"
