"""The example in CONTRIBUTING.md, followed word for word in a copy of the product."""

import json
import re
import shutil
import textwrap

import pytest

from tests.operations.logs import write_log
from tests.processes import CHECKOUT, Installation

USE = """
import json
from django.test import Client
from maintenance.accounts.models import Company
from tests.factories import make_user
client = Client(SERVER_NAME="localhost")
client.force_login(make_user(Company.objects.get(), "owner"))
pages = [client.get(f"/fleets/main/{{path}}").content.decode() for path in ("longest/", "report/", "download/")]
section = client.get("/api/v1/fleets/main/report/longest/", HTTP_AUTHORIZATION="Api-Key {key}").json()
schema = client.get("/api/v1/schema/?format=json").json()["components"]["schemas"]["Longest"]
print(json.dumps([["The longest stop took 3 h." in page for page in pages], section["hours"], schema["required"]]))
"""


@pytest.mark.processes
def test_an_analysis_needs_its_folder_its_template_and_one_line(tmp_path, monkeypatch):
    copy = tmp_path / "copy"
    for folder in ("analytics", "maintenance", "templates", "tests"):
        shutil.copytree(CHECKOUT / folder, copy / folder)
    shutil.copy(CHECKOUT / "manage.py", copy)
    recipe = (CHECKOUT / "CONTRIBUTING.md").read_text(encoding="utf-8")
    for code, name in re.findall(r"```\w+\n( +\{?# (\S*/longest/\S+).*?)```", recipe, re.DOTALL):
        (copy / name).parent.mkdir(exist_ok=True)
        (copy / name).write_text(textwrap.dedent(code), encoding="utf-8")
    [line] = re.findall(r'Add `(".*?")` to the list', recipe)
    with (copy / "maintenance/analyses/__init__.py").open("a", encoding="utf-8") as registry:
        registry.write(f"ANALYSES.append({line})\n")

    monkeypatch.setattr("tests.processes.CHECKOUT", copy)
    with Installation(tmp_path / "site") as site:
        site.run("import_records", write_log(tmp_path), "--company", "acme")
        assert "Longest stop\n  - The longest stop took 3 h." in site.run("report", "--company", "acme").stdout
        key = site.run("create_api_key", "--company", "acme").stdout.split()[-1]
        assert json.loads(site.python(USE.format(key=key))) == [[True, True, True], 3, ["status", "hours"]]
