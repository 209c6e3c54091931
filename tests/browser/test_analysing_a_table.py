import pytest
from django.utils import translation
from django.utils.translation import gettext as _
from playwright.sync_api import expect

from maintenance.exchange.uploads import job
from tests.browser.pages import PHONE, assert_usable
from tests.browser.test_importing_a_spreadsheet import click
from tests.exchange.uploading import SameProcess

pytestmark = pytest.mark.browser

TABLE = "hours,model\n" + "".join(f"{hours},{'AB'[hours % 2]}\n" for hours in (3, 8, 1, 5, 2, 14, 4, 6, 2, 9))


def test_a_table_that_fits_two_shapes_is_asked_about_and_analysed(page_as, upload_worker):
    page = page_as("manager", "fa", PHONE)
    with translation.override("fa"):
        click(page, _("Import and export"), "link")
        page.set_input_files("[name=files]", {"name": "jobs.csv", "mimeType": "text/csv", "buffer": TABLE.encode()})
        click(page, _("Upload and check"))
        assert_usable(page)
        page.check("[name=table][value=repairs]")
        click(page, _("Check again"))
        assert_usable(page)
        click(page, _("Analyse"))
        job.run_next(SameProcess(), lengthy=True)
        expect(page.get_by_text(_("Histogram of repair times")).first).to_be_visible()
        assert_usable(page)
