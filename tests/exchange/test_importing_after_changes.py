"""The same file again, after the company's names or time zone have changed."""

import random
from datetime import datetime

import pytest

from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.exchange.exporting import export_folder
from maintenance.exchange.importing import import_path
from maintenance.exchange.options import Options
from maintenance.exchange.summary import Counts
from maintenance.exchange.undoing import undo
from maintenance.records.merging import merge
from maintenance.records.models import Alias, Condition, Event, Fleet, Machine, Operator, Reading, Subsystem
from maintenance.refits.kpis import current_kpis
from tests.exchange.test_exporting import contents
from tests.factories import at, make_event, make_machine, rename

TABLES = {
    "machines": "machine,model\nT1,MF\nT2,JD",
    "readings": "machine,at,meter_hours\nT1,2024-03-01 06:00,100\nT1,2024-03-09,150",
    "conditions": "machine,fleet,from,slope\nT1,,2024-03-01,3\n,main,2024-03-01,4",
    "events": """
        machine,stopped_at,returned_at,subsystem,operator,reference
        T1,2024-03-01 08:00,2024-03-01 08:30,Hydraulics,Ali,
        T1,2024-03-01 09:00,2024-03-01 12:00,Hidraulics,Ali,
        T2,2024-03-02,2024-03-03,Hidraulics,,
        T2,2024-03-04 23:30,2024-03-04,Engine,,
        T2,2024-03-06 10:00,2024-03-06 11:00,Engine,,WO-1
    """.rstrip(),
}
# Two machines, two readings, two conditions and five stops.
NOTHING_NEW = Counts(unchanged=11)


def aliases():
    return dict(Alias.objects.values_list("alias", "code"))


def move(company, zone, same_clock=False):
    """With `same_clock`, stored times are moved so that they read in the new zone as they did in the old."""
    former, company.time_zone = company.zone, zone
    company.save()
    for model in (Event, Reading, Condition) if same_clock else ():
        for record in model.objects.all():
            for name, value in list(vars(record).items()):
                if isinstance(value, datetime):
                    setattr(record, name, value.astimezone(former).replace(tzinfo=company.zone))
            record.save()


def test_renames_and_merges_do_not_double_the_stops(load):
    load(TABLES)
    rename(Machine.objects.get(code="T1"), "T9")
    rename(Operator.objects.get(), "7")
    merge(Subsystem.objects.get(code="Hydraulics"), [Subsystem.objects.get(code="Hidraulics")])
    assert load(TABLES).total == NOTHING_NEW
    merge(Machine.objects.get(code="T9"), [Machine.objects.get(code="T2")])
    assert load(TABLES).total == NOTHING_NEW
    assert list(Machine.objects.values_list("code", "model")) == [("T9", "MF")]
    assert (Event.objects.count(), Subsystem.objects.count(), Operator.objects.count()) == (5, 2, 1)


# In Lagos, an hour ahead, the second stop's 09:00 is the very instant of the first stop.
@pytest.mark.parametrize("zone", ["Asia/Tehran", "Africa/Lagos", "America/Sao_Paulo"])
@pytest.mark.parametrize("stated", [None, "Europe/Paris"])
@pytest.mark.parametrize("same_clock", [False, True])
def test_a_new_time_zone_does_not_double_or_move_anything(load, company, zone, stated, same_clock):
    load(TABLES, time_zone=stated)
    move(company, zone, same_clock)
    summary = load(TABLES, time_zone=stated)
    assert summary.total == NOTHING_NEW
    assert any("keep their times" in note for note in summary.notes) == (bool(stated) or not same_clock)


def test_new_rows_are_in_the_new_zone_and_are_known_after_the_next_change(load, company):
    log = "machine,stopped_at\nT1,2024-03-01 08:00\n"
    load(log)
    move(company, "Asia/Tehran")
    log += "T1,2024-04-01 08:00\nT1,2024-03-01T08:00+03:30\n"
    assert load(log).total == Counts(added=2, unchanged=1)
    move(company, "Asia/Tokyo")
    assert load(log).total == Counts(unchanged=3)
    times = set(Event.objects.values_list("stopped_at", flat=True))
    assert times == {at("2024-03-01 08:00"), at("2024-04-01 04:30"), at("2024-03-01 04:30")}


def test_a_table_of_aliases_applies_to_the_log_beside_it_and_is_undone_with_it(load):
    tables = TABLES | {"aliases": "kind,alias,code\nsubsystem,Hidraulics,hydraulics\nmachine,Red,T1"}
    summary = load(tables)
    assert aliases() == {"Hidraulics": "Hydraulics", "Red": "T1"}
    assert Event.objects.filter(subsystem__code="Hydraulics").count() == 3
    assert undo(summary.batch).kept == []
    assert (aliases(), Machine.objects.count()) == ({}, 0)
    load(tables)
    rename(Machine.objects.get(code="T1"), "Red")
    assert load(tables).total == Counts(unchanged=13)


def test_an_alias_for_an_unknown_code_or_of_a_live_one_is_refused_by_row(refusal):
    problems = refusal(TABLES | {"aliases": "kind,alias,code\nmachine,Red,T7\nmachine,T2,T1"})
    assert [(each.row, each.column) for each in problems] == [(2, "code"), (3, "alias")]


def test_undo_takes_a_machines_aliases_with_it_and_leaves_a_renamed_one(load):
    batch = load({"machines": TABLES["machines"]}).batch
    Alias.objects.create(kind="machine", alias="Red", code="T1")
    rename(Machine.objects.get(code="T2"), "T9")
    undo(batch)
    assert aliases() == {"T2": "T9"}


def test_labels_that_differ_only_in_spacing_are_one(load):
    labels = ["S2 - Pump", "S2-Pump", "گیر\u200cبکس", "گیربکس", "گیر بکس"]
    load("machine,stopped_at,subsystem\n" + "\n".join(f"T1,2024-03-01,{each}" for each in labels))
    load("machine,stopped_at,subsystem\nT 1,2024-04-01,S2 -Pump", kinds={"S2-Pump": "service"})
    assert [each.events.count() for each in Subsystem.objects.order_by("pk")] == [3, 3]
    assert Machine.objects.get().events.first().kind == "service"


def test_the_spaced_labels_case_has_one_pump(company, shared_data):
    summary = import_path(shared_data.parent / "cases" / "spaced-labels.csv", company, Options())
    assert summary.created["subsystems"] == ["S2 - Pump", "S5 - Lights"]


def state(company):
    with scope(company):
        return contents(company), current_kpis(Fleet.objects.get(), None, at("2024-06-01")).as_json()


@pytest.mark.parametrize("seed", range(6))
def test_an_export_comes_back_whole_after_any_renames_and_merges(company, tmp_path, seed):
    draw = random.Random(seed)
    # The first two were stored apart before spacing was ignored.
    codes = ["A1", "A 1", "B", "C"]
    for code in codes:
        named = {"subsystem": Subsystem.objects.create(code=code), "operator": Operator.objects.create(code=code)}
        machine = make_machine(code)
        for day in draw.sample(range(10, 29), 3):
            make_event(machine, f"2024-03-{day} 08:00", f"2024-03-{day} 11:00", **named)
    export_folder(tmp_path / "before", company)
    for step in range(12):
        model = draw.choice([Machine, Subsystem, Operator])
        one, *others = draw.sample(list(model.objects.all()), model.objects.count())
        if others and draw.random() < 0.4:
            merge(one, others[:1])
        else:
            former = Alias.objects.filter(kind=Alias.kind_of(model), code=one.code).exclude(alias__in=codes[:2])
            rename(one, draw.choice([f"N{step}", *former.values_list("alias", flat=True)]))
    export_folder(tmp_path / "after", company)
    import_path(tmp_path / "after", "copy", Options())
    copy = Company.objects.get(code="copy")
    assert state(copy) == state(company)
    assert state(copy)[1]["failures"] > 0
    for each in (company, copy):
        assert import_path(tmp_path / "before" / "events.csv", each, Options()).total == Counts(unchanged=12)
