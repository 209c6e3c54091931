"""What a page weighs.

Bytes on the wire, headers included, as Chromium counts them on the demo under a host name other than localhost. The
board holds 30 waiting stops. A first visit starts with an empty cache and includes what is fetched for entry with no
signal. A later visit is the next one, after the ten minutes in which the phone does not ask for its codes again.
"""

import shutil
import threading
from collections.abc import Iterator

from benchmarks.harness import Figure, open_installation

_HOST = "workshop.test"
# The address, and the most kilobytes on a first and on a later visit.
_PAGES = {
    "The board": ("/admin/", 200, 30),
    "The breakdown form": ("/admin/shop/breakdown/", 200, 30),
    "The full stop form": ("/admin/records/event/add/", 200, 30),
    "The driver's page": ("/driver/{language}/#{secret}", None, None),
    "A fleet's overview, with charts": ("/fleets/tractors/", None, None),
}


def _figure(what: str, size: int, most_kilobytes: int | None) -> Figure:
    if most_kilobytes is None:
        return Figure(what, f"{size / 1000:,.0f} kB")
    return Figure(what, f"{size / 1000:,.0f} kB", f"{most_kilobytes:,} kB", size <= most_kilobytes * 1000)


def _prepare() -> tuple[str, str, dict[str, int]]:
    """A clerk's session, a label's secret, and the largest one-file report in each language."""
    from django.conf import settings
    from django.test import Client
    from django.utils import timezone, translation

    from maintenance.accounts.models import Company, User
    from maintenance.accounts.scoping import scope
    from maintenance.operations.demo.installation import install
    from maintenance.records.models import Event, Fleet, Machine
    from maintenance.refits.results import latest_report
    from maintenance.reports.standalone import render_html
    from maintenance.shop.labels import secrets_of

    install()
    settings.ALLOWED_HOSTS = [_HOST]
    Company.objects.update(driver_reports=True)
    client, largest = Client(), {}
    client.force_login(User.objects.get(username="clerk"))
    with scope(Company.objects.get()):
        machines = list(Machine.objects.filter(retired_on=None)[:30])
        for machine in machines:
            Event.objects.create(machine=machine, stopped_at=timezone.now(), note=f"Oil leak under {machine}")
        for language, name in (("en", "English"), ("fa", "Persian")):
            with translation.override(language):
                largest[name] = max(len(render_html([latest_report(each)]).encode()) for each in Fleet.objects.all())
        return client.cookies["sessionid"].value, secrets_of(machines[:1])[machines[0].code], largest


def _visits(browser, site: str, path: str, cookies: dict[str, str]) -> list[int]:
    context = browser.new_context()
    context.add_cookies([{"name": name, "value": value, "url": site} for name, value in cookies.items()])
    page, sizes = context.new_page(), []
    tools = context.new_cdp_session(page)
    tools.send("Network.enable")
    tools.on("Network.loadingFinished", lambda event: sizes[-1].append(event["encodedDataLength"]))
    for _visit in range(2):
        sizes.append([])
        page.goto(site + path, wait_until="networkidle")
        # On a busy machine the network can fall idle before the page for no signal has been fetched.
        while page.locator("[data-login]").count() and not page.evaluate("localStorage['fleetcare.prepared']"):
            page.wait_for_timeout(100)
        page.evaluate("localStorage.removeItem('fleetcare.prepared')")
        page.goto("about:blank")
    context.close()
    return [sum(each) for each in sizes]


def run() -> Iterator[Figure]:
    import waitress
    from django.core.wsgi import get_wsgi_application
    from playwright.sync_api import sync_playwright

    open_installation()
    session, secret, reports = _prepare()
    server = waitress.create_server(get_wsgi_application(), host="127.0.0.1", port=0)
    threading.Thread(target=server.run, daemon=True).start()
    site = f"http://{_HOST}:{server.effective_port}"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium") or shutil.which("chromium-browser"),
            args=[f"--host-resolver-rules=MAP {_HOST} 127.0.0.1, MAP * ~NOTFOUND", "--no-proxy-server"],
        )
        for name, (path, *limits) in _PAGES.items():
            weights = [
                _visits(
                    browser,
                    site,
                    path.format(language=each, secret=secret),
                    {"sessionid": session, "django_language": each},
                )
                for each in ("en", "fa")
            ]
            for visit, sizes, limit in zip(("first", "later"), zip(*weights, strict=True), limits, strict=True):
                yield _figure(f"{name}, {visit} visit, in the heavier language", max(sizes), limit)
        browser.close()
    for language, size in reports.items():
        yield _figure(f"The largest fleet's report as one file, in {language}", size, 2000)
