from datetime import UTC

from maintenance.exchange import reading
from maintenance.exchange.reading import columns


def sheet_of(path):
    (sheet,) = reading.open_sheets(path, is_header=lambda cells: sum(map(bool, cells)) > 4)
    return sheet


def events(path):
    machine, stopped, returned, _kind, _subsystem, meter = sheet_of(path).columns
    converted = [
        columns.texts(machine),
        columns.moments(stopped, zone=UTC),
        columns.moments(returned, zone=UTC),
        columns.numbers(meter),
    ]
    assert not any(column.problems for column in converted)
    return sorted(zip(*(column.values for column in converted), strict=True))


def test_every_way_of_saving_gives_the_values_of_the_clean_file(shared_data):
    clean = events(shared_data / "saved" / "clean.csv")
    found = {path.name: events(path) for path in (shared_data / "saved").iterdir()}
    assert len(clean) == 12
    assert len(found) >= 7
    assert found == dict.fromkeys(found, clean)


def test_the_sugarcane_log_is_read_whole(shared_data):
    sheet = sheet_of(shared_data / "sugarcane_stoppages.csv")
    assert "Revisão" in sheet.columns[2]
    assert sum(map(bool, columns.moments(sheet.columns[3], zone=UTC).values)) == 1347


def test_the_excavator_orders_are_dates_alone(shared_data):
    sheet = sheet_of(shared_data / "excavator_orders.csv")
    assert sum(columns.moments(sheet.columns[0], zone=UTC).date_only) == 5485
    assert not columns.numbers(sheet.columns[4]).problems
