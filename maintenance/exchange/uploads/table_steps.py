"""Checking and analysing an upload that is a table without dates. Neither step stores a record."""

from contextlib import suppress
from dataclasses import asdict
from pathlib import PurePath

from django.conf import settings
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from maintenance.accounts.models import User
from maintenance.exchange import undated
from maintenance.exchange.mapping import sample
from maintenance.exchange.models import Upload
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, condensed
from maintenance.exchange.reading.cells import as_text
from maintenance.exchange.sources import Sources
from maintenance.exchange.undated import statuses
from maintenance.exchange.undated.shapes import TIMES
from maintenance.exchange.uploads.findings import CheckedTable, Findings
from maintenance.exchange.uploads.folder import FINDINGS, REPORT, Folder
from maintenance.localization.display import local_digits
from maintenance.localization.numbers import excerpt

_ROWS = 8
_EXAMPLES = 3
_MOST_COLUMNS = 200
_MOST_LISTED = 50


def check(folder: Folder, sources: Sources, options: Options, findings: Findings) -> bool:
    """False, with nothing written, unless the upload is such a table."""
    stated = options.table in undated.SHAPES
    if not stated and not (folder.source.is_file() and undated.lacks_dates(sources, options)):
        return False
    checked: CheckedTable = {"shape": None, "columns": [], "rows": [], "statuses": [], "notes": [], "problems": []}
    checked["sheet_names"] = list(sources.sheet_names)
    try:
        opened = undated.open_table(folder.source, options)
        if not (stated or options.columns or opened.positions.keys() & TIMES):
            return False
        _describe(opened, checked)
        table = undated.read_table(opened, options)
        checked |= {"shape": table.shape, "notes": [*table.warnings, *table.notes]}
        for column in checked["columns"]:
            column["use"] = table.columns[column["header"]].replace("age_hours", "meter_hours")
    except ImportRefused as refusal:
        for each in condensed(refusal.problems)[:_MOST_LISTED]:
            place = [_("row %(row)s") % {"row": each.row} if each.row else "", each.column or ""]
            message = ": ".join(filter(None, (", ".join(filter(None, place)), f"{each.message} {each.alike}".strip())))
            checked["problems"].append({"message": message, "file": None, "column": each.column, "option": each.option})
        checked["skippable"] = "--skip-bad-rows" in refusal.flags
    folder.write(FINDINGS, findings | {"options": asdict(options), "undated": checked})
    return True


def _describe(opened: undated.Opened, checked: CheckedTable) -> None:
    sheet, fields = opened.sheet, {at: name for name, at in opened.positions.items()}
    shown = list(zip(sheet.headers, sheet.columns, strict=True))[:_MOST_COLUMNS]
    for at, (header, cells) in enumerate(shown):
        examples = list(dict.fromkeys(excerpt(as_text(cell)) for cell in sample(cells)))[:_EXAMPLES]
        use = fields.get(at, "not_read" if at in opened.ignored else "")
        checked["columns"].append({"header": header, "use": use, "examples": examples})
    for index, number in enumerate(sheet.row_numbers[:_ROWS]):
        checked["rows"].append([local_digits(number), *(excerpt(as_text(cells[index])) for _header, cells in shown)])
    with suppress(KeyError):
        checked["statuses"] = sorted(set(statuses.labels(opened.cells("failed"))) - {""})[:_MOST_LISTED]


def analyse(upload: Upload, user: User, progress: object) -> None:
    """Leaves the report in the upload's folder, with the answers that it rests on."""
    folder = Folder(upload)
    answers = folder.findings["options"]
    options = Options(**answers)
    table = undated.read_table(undated.open_table(folder.source, options), options)
    report = import_string(settings.TABLE_REPORT)(PurePath(upload.name).stem, table)
    folder.write(REPORT, {"options": answers, "report": report})
