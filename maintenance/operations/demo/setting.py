"""Where the simulated company is. The fleets are written in English, dollars and Gregorian months."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

from analytics.synthetic import Shifts
from maintenance.localization.calendars import JALALI, month_start, parts
from maintenance.localization.public_holidays import public_holidays


class Setting:
    """Takes everything as it is written."""

    language = ""
    company: Mapping[str, Any] = {"name": "Demo Farm", "currency": "USD", "inflation_percent": 0}

    def name(self, english: str) -> str:
        return english

    def price(self, dollars: float, years_ago: float = 0) -> int:
        return round(dollars)

    def shifts(self, shifts: Shifts, now: datetime) -> Shifts:
        return shifts

    def week(self, week: Mapping[str, Any]) -> dict[str, Any]:
        return dict(week)

    def season(self, first: date, last: date) -> dict[str, date]:
        return {"season_start": first, "season_end": last}


class Iran(Setting):
    """Fridays and public holidays are off. Every price is the same multiple, so the same choices pay."""

    language = "fa"
    company = {
        "name": "کشت و صنعت نمونه",
        "currency": "تومان",
        "inflation_percent": 35,
        "calendar": JALALI,
        "holidays": "IR",
    }
    _TOMANS_A_DOLLAR = 50_000
    _FRIDAY = 4
    _LONGEST_HISTORY_DAYS = 6 * 365

    def name(self, english: str) -> str:
        return _PERSIAN[english]

    def price(self, dollars: float, years_ago: float = 0) -> int:
        rise = (1 + self.company["inflation_percent"] / 100) ** years_ago
        return int(float(f"{dollars * self._TOMANS_A_DOLLAR / rise:.3g}"))

    def shifts(self, shifts: Shifts, now: datetime) -> Shifts:
        """A Gregorian month becomes the Jalali one in which it begins: November is Aban."""
        months = {(month - 4) % 12 + 1 for month in shifts.months}
        days = (now.date() - timedelta(days=ago) for ago in range(-1, self._LONGEST_HISTORY_DAYS))
        idle = {day for day in days if parts(day, JALALI)[1] not in months} if len(months) < 12 else set()
        return replace(
            shifts,
            weekdays=set(range(7)) - {self._FRIDAY},
            months=range(1, 13),
            days_off=idle | public_holidays(self.company["holidays"], now.year + 1),
        )

    def week(self, week: Mapping[str, Any]) -> dict[str, Any]:
        return {**week, "days_per_week": 6}

    def season(self, first: date, last: date) -> dict[str, date]:
        return super().season(month_start(first, JALALI), month_start(last, JALALI) - timedelta(days=1))


AS_WRITTEN = Setting()
SETTINGS = {"en": AS_WRITTEN, "fa": Iran()}

_PERSIAN = {
    "Printed by the demo": "کلید نسخهٔ نمایشی",
    "Six tractors": "شش تراکتور",
    "Cane harvesters": "دروگرهای نیشکر",
    "Combines": "کمباین‌ها",
    "Dump trucks": "کامیون‌های کمپرسی",
    "Tractors under two strategies": "تراکتورها با دو راهبرد نگهداری",
    "Cane haulers": "نی‌کش‌ها",
    "tractors-shop": "تعمیرگاه تراکتور",
    "harvesters-shop": "تعمیرگاه دروگر",
    "combines-shop": "تعمیرگاه کمباین",
    "trucks-shop": "تعمیرگاه کامیون",
    "field-tractors-shop": "تعمیرگاه مزرعه",
    "haulers-shop": "تعمیرگاه نی‌کش",
    "Utility tractor": "تراکتور سبک",
    "Field tractor": "تراکتور سنگین",
    "Cane harvester": "دروگر نیشکر",
    "Grain combine": "کمباین غلات",
    "Dump truck": "کامیون کمپرسی",
    "Cane hauler": "نی‌کش",
    "Engine": "موتور",
    "Hydraulics": "هیدرولیک",
    "Transmission": "انتقال قدرت",
    "Electrics": "برق",
    "Tyres": "چرخ و لاستیک",
    "Brakes": "ترمز",
    "Body": "بدنه",
    "Base cutter": "کف‌بر",
    "Chopper": "خردکن",
    "Elevator": "بالابر",
    "Belts and chains": "تسمه و زنجیر",
    "Header and feeder": "هد و نقاله",
    "The rest": "سایر",
    "Hydraulic hose": "شیلنگ هیدرولیک",
    "Wheel bearing": "بلبرینگ چرخ",
    "Alternator": "دینام",
    "Clutch plate": "صفحه کلاچ",
    "Water pump": "واترپمپ",
    "Tipping ram": "جک تخلیه",
    "Oil and filters": "روغن و فیلتر",
    "shift": "شیفت",
    "day": "روز",
    "night": "شب",
    "haul": "مسیر حمل",
    "level": "هموار",
    "uphill": "سربالایی",
    "services": "تعداد سرویس",
    "fragmentation": "خردایش سنگ",
    "rainfall": "بارندگی",
    "temperature": "دما",
    "mm": "میلی‌متر",
    "°C": "درجه",
}
