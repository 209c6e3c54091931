import io
import struct
import zipfile
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path

import pytest
from openpyxl import Workbook

from maintenance.exchange import reading
from maintenance.exchange.reading import columns, limits
from maintenance.exchange.reading.cells import UNSAVED

SAMPLES = Path(__file__).parent / "samples"


def workbook(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("name", ["log.xls", "log.ods"])
def test_older_and_open_formats_are_read(read, name):
    sheet = read((SAMPLES / name).read_bytes())
    assert (sheet.name, sheet.headers, list(sheet.row_numbers)) == ("events", ["machine", "at", "hours"], [3, 4])
    assert columns.texts(sheet.columns[0]).values == ["007", "کمباین"]
    assert columns.moments(sheet.columns[1], zone=UTC).values[0] == datetime(2025, 3, 20, 9, 30, tzinfo=UTC)
    assert columns.hours(sheet.columns[2]).values == [Decimal("2.5"), Decimal("1.234")]


def test_a_table_away_from_the_corner_keeps_its_row_numbers(read):
    book = workbook([], [], [None, None, "machine", "cost"], [], [None, None, 7, 0.1 + 0.2], [None, None, "Total", 0.3])
    sheet = read(saved(book))
    assert list(sheet.row_numbers) == [5]
    assert [columns.texts(column).values for column in sheet.columns] == [["7"], ["0.3"]]


def test_empty_sheets_and_hidden_lists_are_left_out(tmp_path):
    book = workbook(["machine"], ["T1"])
    book.create_sheet("empty")
    for name, header in (("choices", "colour"), ("machines", "machine")):
        book.create_sheet(name).append([header])
        book[name].sheet_state = "hidden"
    book.save(tmp_path / "log.xlsx")
    sheets = reading.open_sheets(tmp_path / "log.xlsx", is_header=lambda cells: "machine" in cells)
    assert [sheet.source for sheet in sheets] == ["log.xlsx [Sheet]", "log.xlsx [machines]"]


def test_zeros_that_only_the_format_shows_are_kept(read):
    book = workbook([None, "machine", "cost"], [None, 7, 7])
    book.active["B2"].number_format = "000"
    assert read(saved(book)).columns == [["007"], [7]]


def test_a_merged_name_belongs_to_each_row_but_a_merged_amount_counts_once(read):
    book = workbook([], [None, "machine", "cost", "note"], [None, "T1", 5, "hose"], [None, None, None, "belt"])
    book.active.merge_cells("B3:B4")
    book.active.merge_cells("C3:C4")
    assert read(saved(book)).columns[:2] == [["T1", "T1"], [5, ""]]


def test_duration_cells_are_hours(read):
    book = workbook(["machine", "hours"], ["T1", time(2, 30)], ["T1", timedelta(hours=26.5)], ["T1", 26.5 / 24])
    book.active["B4"].number_format = "h:mm"
    assert columns.hours(read(saved(book)).columns[1]).values == [Decimal("2.5"), Decimal("26.5"), Decimal("26.5")]


def test_midnight_among_times_is_a_time_and_among_dates_is_a_date(read):
    midnight = datetime(2025, 3, 20)
    sheet = read(saved(workbook(["machine", "b"], [midnight, midnight], [datetime(2025, 3, 21, 9), midnight])))
    assert [columns.moments(column, zone=UTC).date_only for column in sheet.columns] == [[False] * 2, [True] * 2]


def test_a_formula_error_is_pointed_out(read):
    assert "B2" in read(saved(workbook(["machine", "cost"], ["T1", "#REF!"]))).notes[0]


def test_text_named_as_a_workbook_is_read_as_text(read):
    assert read("machine\tcost\nT1\t5\n", "log.xls").columns == [["T1"], ["5"]]


def test_a_damaged_or_foreign_file_is_refused(read):
    other = io.BytesIO()
    with zipfile.ZipFile(other, "w") as archive:
        archive.writestr("letter.txt", "Dear all")
    for content in (saved(workbook(["machine"]))[:-100], other.getvalue(), b"\xd0\xcf\x11\xe0" + bytes(600)):
        with pytest.raises(reading.Unreadable, match="damaged"):
            read(content)


def test_a_workbook_with_a_password_says_so(read):
    """Each stand-in carries only its format's sign of encryption."""
    xlsx = b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le")
    xls = (SAMPLES / "log.xls").read_bytes().replace(b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x01\x00", 1)
    ods = io.BytesIO()
    with zipfile.ZipFile(ods, "w") as archive:
        archive.writestr("META-INF/manifest.xml", "<manifest:encryption-data/>")
    for content in (xlsx, xls, ods.getvalue()):
        with pytest.raises(reading.Unreadable, match="password"):
            read(content)


def test_a_workbook_that_unpacks_too_far_is_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_MEGABYTES", 1)
    with pytest.raises(reading.Unreadable, match="unpacks to more"):
        read(saved(workbook(*([f"{row}" + "x" * 30_000] for row in range(40)))))


def test_a_stray_cell_in_the_far_corner_is_refused_but_a_stray_format_is_not(read):
    book = workbook(["machine"], ["T1"])
    book.active["XFD1048576"].number_format = "0.0"
    assert read(saved(book)).columns == [["T1"]]
    book.active["XFD1048576"] = 1
    with pytest.raises(reading.Unreadable, match="stray cells"):
        read(saved(book))


def ods_with(rows):
    """The sample, with these rows after its own."""
    changed = io.BytesIO()
    with zipfile.ZipFile(SAMPLES / "log.ods") as sample, zipfile.ZipFile(changed, "w") as archive:
        for name in sample.namelist():
            archive.writestr(name, sample.read(name).replace(b"</table:table>", rows.encode() + b"</table:table>"))
    return changed.getvalue()


def test_a_stray_far_cell_is_refused_in_an_ods_file_too(read):
    empty = '<table:table-row table:number-rows-repeated="89995"><table:table-cell/></table:table-row>'
    gap = '<table:table-cell table:number-columns-repeated="999"/>'
    stray = '<table:table-cell office:value-type="float" office:value="1"/>'
    assert len(read(ods_with(f"{empty}<table:table-row>{gap}</table:table-row>")).row_numbers) == 2
    with pytest.raises(reading.Unreadable, match="row 90000 and column ALL"):
        read(ods_with(f"{empty}<table:table-row>{gap}{stray}</table:table-row>"))


@pytest.mark.parametrize("column", [255, 60_000])
def test_a_stray_far_cell_is_refused_in_an_xls_file_too(read, column):
    sample = (SAMPLES / "log.xls").read_bytes()
    place = sample.rindex(b"\xfd\x00\x0a\x00") + 4  # The row and column of the last text.
    with pytest.raises(reading.Unreadable, match=r"row 65536 .* stray cells"):
        read(sample[:place] + struct.pack("<HH", 65_535, column) + sample[place + 4 :])


def test_a_formula_with_no_saved_result_is_marked_in_an_ods_file(read):
    name = '<table:table-cell office:value-type="string"><text:p>T9</text:p></table:table-cell>'
    sheet = read(ods_with(f'<table:table-row>{name}<table:table-cell table:formula="of:=B3+1"/></table:table-row>'))
    assert sheet.columns[1][-1] == UNSAVED
