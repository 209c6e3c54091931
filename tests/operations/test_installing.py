"""Fleetcare as a user installs it: in a new environment, and run far from the checkout."""

import json
import re
import subprocess
import sys

import pytest

from tests.operations.logs import write_log
from tests.operations.visitors import Visitor
from tests.processes import CHECKOUT, Installation, wait_for

pytestmark = pytest.mark.installed


def call(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    call(sys.executable, "-m", "venv", folder)
    return folder


@pytest.fixture(scope="module", params=["wheel", "git"])
def fleetcare(request, environment, tmp_path_factory):
    if request.param == "wheel":
        built = tmp_path_factory.mktemp("dist")
        call(sys.executable, "-m", "build", "--outdir", built, CHECKOUT)  # The source archive, and a wheel from it.
        [source] = built.glob("*.whl")
    else:
        source = f"git+{CHECKOUT.as_uri()}"
    pip = environment / "bin" / "pip"
    call(pip, "install", "--no-compile", "--constraint", CHECKOUT / "constraints.txt", source)
    yield environment / "bin" / "fleetcare"
    call(pip, "uninstall", "--yes", "fleetcare")


@pytest.fixture
def site(tmp_path):
    with Installation(tmp_path, PYTHONPATH="") as made:
        yield made


def test_the_demo_has_its_templates_static_files_and_persian(fleetcare, site):
    visitor = Visitor(site.start_program([fleetcare, "demo", "--port", "0"]))
    visitor.log_in_to_demo("manager")

    pages = visitor.page("/fleets/tractors/") + visitor.page("/admin/records/event/add/")

    assets = set(re.findall(r'"(/static/[^"]+)"', pages))
    assert {asset.split("/")[2] for asset in assets} >= {"admin", "plotly", "reports"}
    assert all(visitor.page(asset) for asset in assets)
    assert "قابلیت اطمینان" in visitor.page("/fleets/tractors/", **{"Accept-Language": "fa"})


def test_serve_makes_an_owner_and_refits_what_is_imported(fleetcare, site):
    server = site.start_program([fleetcare, "serve", "--port", "0"])
    visitor = Visitor(server)
    visitor.become_owner()

    assert site.start_program([fleetcare, "import_records", write_log(site.folder), "--company", "acme"]).wait() == 0

    wait_for(lambda: site.query("SELECT id FROM refits_refit WHERE state = 'finished'"))
    assert "Staff 1 bay" in visitor.page("/fleets/main/")
    assert server.stop() == 0


def test_analyze_prints_json_and_writes_html(fleetcare, site):
    command = [fleetcare, "analyze", write_log(site.folder), "--json", "--html", "report.html"]

    done = subprocess.run(command, env=site.env, cwd=site.cwd, capture_output=True, text=True)

    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)[0]["kpis"]["failures"] == 10
    assert "Staff 1 bay" in (site.cwd / "report.html").read_text(encoding="utf-8")
