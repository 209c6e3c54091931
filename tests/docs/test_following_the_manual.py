"""The manual's examples run, and its links and commands exist. The API guide's are run in tests/api."""

import re
import shlex
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from django.core.management import get_commands, load_command_class

from analytics import synthetic
from tests.exchange.weather.services import power
from tests.processes import CHECKOUT, Installation

PAGES = [CHECKOUT / "README.md", CHECKOUT / "CONTRIBUTING.md", *sorted((CHECKOUT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def name(page):
    return str(page.relative_to(CHECKOUT))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "\nfrom analytics" in "\n".join(["", *blocks(page, "python")])], ids=name
)
def test_the_python_examples_run(page, capsys):
    for example in blocks(page, "python"):
        exec(example, {})
    assert not re.search(r"\bnan\b", capsys.readouterr().out)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def test_the_table_of_commands_names_real_commands_and_flags():
    table = (CHECKOUT / "docs" / "commands.md").read_text(encoding="utf-8").split("\n## ")[0]
    usages = [usage for cell in re.findall(r"^\| (`.*?) \|", table, re.MULTILINE) for usage in cell.split("`")[1::2]]
    ours = {command for command, app in get_commands().items() if app.startswith("maintenance")}
    assert ours - {usage.split()[0] for usage in usages} <= {"createsuperuser"}  # That one only explains itself.
    for usage in usages:
        command = usage.split()[0]
        parser = load_command_class(get_commands()[command], command).create_parser("fleetcare", command)
        assert set(re.findall(r"--[\w-]+", usage)) <= set(re.findall(r"--[\w-]+", parser.format_help())), usage


def write_the_files_that_examples_name(folder):
    truth = {"machines": 4, "days": 60, "shape": 1.3, "scale_hours": 90, "mean_repair_hours": 4}
    history = synthetic.fleet(np.random.default_rng(0), start=datetime(2024, 1, 1), **truth)
    stops = pd.DataFrame(
        {"Vehicle": f"V{stop.machine}", "Start": stop.stopped_at, "End": stop.returned_at} for stop in history.stops
    )
    stops["Problem"] = np.resize(["Engine", "Tyres", "Engine", "Inspection", "Waiting"], len(stops))
    stops.to_excel(folder / "stops.xlsx", index=False)
    stops.to_csv(folder / "stops.csv", index=False)
    gaps = {"machine": stops["Vehicle"], "gap_hours": np.random.default_rng(0).exponential(90, len(stops)).round(1)}
    pd.DataFrame(gaps).to_csv(folder / "loaders.csv", index=False)
    (folder / "POWER_Point_Daily.csv").write_text(power("YEAR,DOY,T2M", "2024,60,21.5"))


@pytest.mark.processes
def test_every_fleetcare_command_in_an_example_runs(tmp_path):
    script = "\n".join(block for page in PAGES for block in blocks(page, "sh")).replace("\\\n", " ")
    commands = re.findall(r"^(?:\.venv/bin/)?fleetcare (.*)", script.replace("/media/usb/", ""), re.MULTILINE)
    commands = [command for command in commands if "docs/studies" not in command]  # They have their own test.
    assert len(commands) >= 8
    with Installation(tmp_path / "installation") as installation:
        write_the_files_that_examples_name(installation.cwd)
        installation.run("import_records", "stops.csv", "--company", "acme")
        for command in commands:
            done = installation.run(*shlex.split(command, comments=True))
            assert "Traceback" not in done.stderr, command
        assert "Options by number of bays" in (installation.cwd / "report.html").read_text(encoding="utf-8")
