"""The web server, two workers, the scheduler, Redis and the TLS proxy, as Compose and as systemd would start them."""

import json
import os
import re
import signal
import ssl
import urllib.request
from functools import partial
from http.client import HTTPSConnection

import pytest

from tests.deploy import stacks
from tests.factories import PASSWORD
from tests.operations.logs import write_log
from tests.operations.visitors import COMPANY, OWNER, Visitor, form_fields
from tests.processes import Installation, free_port, wait_for

pytestmark = pytest.mark.processes


class Outsider(Visitor):
    """Comes through the proxy, from an address of its own."""

    def __init__(self, site, web, address):
        super().__init__(web)
        self.url = site.env["FLEETCARE_URL"]
        trust = ssl.create_default_context(cafile=site.folder / "caddy/pki/authorities/local/root.crt")

        class Handler(urllib.request.HTTPSHandler):
            def https_open(self, request):
                return self.do_open(partial(HTTPSConnection, source_address=(address, 0)), request, context=trust)

        handlers = urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(), Handler()
        self._opener = urllib.request.build_opener(*handlers)

    def post(self, path, fields, **headers):
        return self.open(path, form_fields(self.page(path)) | fields, Origin=self.url, **headers)[0]

    def log_in(self, password, **headers):
        return self.post("/admin/login/", {"username": "owner", "password": password, "next": "/"}, **headers)


def health(visitor):
    return json.loads(visitor.open("/health/")[1])


@pytest.mark.parametrize("services", [stacks.compose_services, stacks.systemd_services])
def test_the_stack_serves_over_tls_refits_and_locks_out_only_the_visitor_at_fault(tmp_path, services):
    with Installation(tmp_path) as site:
        started = stacks.start(site, services(f"https://localhost:{free_port()}"))
        [web], [proxy], [redis] = started["web"], started["proxy"], started["redis"]
        monitor = Visitor(web)
        wait_for(lambda: (answer := health(monitor))["status"] == "ok" and answer["workers"] == 2)
        wait_for(lambda: "certificate obtained successfully" in proxy.output)
        assert "no issues (0 silenced)" in site.run("check", "--deploy", "--fail-level", "WARNING").stdout

        owner, guesser = Outsider(site, web, "127.0.0.2"), Outsider(site, web, "127.0.0.3")
        assert owner.post(owner.owner_link, OWNER | COMPANY) == 200
        site.run("import_records", write_log(site.folder), "--company", "acme")
        wait_for(lambda: site.query("SELECT id FROM refits_refit WHERE state = 'finished'"))
        page = owner.page("/fleets/main/")
        assert "Fitted" in page and owner.page(re.search(r'href="(/static/\S+\.css)"', page)[1])

        claimed = [{"X-Forwarded-For": f"127.0.1.{number}"} for number in range(5)]
        assert [guesser.log_in("wrong", **headers) for headers in claimed][-1] == 429
        assert guesser.log_in(PASSWORD) == 429
        colleague = Outsider(site, web, "127.0.0.4")
        assert colleague.log_in(PASSWORD) == 200 and "Fitted" in colleague.page("/fleets/main/")

        redis.stop(signal.SIGKILL)
        assert health(owner)["checks"]["broker"] == "failed"
        ours = [*started["worker"], *started["scheduler"], web]
        for process in ours:
            os.kill(process.pid, signal.SIGTERM)
        assert [process.wait(60) for process in ours] == [0] * 4
