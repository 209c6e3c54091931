from io import StringIO

from django.core.management import call_command

from maintenance.records.models import Event
from tests.exchange.uploading import press, send

LOG = "machine,stopped_at,notification\nT1,2024-03-01,a\nT1,2024-03-01,b\nT1,2024-03-01,a\nT1,2024-03-01,a\n"


def test_the_pasted_block_is_named_and_dropped_only_on_request(db, shared_data):
    path = str(shared_data.parent / "cases" / "pasted-twice.csv")
    for company, flags, stops in (("all", [], 15), ("once", ["--skip-repeats"], 10)):
        call_command("import_records", path, "--company", company, *flags, stdout=(printed := StringIO()))
        assert "identical to an earlier row (5): 12, 13, 14, 15, 16." in printed.getvalue()
        assert Event.unscoped.filter(company__code=company).count() == stops


def test_a_column_that_is_not_read_still_tells_rows_apart(load):
    assert load(LOG, skip_repeats=True).total.added == 2


def test_a_tick_in_the_preview_drops_them_and_is_not_remembered(manager):
    page = send(manager, LOG)
    assert "rows identical to an earlier row (2): 4, 5." in page.text
    press(press(page, "check", skip_repeats="on"), "import")
    assert Event.objects.count() == 2
    assert not send(manager, LOG).context["form"]["skip_repeats"].value()
