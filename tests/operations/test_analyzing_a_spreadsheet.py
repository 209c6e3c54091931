import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command, load_command_class
from django.db import connections

from tests.operations.logs import SUGARCANE, write_log

pytestmark = pytest.mark.django_db


def analyze(*arguments):
    output = StringIO()
    call_command("analyze", *map(str, arguments), stdout=output, stderr=StringIO())
    return output.getvalue()


def test_the_sugarcane_log_gives_its_known_figures_and_a_number_of_bays(shared_data):
    [report] = json.loads(analyze(shared_data / "sugarcane_stoppages.csv", *SUGARCANE, "--json"))

    kpis, capacity = report["kpis"], report["capacity"]
    assert (kpis["failures"], kpis["services"]) == (1150, 186)
    assert kpis["mean_downtime_hours"] == pytest.approx(2.638, abs=0.0005)
    assert 21 < kpis["mtbf_hours"] < 24
    assert any("idle" in assumption["text"] for assumption in report["assumptions"])
    assert report["reliability"]["status"] == "ok"
    assert capacity["current_bays"] == 1
    assert 1 <= capacity["recommended_bays"] <= kpis["machines"]
    assert capacity["options"][-1]["bays"] >= capacity["recommended_bays"] + 2


def test_as_of_leaves_out_later_records(tmp_path):
    [report] = json.loads(analyze(write_log(tmp_path), "--json", "--as-of", "2024-03-08"))

    assert report["kpis"]["failures"] == 4


def test_html_is_written_beside_the_text(tmp_path):
    text = analyze(write_log(tmp_path), "--html", tmp_path / "report.html")

    assert text.splitlines()[1].startswith("Staff 1 bay")
    assert text.splitlines()[1] in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "message"),
    [("stops.csv", "overwrite records"), ("other.XLSX", "overwrite records"), ("absent/report.html", "that exists")],
)
def test_html_never_replaces_records_and_needs_its_folder(tmp_path, name, message):
    log = write_log(tmp_path)
    before = log.read_bytes()

    with pytest.raises(CommandError, match=message):
        analyze(log, "--html", tmp_path / name)

    assert log.read_bytes() == before


def test_a_faulty_row_is_refused_by_its_number(tmp_path):
    log = write_log(tmp_path)
    log.write_text(log.read_text() + "\nT-1,2024-03-28 08:00,2024-03-27 08:00")

    with pytest.raises(CommandError, match="row 12"):
        analyze(log)


def test_a_log_of_headers_alone_is_refused(tmp_path):
    (tmp_path / "empty.csv").write_text("machine,stopped_at\n")

    with pytest.raises(CommandError):
        analyze(tmp_path / "empty.csv")


def test_a_section_that_fails_leaves_the_others_printed_and_the_command_failed(
    tmp_path, only_analyses, capsys, monkeypatch
):
    only_analyses("policy")
    monkeypatch.setattr("maintenance.analyses.policy.build.build", lambda context: 1 / 0)
    monkeypatch.setattr(connections, "close_all", list)

    with pytest.raises(SystemExit, match="1"):
        load_command_class("maintenance.operations", "analyze").run_from_argv(
            ["", "analyze", str(write_log(tmp_path)), "--json"]
        )

    said = capsys.readouterr()
    assert json.loads(said.out)[0]["kpis"]["failures"] == 10 and "ended with an error: policy" in said.err
