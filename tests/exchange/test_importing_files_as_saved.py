"""The same two stops, saved in each of the ways that people save them, and imported with no options."""

import io
import zipfile
from datetime import date, time, timedelta
from pathlib import Path

import pytest
from openpyxl import Workbook

from maintenance.exchange.importing import import_path
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused
from maintenance.exchange.reading import limits
from maintenance.records.models import Covariate, Event, Operator, Subsystem
from tests.factories import at

STOPS = [("007", at("2025-03-20 14:30"), 2.5, 1227.5, "تسمه\nپاره"), ("T-2", at("2025-03-04 09:05"), 26.25, 80, "")]
CLEAN = {
    "machine": ["007", "T-2"],
    "stopped_at": ["2025-03-20 14:30", "2025-03-04 09:05"],
    "repair_hours": ["2.5", "26.25"],
    "cost": ["1227.5", "80"],
    "note": ["تسمه\nپاره", ""],
}
HEADERS = ["Equipment No.", "Failure date", "Failure time", "Repair time", "Cost", "Remarks"]


def text(delimiter=",", headers=None, **changed):
    columns = CLEAN | changed
    rows = [headers or columns, *zip(*columns.values(), strict=True)]
    cells = [[f'"{cell}"' if delimiter in cell or "\n" in cell else cell for cell in row] for row in rows]
    return "".join(delimiter.join(row) + "\r\n" for row in cells)


def xlsx():
    book = Workbook()
    for row in (
        ["Workshop log, March"],
        [],
        HEADERS,
        [7, date(2025, 3, 20), time(14, 30), timedelta(hours=2.5), 1227.5, "تسمه\nپاره"],
        [],
        ["T-2", date(2025, 3, 4), time(9, 5), timedelta(hours=26.25), 80],
        ["Total", None, None, None, "=SUM(E4:E6)"],
    ):
        book.active.append(row)
    book.active["A4"].number_format = "000"
    book.save(file := io.BytesIO())
    return file.getvalue()


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def ods():
    """As LibreOffice writes one, with its empty cells out to the sheet's last row and column."""

    def cell(shown, kind="string", value=None):
        stored = f' office:{"" if kind == "float" else f"{kind}-"}value="{value}"' if value else ""
        lines = "".join(f"<text:p>{line}</text:p>" for line in shown.split("\n"))
        return f'<table:table-cell office:value-type="{kind}"{stored}>{lines}</table:table-cell>'

    def blank(count):
        return f'<table:table-cell table:number-columns-repeated="{count}"/>'

    def row(*cells, times=1):
        return f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}{blank(16000)}</table:table-row>'

    first = [cell("007", "float", 7), cell("20/03/25", "date", "2025-03-20"), cell("02:30 PM", "time", "PT14H30M00S")]
    second = [cell("T-2"), cell("04/03/25", "date", "2025-03-04"), cell("09:05 AM", "time", "PT09H05M00S")]
    rows = [
        row(cell("Workshop log, March")),
        row(times=2),
        row(*map(cell, HEADERS)),
        row(*first, cell("2:30", "time", "PT02H30M00S"), cell("1,227.50", "float", 1227.5), cell("تسمه\nپاره")),
        row(*second, cell("26:15", "time", "PT26H15M00S"), cell("80.00", "float", 80)),
        row(cell("Total"), blank(3), cell("1,307.50", "float", 1307.5)),
        row(times=1_048_000),
    ]
    spaces = (
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {' '.join(spaces)}><office:body><office:spreadsheet>"
        f'<table:table table:name="Sheet1">{"".join(rows)}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


SAVED = {
    "clean.csv": text(),
    "tabs.tsv": text("\t"),
    "marked.csv": text().encode("utf-8-sig"),
    "utf-16.txt": text("\t").encode("utf-16"),
    "windows-1256.csv": text(";").encode("cp1256"),
    "title, blank rows and totals.csv": "Log, March\n\n"
    + text().replace("\r\n", "\r\n,,,,\r\n")
    + "Total,,28.75,1307.5,",
    "spaces and case.csv": text(headers=[f" {name.upper()} " for name in CLEAN], machine=[" 007", "T-2\xa0"]),
    "extra columns.csv": text(colour=["red", "blue"], shift=["1", "2"]),
    "another order.csv": text(**{name: cells[::-1] for name, cells in CLEAN.items()}),
    "persian.csv": text(
        headers=["كد دستگاه", "تاريخ خرابي", "مدت تعمیر", "هزینه", "شرح"],
        stopped_at=["۱۴۰۳/۱۲/۳۰ ۱۴:۳۰", "١٤٠٣/١٢/١٤ ٩:٠٥"],
        repair_hours=["۲٫۵", "۲۶٫۲۵"],
        cost=["۱٬۲۲۷٫۵", "۸۰"],
    ),
    "day first.csv": text(stopped_at=["20.03.2025 14:30", "04.03.2025 09:05"]),
    "month first.csv": text(stopped_at=["3/20/2025 2:30 PM", "3/4/2025 9:05 AM"]),
    "day counts.csv": text(stopped_at=["45736.6041666667", "45720.3784722222"]),
    "time apart.csv": text(stopped_at=["1403/12/30", "1403/12/14"], stop_time=["2:30 PM", "09:05"]),
    "durations.csv": text(repair_hours=["2:30", "26:15"]),
    "decimal comma.csv": text(";", repair_hours=["2,5", "26,25"], cost=["1.227,5", "80"]),
    "decimal slash.csv": text(repair_hours=["2/5", "26/25"], cost=["1,227/5", "80"]),
    "thousands.csv": text(cost=["1,227.50", "80.00"]),
    "book.xlsx": xlsx(),
    "book.xls": (Path(__file__).parent / "reading" / "samples" / "as-saved.xls").read_bytes(),
    "book.ods": ods(),
    "folder.zip": zipped({"out/events.csv": text(), "__MACOSX/out/._events.csv": "x"}),
}


@pytest.fixture
def import_saved(company, tmp_path):
    def run(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return import_path(tmp_path / name, company, Options())

    return run


@pytest.mark.parametrize("name", SAVED)
def test_a_file_as_saved_gives_the_stops_of_a_clean_one(import_saved, name):
    import_saved(name, SAVED[name])
    assert sorted(Event.objects.values_list("machine__code", "stopped_at", "repair_hours", "cost", "note")) == STOPS


def test_a_name_such_as_total_in_a_list_of_names_is_kept(load):
    load({"subsystems": "subsystem\nEngine\nTotal\n", "operators": "operator,name\nOP-1001,Sara\nCount,\n"})
    assert sorted(Subsystem.objects.values_list("code", flat=True)) == ["Engine", "Total"]
    assert sorted(Operator.objects.values_list("code", flat=True)) == ["Count", "OP-1001"]


def test_remarks_beside_the_weather_are_a_covariate_only_if_marked(load):
    summary = load({"conditions": "fleet,from,rain,Remarks,condition:Note\nmain,2024-03-01,2,checked,dry\n"})
    assert sorted(Covariate.objects.values_list("code", flat=True)) == ["Note", "rain"]
    assert summary.ignored_columns == {"conditions.csv": ["Remarks"]}


@pytest.mark.parametrize(("word", "encoding"), [("发动机故障", "gbk"), ("엔진 고장 수리", "cp949")])
def test_east_asian_text_is_not_taken_for_persian_or_western(import_saved, word, encoding):
    with pytest.raises(ImportRefused, match="could not be told"):
        import_saved("log.csv", text(note=[word, word]).encode(encoding))


def test_a_zip_file_is_held_to_the_limits_and_to_its_folder(import_saved, tmp_path, monkeypatch):
    assert import_saved("up.zip", zipped({"../events.csv": text()})).total.added == 2
    with pytest.raises(ImportRefused, match="two files called events"):
        import_saved("twice.zip", zipped({"a/events.csv": text(), "b/events.csv": text()}))
    monkeypatch.setattr(limits, "UNPACKED_MEGABYTES", 1)
    with pytest.raises(ImportRefused, match="unpacks to more than"):
        import_saved("large.zip", zipped({"events.csv": text() + "\n" * limits.MEGABYTE}))
