from datetime import timedelta

import numpy as np
import pytest
from django.urls import reverse

from maintenance.localization.calendars import JALALI, from_parts, parts
from maintenance.records.models import Fleet
from maintenance.refits.inputs.calendars import fleet_calendar


@pytest.mark.parametrize(
    ("start", "end", "months"), [("1403/07/01", "1403/12/30", range(7, 13)), ("۱۴۰۴/۱۱/۰۱", "1405/1/31", (11, 12, 1))]
)
def test_the_season_keeps_its_jalali_days_in_every_year(client_as, company, start, end, months):
    """1 Mehr was 22 September in 1403, and 23 September in 1404."""
    company.time_zone, company.calendar = "Asia/Tehran", JALALI
    company.save()
    typed = {"code": "cane", "season_start": start, "season_end": end}
    client_as("manager").post(reverse("admin:records_fleet_add"), typed)

    days = [from_parts(1398, 1, 1, JALALI) + timedelta(days=number) for number in range(12 * 365)]
    in_season = fleet_calendar(Fleet.objects.get()).season.holds(np.array(days, "datetime64[D]"))
    assert in_season.tolist() == [parts(day, JALALI)[1] in months for day in days]
