import csv
import io

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from maintenance.exchange import reading
from maintenance.exchange.reading import columns, limits


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1256"])
def test_persian_survives_each_encoding(read, encoding):
    text = "machine,subsystem\r\nT1,گیربکس\r\n"
    saved = text.replace("ی", "ي") if encoding == "cp1256" else text
    assert read(saved.encode(encoding)).columns == [["T1"], ["گیربکس"]]


@pytest.mark.parametrize("word", ["Revisão", "Suspensão e direção", "Öl", "90 °C", "driver’s seat"])
def test_one_western_word_is_enough_to_tell_the_code_page(read, word):
    sheet = read(f"machine;note\nT1;{word}\n".encode("cp1252"))
    assert sheet.columns[1] == [word]
    assert sheet.notes == ["The text was read as Windows-1252."]


def test_another_script_needs_its_encoding_stated(read):
    content = "machine,note\nT1,ремонт мотора\n".encode("cp1251")
    with pytest.raises(reading.Unreadable, match="give its encoding"):
        read(content)
    assert read(content, encoding="windows-1251").columns[1] == ["ремонт мотора"]
    with pytest.raises(reading.Unreadable, match="not a known encoding"):
        read(content, encoding="hex")


def test_a_bad_byte_in_utf8_is_located_and_garbles_nothing(read):
    with pytest.raises(reading.Unreadable, match="Line 3"):
        read("machine,note\nT1,موتور\nT2,".encode() + b"\xff\n")


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_the_delimiter_is_found_under_a_title_with_commas(read, delimiter, newline):
    lines = ["Repairs, north farm, 2025", "", f" machine {delimiter}cost", f'T1{delimiter} "1,5"']
    sheet = read(newline.join(lines))
    assert (sheet.headers, sheet.columns, list(sheet.row_numbers)) == (["machine", "cost"], [["T1"], ["1,5"]], [4])


def test_excels_sep_line_names_the_delimiter(read):
    assert read("\ufeffsep=^\nmachine^note\nT1^a,b\n").columns == [["T1"], ["a,b"]]


def test_without_a_known_header_the_likeliest_row_is_listed(read):
    assert read("Workshop log\n\nunit;when;cost\nT1;2025-03-20;1,5\n").headers == ["unit", "when", "cost"]


def test_rows_that_are_not_records_are_skipped_and_listed(read):
    sheet = read(
        "Log\nmachine,day,cost\n---,---,---\nT1,2025-03-20,5\n,-,\nTotal T1,,5\nmachine,day,cost\n"
        "T2,2025-03-21,7\nجمع کل,,۱۲\n\nPrinted on 1 June\n"
    )
    assert list(sheet.row_numbers) == [4, 8]
    assert [note.split(": ")[1] for note in sheet.notes] == ["1.", "7.", "6, 9.", "11."]


def test_a_last_row_without_a_label_is_skipped_only_if_it_is_the_sum(read):
    assert list(read("machine,cost\nT1,5\nT2,7\n,12\n").row_numbers) == [2, 3]
    assert list(read("machine,cost\nT1,5\nT2,7\n,13\n").row_numbers) == [2, 3, 4]


@pytest.mark.parametrize(
    "row", ["Total loss,7,2025-03-20", "Total,7,20.03.2025", "Total,7,3/20/2025 9:30", "Total,T1,"]
)
def test_a_record_that_starts_with_total_is_kept(read, row):
    assert list(read(f"note,machine,day\n{row}\n").row_numbers) == [2]


def test_a_line_break_in_a_note_stays_in_one_row(read):
    sheet = read('machine,note\nT1,"hose\nand ""seal""" \nT2,3" pipe\nT3\n')
    assert columns.texts(sheet.columns[1]).values == ['hose\nand "seal"', '3" pipe', ""]
    assert list(sheet.row_numbers) == [2, 3, 4]


@pytest.mark.parametrize("rest", ["", "\nT2,seal\n", '\nT2,"seal" worn\nT3,belt\n'])
def test_a_stray_quote_cannot_swallow_rows(read, rest):
    sheet = read('machine,note\nT1,"hose' + rest)
    assert sheet.columns[0] == ["T1", *(line[:2] for line in rest.split("\n") if line)]
    assert sheet.broken == {2: "A quotation mark in this row is never closed."}


def test_an_unquoted_comma_cannot_shift_a_value(read):
    sheet = read("machine,meter\nT1,1,227.3\nT2,5\n")
    assert list(sheet.broken) == [2]
    assert "more cells than the header" in sheet.broken[2]
    assert sheet.columns[1] == ["1,227.3", "5"]


def test_too_many_columns_are_refused_without_listing_them(read):
    with pytest.raises(reading.Unreadable, match="limit of 16,384 columns"):
        read("machine," + ",".join(f"c{number}" for number in range(200_000)) + "\nT1\n")


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n,,\r\n", "is empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not a spreadsheet"),
        (b"%PDF-1.7\n", "not a spreadsheet"),
        (b"<html><table>", "web page"),
    ],
)
def test_what_is_not_a_table_is_refused(read, content, reason):
    with pytest.raises(reading.Unreadable, match=reason):
        read(content)


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    with pytest.raises(reading.Unreadable, match="no file"):
        reading.open_sheets(tmp_path / "absent.csv", is_header=any)
    with pytest.raises(reading.Unreadable, match="could not be opened"):
        reading.open_sheets(tmp_path, is_header=any)


def test_the_limits_hold_exactly(read, monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 3)
    assert len(read("Title\nmachine\n" + "T1\n" * 3).row_numbers) == 3
    with pytest.raises(reading.Unreadable, match="limit of 3 rows"):
        read("machine\n" + "T1\n" * 4)
    monkeypatch.setattr(limits, "FILE_MEGABYTES", 1)
    with pytest.raises(reading.Unreadable, match="limit of 1 MB"):
        read("x" * (limits.MEGABYTE + 1))


@settings(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.binary() | st.text('machine,;"\n\r\t1 \0').map(str.encode))
def test_any_bytes_give_a_rectangle_or_a_plain_refusal(read, content):
    try:
        sheet = read(content)
    except reading.Unreadable as refusal:
        assert "log.csv" in str(refusal)
    else:
        assert [len(column) for column in sheet.columns] == [len(sheet.row_numbers)] * len(sheet.headers)


@given(st.text() | st.text("'=+-@\t\ra"))
def test_guarded_text_is_no_formula_and_comes_back_unchanged(text):
    assert not reading.guard(text).startswith(tuple("=+-@\t\r"))
    assert reading.unguard(reading.guard(text)) == text


def test_guarded_text_comes_back_through_a_file(read):
    notes = ["=1+1", '="007"', "-", "'@home", "\tindented", "'quoted'", "two\r\nlines"]
    file = io.StringIO()
    csv.writer(file).writerows([["machine", "note"], *(["T1", reading.guard(note)] for note in notes)])
    assert columns.texts(read(file.getvalue()).columns[1]).values == notes


def test_a_row_of_units_is_skipped_but_a_machine_called_h_is_not(read):
    assert list(read("machine,meter,cost\n,(h),$\nT1,5,7\n").row_numbers) == [3]
    assert list(read("machine,meter,cost\nH,,\nT1,5,7\n").row_numbers) == [2, 3]


def test_one_persian_letter_in_a_code_is_enough_to_tell_the_code_page(read):
    assert read("machine\nت1\nد-2\n".encode("cp1256")).columns == [["ت1", "د-2"]]
    assert read("machine\nØ20\n4×4\n".encode("cp1252")).columns == [["Ø20", "4×4"]]
