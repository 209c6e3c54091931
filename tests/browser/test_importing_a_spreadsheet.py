import pytest
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from playwright.sync_api import expect

from maintenance.exchange.models import Upload
from maintenance.exchange.uploads.folder import PROGRESS, Folder
from maintenance.jobs import waking
from maintenance.records import writing
from maintenance.records.models import Event, Workshop
from tests.browser.pages import DESKTOP, PHONE, assert_usable
from tests.factories import at

pytestmark = pytest.mark.browser

LOG = """Maquina;Parada;Tipo;Observações
007;03/04/2024 08:00;PM01;<img src=x>
007;05/04/2024 08:00;PM02;تعویض روغن
007;06/04/2024 08:00;PM01;
007;soon;PM01;
"""


def click(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).click()


@pytest.mark.parametrize("width", [DESKTOP, PHONE])
@pytest.mark.parametrize("language", ["en", "fa"])
def test_a_log_is_mapped_imported_without_its_faulty_row_and_undone(page_as, company, upload_worker, language, width):
    page = page_as("manager", language, width)
    with translation.override(language):
        click(page, _("Import and export"), "link")
        page.set_input_files("[name=files]", {"name": "log.csv", "mimeType": "text/csv", "buffer": LOG.encode()})
        click(page, _("Upload and check"))
        expect(page.get_by_label("Parada")).to_have_value("stopped_at")
        page.get_by_label("Tipo").select_option("kind")
        page.get_by_label("Observações").select_option("note")
        click(page, _("Check again"))
        assert_usable(page)
        page.get_by_label(_("Day first: 03/04 is 3 April")).check()
        page.get_by_label("PM01").select_option("failure")
        page.get_by_label("PM02").select_option("service")
        click(page, _("Check again"))
        assert_usable(page)
        expect(page.locator(".preview")).to_contain_text("<img src=x>")
        expect(page.locator(".problems li")).to_contain_text("soon")
        with page.expect_download() as download:
            page.get_by_role("link", name=_("Download these rows")).click()
        assert download.value.path().read_text("utf-8-sig").splitlines()[1].startswith("007;soon;PM01;;")

        page.get_by_label(_("Bays in its workshop")).fill("۲")
        expect(page.locator("[data-commit]")).to_be_hidden()
        with page.expect_navigation():
            page.keyboard.press("Enter")
        assert not Event.objects.exists()
        with page.expect_navigation():
            page.locator("[data-commit]").click()
        assert_usable(page)
        expect(page.locator(f"main a[href='{reverse('reports:fleet', args=['main'])}']")).to_be_visible()
        service = Event.objects.get(kind="service")
        assert (service.machine.code, service.stopped_at) == ("007", at("2024-04-05 08:00"))
        assert (Event.objects.count(), Workshop.objects.get().bays) == (3, 2)

        service.cost = 5
        writing.save(service)
        click(page, _("Undo this import"), "link")
        assert_usable(page)
        click(page, _("Undo this import"))
        assert_usable(page)
        assert list(Event.objects.all()) == [service]
        click(page, _("Import another file"), "link")
        assert_usable(page)
        with page.expect_download() as download:
            page.get_by_role("link", name=_("Download all records")).click()
        assert download.value.suggested_filename.endswith(".zip")


@pytest.mark.parametrize("language", ["en", "fa"])
def test_the_page_says_when_no_worker_runs_follows_a_step_and_moves_on(page_as, company, language, monkeypatch):
    page, upload = page_as("clerk", language, PHONE), Upload.objects.create(name="log.csv", step=Upload.Step.COMMIT)
    monkeypatch.setattr(waking, "worker_listens", lambda: False)
    page.goto(reverse("exchange:upload", args=[upload.pk]))
    expect(page.locator("[data-no-worker]")).to_be_visible()
    assert_usable(page)
    monkeypatch.setattr(waking, "worker_listens", lambda: True)
    Folder(upload).path.mkdir(parents=True)
    Folder(upload).write(PROGRESS, {"done": 2500, "total": 10_000})
    expect(page.get_by_role("progressbar")).to_have_js_property("position", 0.25, timeout=30_000)
    expect(page.locator("[data-no-worker]")).to_be_hidden()
    Upload.objects.update(step="", failure=Upload.Failure.LOST)
    with translation.override(language):
        said = _("The server stopped before it had finished, and no record was changed. Try again.")
    expect(page.get_by_text(said)).to_be_visible(timeout=30_000)


def test_a_file_past_the_limit_is_refused_before_it_is_sent(page_as, company, tmp_path):
    page = page_as("clerk")
    page.goto(reverse("exchange:uploads"))
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(251 * 2**20)
    page.set_input_files("[name=files]", path)
    expect(page.locator("[name=files]")).to_have_js_property("validationMessage", "Choose at most 250 MB at a time.")
