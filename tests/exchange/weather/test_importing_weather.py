from datetime import timedelta

import pytest
from django.utils import timezone, translation

from maintenance.accounts.scoping import scope
from maintenance.exchange.importing import import_path
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused
from maintenance.records.models import Condition, Covariate
from tests.exchange.weather.services import METEO, power
from tests.factories import at


@pytest.fixture
def download(company, tmp_path):
    company.time_zone = "Asia/Tehran"
    company.save()

    def run(text, fleet="cane", encoding="utf-8"):
        (path := tmp_path / "download (1).csv").write_text(text, encoding=encoding)
        with scope(company):
            return import_path(path, company, Options(fleet=fleet))

    return run


def stored():
    rows = Condition.objects.filter(fleet__code="cane").order_by("starts_at", "covariate__code")
    return [(row.covariate.code, row.starts_at, row.ends_at - row.starts_at, row.number) for row in rows]


DAY, HOUR = timedelta(days=1), timedelta(hours=1)
LEAP_DAY = at("2024-02-28 20:30")


@pytest.mark.parametrize(
    "lines", [["YEAR,DOY,T2M,RH2M", "2024,60,-1.5,-999"], ["YEAR,MO,DY,T2M,RH2M", "2024,2,29,-1.5,-999.0"]]
)
def test_a_power_day_is_the_companys_and_a_missing_value_is_not_stored(download, lines):
    summary = download(power(*lines))
    assert stored() == [("Temperature", LEAP_DAY, DAY, -1.5)] and Covariate.objects.get().unit == "°C"
    assert "does not have: 1" in summary.notes[0]
    assert download(power(*lines)).tables["conditions"].unchanged == 1


@pytest.mark.parametrize(("standard", "start"), [("in UTC", "12:00"), ("in LST", "09:00"), ("", "09:00")])
def test_power_hours_are_universal_or_solar(download, standard, start):
    download(power("YEAR,MO,DY,HR,PRECTOTCORR,WS2M", "2024,2,29,12,0.125,3", standard=standard))
    assert stored() == [
        (name, at(f"2024-02-29 {start}"), HOUR, value) for name, value in [("Rainfall in an hour", 0.125), ("WS2M", 3)]
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
@pytest.mark.parametrize("days", [("2024-02-29", "2024-03-01"), ("1709152200", "1709238600")])
def test_open_meteo_days_come_in_metric_units(download, days, encoding):
    header = "time,temperature_2m_mean (°F),rain_sum (inch),sunrise (iso8601)"
    download(f"{METEO}{header}\n{days[0]},50,1,2024-02-29T06:41\n{days[1]},NaN,,2024-03-01T06:40\n", encoding=encoding)
    assert stored() == [("Rainfall", LEAP_DAY, DAY, 25.4), ("Temperature", LEAP_DAY, DAY, 10)]


def test_of_several_blocks_the_hours_and_the_days_are_read(download):
    blocks = [
        "time,temperature_2m (°C)\n2024-02-29T09:15,30",
        "time,temperature_2m (°C)\n2024-02-29T00:00,8\n2024-02-29T01:00,7",
        "time,temperature_2m_mean (°C),weather_code (wmo code)\n2024-02-29,15,61",
    ]
    download(METEO + "\n\n".join(blocks))
    assert [row for row in stored() if row[3]] == [
        ("Temperature", LEAP_DAY, HOUR, 8),
        ("Temperature", LEAP_DAY + HOUR, HOUR, 7),
    ]
    assert Condition.objects.get(number=None).category == "WMO 61"


def test_a_forecast_is_not_a_record(download):
    today = timezone.now().date()
    summary = download(
        f"{METEO}time,precipitation_sum (mm)\n" + "".join(f"{today + DAY * step},1\n" for step in (-1, 0, 1))
    )
    assert len(stored()) == 1 and "forecasts were left out: 2" in summary.notes[0]


def test_a_covariate_named_in_persian_takes_the_values(download):
    with translation.override("fa"):
        download(power("YEAR,DOY,T2M", "2024,60,1"))
    download(power("YEAR,DOY,T2M", "2024,61,2"))
    assert [row[0] for row in stored()] == ["دما"] * 2


@pytest.mark.parametrize(
    ("text", "fleet", "said"),
    [
        (power("YEAR,DOY,T2M", "2024,60,1"), None, "--fleet"),
        (power("LAT,LON,YEAR,DOY,T2M", "31,48,2024,60,1", "32,48,2024,60,1"), "cane", "several places"),
        (power("PARAMETER,YEAR,JAN,FEB", "T2M,2024,1,2"), "cane", "no daily or hourly"),
        (power("YEAR,DOY,T2M", "2024,60,1", "2024,6"), "cane", "Download it again"),
        (power("YEAR,DOY,T2M", "2024,60,300"), "cane", "Download it again"),
        ("-BEGIN HEADER-\n", "cane", "Download it again"),
        (METEO, "cane", "no daily or hourly"),
    ],
)
def test_a_file_that_cannot_be_used_says_why(download, text, fleet, said):
    with pytest.raises(ImportRefused, match=said):
        download(text, fleet)


def test_a_weather_file_beside_a_log_is_read_with_it(load):
    load(
        {"events": "machine,stopped_at\nH1,2024-02-29", "POWER_Point_Daily": power("YEAR,DOY,T2M", "2024,60,1")},
        fleet="cane",
    )
    assert len(stored()) == 1
