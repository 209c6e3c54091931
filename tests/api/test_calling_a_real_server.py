"""The guide's examples, requests that race, and Schemathesis, each against a server of its own."""

import json
import re
import subprocess
import sys
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from urllib.error import HTTPError

import pytest

from tests.processes import CHECKOUT, PATIENCE_SECONDS, Installation, free_port, wait_for

pytestmark = pytest.mark.processes

IN_COMPANY = """
import pathlib, time
from maintenance.accounts.models import ApiKey, Company
from maintenance.accounts.scoping import scope
from maintenance.records import models, writing
with scope(Company.objects.get_or_create(code="acme", time_zone="Asia/Tehran")[0]):
"""
ISSUE = "    print(ApiKey(name='test', can_write=True).issue())"
FILL = """
    from maintenance.refits.running import refit_now
    from tests.api.records import fill
    refit_now(fill("a")[models.Fleet])
"""
STOP = {"machine": "a-machine", "stopped_at": "2024-05-01T08:00"}


class Server:
    def __init__(self, installation, setup=""):
        self.installation, port = installation, free_port()
        self.url = f"http://127.0.0.1:{port}/api/v1"
        process = installation.start("serve", "--web-only", "--port", port)
        wait_for(lambda: "serving at" in process.output or process.poll() is not None)
        self.key = installation.python(IN_COMPANY + setup + ISSUE).split()[-1]

    def send(self, method, path, body=None, **headers):
        headers |= {"Authorization": f"Api-Key {self.key}", "Content-Type": "application/json"}
        request = urllib.request.Request(self.url + path, body and json.dumps(body).encode(), headers, method=method)
        try:
            response = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                request, timeout=PATIENCE_SECONDS
            )
        except HTTPError as refusal:
            response = refusal
        with response:
            return response.status, json.load(response)

    def at_once(self, *arguments, **headers):
        start = Barrier(8)

        def send(_number):
            start.wait()
            return self.send(*arguments, **headers)

        with ThreadPoolExecutor(8) as pool:
            return list(pool.map(send, range(8)))


@pytest.fixture
def installation(tmp_path):
    with Installation(tmp_path / "site", FLEETCARE_API_REQUESTS_PER_MINUTE="0", no_proxy="127.0.0.1") as made:
        yield made


def holds(actual, shown):
    """The guide shows only some keys of an answer."""
    if isinstance(shown, dict):
        return all(key in actual and holds(actual[key], value) for key, value in shown.items())
    if isinstance(shown, list):
        return len(actual) == len(shown) and all(map(holds, actual, shown))
    return actual == shown


def test_the_guides_examples_give_what_it_shows(installation):
    server = Server(installation)
    guide = (CHECKOUT / "docs" / "api.md").read_text(encoding="utf-8")
    (_sh, function), *blocks = re.findall(r"```(\w+)\n(.*?)```", guide, re.DOTALL)
    assert len(blocks) >= 16
    for (_sh, commands), (language, shown) in zip(blocks[::2], blocks[1::2], strict=True):
        script = function + commands.replace("\napi ", "\necho; api ")
        env = installation.env | {"API": server.url, "KEY": server.key}
        output = subprocess.run(["sh", "-ec", script], env=env, capture_output=True, check=True).stdout
        lines = output.decode("utf-8-sig").splitlines()
        if language == "json":
            assert holds(json.loads(lines[-1]), json.loads(shown)), (commands, lines)
        else:
            assert all(line.startswith(start) for line, start in zip(lines, shown.splitlines(), strict=True)), lines


def test_of_requests_that_race_only_one_writes(installation):
    server = Server(installation, FILL)
    for attempt in range(5):
        answers = server.at_once("POST", "/events/", STOP, **{"Idempotency-Key": str(attempt)})
        assert answers == [(201, answers[0][1])] * 8
        event = f"/events/{answers[0][1]['id']}/"
        updates = server.at_once("PATCH", event, {"version": 1, "note": "mine"})
        assert sorted(status for status, _body in updates) == [200] + [409] * 7
        codes = server.at_once("POST", "/operators/", {"code": f"new-{attempt}"})
        assert sorted(status for status, _body in codes) == [201] + [400] * 7
    assert len(server.send("GET", "/events/?from=2024-05-01")[1]["results"]) == 5


def test_a_copy_misses_no_record_of_a_transaction_that_was_still_open(installation):
    server = Server(installation)
    slow_import = """
    with writing.batch():
        writing.save(models.Operator(code="late"))
        print("written")
        time.sleep(2)
    """
    writer = installation.start("shell", "--no-imports", "--command", IN_COMPANY + slow_import)
    wait_for(lambda: "written" in writer.output or writer.poll() is not None)
    first = server.send("GET", "/operators/?changed_since=2000-01-01")[1]
    assert writer.wait(PATIENCE_SECONDS) == 0
    second = server.send("GET", f"/operators/?changed_since={first['complete_until']}")[1]
    assert [row["code"] for row in first["results"] + second["results"]] == ["late"]


def test_schemathesis_finds_no_server_error_and_no_answer_outside_the_schema(installation):
    server = Server(installation, FILL)
    assert "get" in server.send("GET", "/schema/?format=json")[1]["paths"]["/api/v1/workshops/{id}/capacity/"]
    assert server.send("GET", "/workshops/1/capacity/")[1]["status"] == "ok"
    # Real records for most requests, so that they get past the look-up and the version to the rules.
    codes = {"path.code": "a-fleet"} | {f"body.{name}": f"a-{name}" for name in ("machine", "fleet", "covariate")}
    settings = [f'[dictionaries.d{n}]\nvalues = ["{code}"]' for n, code in enumerate(codes.values())]
    settings += ["[parameters]", '"path.id" = 1', '"header.If-Match" = "*"']
    settings += [f'"{name}" = {{dictionary = "d{n}", probability = 0.9}}' for n, name in enumerate(codes)]
    (installation.folder / "schemathesis.toml").write_text("\n".join(settings))
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/schema/", "--checks", checks]
    command += ["--header", f"Authorization: Api-Key {server.key}", "--phases", "coverage,fuzzing", "--seed", "1"]
    command += ["--max-examples", "10", "--suppress-health-check", "all", "--continue-on-failure", "--no-shrink"]
    command += ["--request-timeout", str(PATIENCE_SECONDS)]
    # Apart, so that records are not renamed or deleted before the other requests have used them.
    for methods in ("GET|POST", "PUT|PATCH", "DELETE"):
        chosen = [*command, "--include-method-regex", methods]
        done = subprocess.run(chosen, env=installation.env, cwd=installation.folder, capture_output=True, text=True)
        print(done.stdout)
        assert done.returncode == 0, done.stderr
    actions = installation.query("SELECT DISTINCT action FROM accounts_change WHERE actor LIKE 'API %'")
    assert sorted(actions) == [("changed",), ("created",), ("deleted",)]
