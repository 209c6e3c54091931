import io
import shlex
import zipfile
from datetime import time, timedelta

import pytest
from django.core.management import CommandError, call_command
from django.utils import translation

from maintenance.exchange.importing import import_path
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, condensed
from maintenance.exchange.tables import TABLES
from maintenance.exchange.uploads.names import field_labels, table_label
from maintenance.exchange.vocabulary import choice_for, header_rank, table_named
from maintenance.records.models import Event, Subsystem
from tests.exchange.workbooks import workbook_of
from tests.factories import at

LOG = [["Equipment", "Breakdown date"], ["H1", "2025-03-02"], ["H2", "2025-03-05"]]
SUMMARY = [["Unit", "Type", "Downtime", "Stops"], ["H1", "hauler", 12, 4], ["H2", "hauler", 9, 3]]


@pytest.fixture
def bring(company, tmp_path):
    def run(name, content, **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return import_path(tmp_path / name, company, Options(**options))

    return run


def zipped(**files):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name.replace("_", "."), text)
    return content.getvalue()


def times():
    return list(Event.objects.order_by("pk").values_list("stopped_at", "returned_at"))


def following_its_refusals(*words):
    """Runs the command, then each one that a refusal prints. Returns the last."""
    for _attempt in range(3):
        try:
            call_command(*words, stdout=io.StringIO())
        except CommandError as refusal:
            _program, *words = shlex.split(str(refusal).splitlines()[-1])
        else:
            return " ".join(words)
    raise AssertionError(words)


def test_a_summary_sheet_is_named_and_not_read(bring):
    summary = bring("log.xlsx", workbook_of(Summary=SUMMARY, Log=LOG))
    assert Event.objects.count() == 2
    assert summary.notes == ["log.xlsx [Summary] was not read, because it does not have the log's columns."]


def test_a_month_with_mistyped_dates_is_not_taken_for_a_summary(bring):
    with pytest.raises(ImportRefused, match=r"\[April\], row 2"):
        bring("log.xlsx", workbook_of(March=LOG, April=[LOG[0], ["H1", "2025-04-31"]]))


def test_one_sheet_can_be_chosen(bring):
    book = workbook_of(Log=LOG, Latest=[["Unit", "Date"], ["H1", "2025-03-02"]])
    with pytest.raises(ImportRefused, match="The sheets are: Log, Latest"):
        bring("log.xlsx", book, sheet="Lag")
    assert bring("log.xlsx", book, sheet="log").total.added == 2
    assert "--sheet NAME" in bring("log.xlsx", book).notes[0]


def test_unknown_headers_are_asked_of_the_sheet_with_dates(bring):
    with pytest.raises(ImportRefused, match=r"(?s)\[Log\].*--sheet NAME") as refusal:
        bring("log.xlsx", workbook_of(Summary=SUMMARY, Log=[["Engin", "Panne"], *LOG[1:]]))
    assert refusal.value.flags == ["--column", "stopped_at=Panne", "--column", "machine=Engin"]


def test_a_zip_is_read_as_the_one_log_in_it(bring):
    log = "machine,date\nH1,2025-03-02\n"
    assert "readme.txt was not read" in bring("log.zip", zipped(orders_csv=log, readme_txt="About")).notes[0]
    assert Event.objects.count() == 1
    with pytest.raises(ImportRefused, match=r"It holds: a\.csv, b\.csv"):
        bring("log.zip", zipped(a_csv=log, b_csv=log))


def test_a_refusal_prints_the_command_that_gets_past_it(db, tmp_path):
    rows = [
        "7,60959,3001,Oct 07 2023,Aug 07 2023,Aug 08 2023",
        "8,60959,3001,,Aug 09 2023,",
        "then towed",
        '9,"6,1',
        "1,2,3,4,5,6,7",
    ]
    (path := tmp_path / "our log.csv").write_text(
        "\n".join(["No,EQ_EQUIP_NO,LOC,DUE,OUT_SERVICE,In Service", *rows, *rows[:2]])
    )
    command = following_its_refusals("import_records", str(path), "--company", "city", "--skip-repeats")
    assert "--column machine=EQ_EQUIP_NO" in command
    assert command.endswith("--skip-bad-rows")
    stops = Event.unscoped.order_by("pk").values_list("stopped_at", "returned_at")
    assert list(stops) == [(at("2023-08-07"), at("2023-08-08")), (at("2023-08-09"), None)]


@pytest.mark.parametrize(("name", "stops"), [("sugarcane_stoppages.csv", 1347), ("excavator_orders.csv", 5485)])
def test_a_real_log_needs_no_flag_that_its_refusal_did_not_print(db, shared_data, name, stops):
    following_its_refusals("import_records", str(shared_data / name), "--company", "real")
    assert Event.unscoped.count() == stops


def test_skipping_is_not_offered_or_done_when_no_row_would_be_left(load):
    for skip in (False, True):
        with pytest.raises(ImportRefused) as refusal:
            load("machine,date\nH1,never\n", skip_faulty_rows=skip)
        assert refusal.value.flags == []


def test_rows_that_differ_only_in_their_values_share_a_problem(refusal):
    late = [f"{machine},2025-03-1{day},2025-03-0{day}" for day, machine in enumerate(("A", "Big Cat", "T-1", "B"), 1)]
    problems = refusal("\n".join(["machine,stopped_at,returned_at", *late, "A,2025-03-01,soon"]))
    assert [(each.row, each.alike) for each in condensed(problems)] == [
        (2, "4 rows have such a problem: 2, 3, 4, 5."),
        (6, ""),
    ]


def test_a_column_that_may_hold_kinds_is_pointed_out(load):
    summary = load("machine,date,PMType\n" + "".join(f"H1,2025-03-0{day},PM0{day % 2}\n" for day in range(1, 7)))
    assert '--column "kind=PMType"' in summary.notes[0]


def test_labels_that_differ_in_spacing_are_one(load):
    load("machine,date,subsystem\nG1,2025-03-02,S2 - Pump\nG2,2025-03-09,S2-Pump\nG1,2025-03-12,S2 -Pump\n")
    assert Subsystem.objects.count() == 1


@pytest.mark.parametrize("empty", [",00:00:00", "0000-00-00,00:00", "00.00.0000,", "00:00:00,"])
def test_a_return_that_was_never_filled_in_leaves_the_stop_open(load, empty):
    load(
        "machine,stop date,stop time,return date,return time\n"
        f"H1,2025-03-02,09:00,2025-03-02,12:00\nH1,2025-03-09,14:00,{empty}"
    )
    assert [stop.is_open for stop in Event.objects.order_by("pk")] == [False, True]


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        (
            '"Engin\nالآلة","Début\nle jour","Heure\nde panne"',
            {"machine": "Engin", "stopped_at": "le jour", "stopped_at_time": "heure"},
        ),
        ('"Machine\nدستگاه","Stop date\nتاریخ توقف",Time / ساعت', {}),
        ("Machine,Stop,\n,Date,Time", {}),
        ("Equipment,Breakdown,Breakdown\nNo.,Date,Time", {}),
        ("Machine,Stop date,Stop time\nدستگاه,تاریخ توقف,ساعت توقف", {}),
    ],
)
def test_a_header_may_take_two_lines(bring, header, columns):
    bring("log.csv", f"{header}\nH1,2025-03-02,09:00\nH2,2025-03-04,10:00\n", columns=columns)
    assert times() == [(at("2025-03-02 09:00"), None), (at("2025-03-04 10:00"), None)]


def test_a_row_over_the_header_tells_its_columns_apart(load):
    load(",Stop,,Return,\nMachine,Date,Time,Date,Time\nH1,2025-03-02,09:00,2025-03-03,10:00")
    assert times() == [(at("2025-03-02 09:00"), at("2025-03-03 10:00"))]


def test_a_mistyped_first_record_is_not_taken_for_a_header(refusal):
    assert [problem.row for problem in refusal("machine,date\nCat,yesterday\nH1,2025-03-02\n")] == [2]


@pytest.mark.parametrize("header", ['"Repair time\n(min)"', "Repair time\n,,(min)", "Repair time دقیقه"])
def test_minutes_on_a_second_line_are_not_read_as_hours(bring, header):
    bring("log.csv", f"machine,date,{header}\nH1,2025-03-02,90\n")
    assert Event.objects.get().repair_hours is None


@pytest.mark.parametrize("language", ["en", "fa"])
def test_every_name_that_pages_show_is_known_in_any_language(language):
    for name, table in TABLES.items():
        with translation.override(language):
            title, labels = table_label(name), field_labels(table)
            choices = [
                (each, value, str(shown)) for each in table.columns.values() for value, shown in each.field.flatchoices
            ]
        assert table_named(title) is table
        assert all(header_rank(labels[field], column) is not None for field, column in table.columns.items())
        assert all(choice_for(shown, column) == value for column, value, shown in choices)


def test_a_log_may_be_headed_as_the_persian_pages_are(load):
    with translation.override("fa"):
        labels, kind = field_labels(Event.table), str(Event.Kind.OTHER.label)
    names = ["machine", "stopped_at", "stopped_at_time", "returned_at", "kind", "meter_hours", "failure_mode"]
    summary = load(",".join(labels[name] for name in names) + f"\nH1,2025-03-02,09:00,2025-03-03 10:00,{kind},12,leak")
    assert summary.columns["events.csv"] == {name: labels[name] for name in names}


def test_a_formula_with_no_saved_result_is_named_where_its_column_is_read(bring):
    rows = [["machine", "date", "cost", "week"], ["H1", "2025-03-02", "=2*3", "=1"], ["H2", "2025-03-04", 5, "=2"]]
    with pytest.raises(
        ImportRefused, match=r"row 2, column cost: This formula has no saved result.*--column cost="
    ) as refusal:
        bring("log.xlsx", workbook_of(Log=rows))
    assert len(refusal.value.problems) == 1
    assert bring("log.xlsx", workbook_of(Log=rows), columns={"cost": ""}).total.added == 2


def test_rows_of_nothing_but_such_formulas_are_not_taken_for_blank(bring):
    with pytest.raises(ImportRefused, match="no saved result") as refusal:
        bring("log.xlsx", workbook_of(Log=[*LOG, ["=A2", "=B2+1"], ["=A3", "=B3+1"]]))
    assert {problem.row for problem in refusal.value.problems} == {4, 5}


NIGHTS = [("22:00", "02:00"), ("03:00", "06:00"), ("06:00", "06:00"), ("20:00", "24:00"), ("05:00", "05:30")]
REALLY = [
    ("02 22:00", "03 02:00"),
    ("03 03:00", "03 06:00"),
    ("02 06:00", "03 06:00"),
    ("02 20:00", "03 00:00"),
    ("03 05:00", "03 05:30"),
]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("date,start time,end time", "2025-03-02,{},{}"),
        ("stop date,stop time,return date,return time", "2025-03-02,{},2025-03-02,{}"),
        ("stopped_at,returned_at", "2025-03-02 {},2025-03-02 {}"),
    ],
)
def test_a_day_may_run_from_one_morning_to_the_next(load, header, row):
    load("\n".join([f"machine,{header}", *("H1," + row.format(*night) for night in NIGHTS)]), day_starts="06:00")
    assert times() == [(at(f"2025-03-{stop}"), at(f"2025-03-{back}")) for stop, back in REALLY]


def test_such_a_day_leaves_dates_alone_and_reads_time_cells(bring):
    rows = [
        ["machine", "date", "time"],
        ["H1", "2025-03-02"],
        ["H1", "2025-03-02", time(1)],
        ["H1", "2025-03-02", timedelta(1)],
    ]
    bring("log.xlsx", workbook_of(Log=rows), day_starts="6:00")
    assert [stop for stop, _back in times()] == [at("2025-03-02"), at("2025-03-03 01:00"), at("2025-03-03")]


def test_such_a_day_is_suggested_only_where_the_times_show_it(load, refusal):
    def log(*clocks):
        return "machine,date,time\n" + "".join(f"H1,2025-03-0{day},{clock}\n" for day in (1, 2, 3) for clock in clocks)

    assert "--day-starts 06:00" in load(log("07:00", "21:00", "03:00")).notes[0]
    assert load(log("03:10", "07:10", "21:10")).notes == load(log("21:20", "07:20", "03:20")).notes == []
    (problem,) = refusal("machine,stopped_at,returned_at\nH1,2025-03-02 22:00,2025-03-02 02:00")
    assert "--day-starts 06:00" in str(problem)


def test_many_returns_in_the_night_are_answered_with_the_start_of_the_day_and_not_by_skipping(db, tmp_path):
    nights = [f"H1,2025-03-0{day} 22:00,2025-03-0{day} 02:00" for day in range(1, 6)]
    (path := tmp_path / "log.csv").write_text("\n".join(["machine,stopped_at,returned_at", "H2,2025-03-01,", *nights]))
    assert following_its_refusals("import_records", str(path), "--company", "mine").endswith("--day-starts 06:00")
    assert Event.unscoped.count() == 6


def test_a_column_that_cannot_be_read_and_an_unknown_encoding_name_their_flags(bring):
    with pytest.raises(ImportRefused, match="leave out the column “Severity”, add --column severity="):
        bring("log.csv", "machine,date,Severity\nH1,2025-03-01,B\nH1,2025-03-02,C\n")
    with pytest.raises(ImportRefused, match="--encoding"):
        bring("log.csv", "machine,date,note\nH1,2025-03-01,发动机故障\n".encode("gbk"))
