"""The usual English and Persian names of tables, columns and labels. In each list the likelier name comes first."""

import re
from functools import cache, lru_cache

from maintenance.exchange.tables import TABLES, Column, Table
from maintenance.localization.text import fold

_TABLES = {
    "company": "شرکت",
    "workshops": "تعمیرگاه‌ها",
    "fleets": "ناوگان‌ها",
    "machines": "دستگاه‌ها|ماشین‌ها|ماشین‌آلات",
    "operators": "اپراتورها|رانندگان|راننده‌ها",
    "subsystems": "سامانه‌ها|زیرسیستم‌ها",
    "covariates": "متغیرهای کمکی",
    "readings": "meter readings|قرائت‌ها|ساعت‌شمار",
    "events": "رویدادها|خرابی‌ها|توقف‌ها|توقفات",
    "conditions": "شرایط",
}
_METER = (
    "meter|hour meter|meter reading|hour meter reading|engine hours|machine hours|smu|smr|hmr|"
    "ساعت کارکرد|ساعت‌شمار|کارکرد|ساعت کار|کنتور"
)
# A key is a column of any table, or of one table.
_HEADERS = {
    "machine": "equipment|asset|vehicle|unit|tractor|truck|harvester|combine|fleet no|fleet number|plant no|"
    "equip|excavator|loader|"
    "دستگاه|ماشین|تجهیز|خودرو|تراکتور|کامیون|کمباین|دروگر|لودر|بیل مکانیکی|ماشین‌آلات|تجهیزات|پلاک",
    "fleet": "ناوگان",
    "workshop": "repair shop|shop|تعمیرگاه",
    "operator": "driver|اپراتور|راننده",
    "subsystem": "system|component|assembly|سامانه|زیرسیستم|زیرسامانه|سیستم|قسمت|بخش",
    "name": "full name|نام|نام و نام خانوادگی",
    "model": "machine model|make and model|مدل|مدل دستگاه",
    "strategy": "maintenance strategy|راهبرد|استراتژی",
    "bays": "number of bays|جایگاه|جایگاه‌ها|تعداد جایگاه",
    "day_start": "شروع روز|ساعت شروع",
    "hours_per_day": "hours a day|ساعت در روز|ساعت کار روزانه",
    "days_per_week": "days a week|روز در هفته",
    "season_start": "شروع فصل|آغاز فصل",
    "season_end": "پایان فصل",
    "machines_required": "دستگاه‌های لازم|تعداد دستگاه لازم",
    "bay_cost_per_hour": "هزینه ساعتی جایگاه",
    "downtime_cost_per_hour": "هزینه ساعتی توقف",
    "observed_from": "in service from|شروع ثبت|شروع مشاهده",
    "retired_on": "retired|retirement date|تاریخ اسقاط|تاریخ خروج",
    "purchase_price": "price|قیمت خرید|قیمت",
    "experience_years": "experience|years of experience|سابقه|سابقه کار",
    "trained": "آموزش‌دیده",
    "meter_hours": _METER,
    "meter_replaced": "replaced|new meter|تعویض ساعت‌شمار|ساعت‌شمار نو",
    "machines.machine": "code|id|کد",
    "operators.operator": "code|id|کد|کد پرسنلی",
    "fleets.fleet": "code|id|کد",
    "workshops.workshop": "code|id|کد",
    "readings.meter_hours": "reading|hours|operating hours",
    "at": "read|reading|قرائت|ثبت|",
    "from": "start|starts|day|از|شروع|روز|",
    "to": "until|end|ends|تا|پایان",
    "stopped_at": "stopped|stop|failure|failed|breakdown|down|stop start|downtime start|failure start|"
    "breakdown start|stoppage|stoppage start|out of service|malfunction start|خرابی|توقف|شروع توقف|شروع خرابی|"
    "وقوع خرابی|بروز خرابی|اعلام خرابی|ورود به تعمیرگاه|"
    "start|started|from|reported|event|occurred|opened|وقوع|شروع|ورود|اعلام||service|سرویس",
    "repair_started_at": "repair started|repair start|work started|work start|شروع تعمیر|آغاز تعمیر|شروع تعمیرات",
    "returned_at": "returned|return|back in service|returned to service|return to service|repair end|repair finished|"
    "repair completed|back to work|failure end|breakdown end|stoppage end|malfunction end|"
    "downtime end|stop end|repaired|restored|fixed|end|ended|finish|finished|completed|completion|closed|up|to|"
    "تحویل|بازگشت|پایان تعمیر|پایان تعمیرات|اتمام تعمیر|پایان توقف|رفع خرابی|رفع عیب|ترخیص|"
    "پایان خرابی|بازگشت به کار|خروج از تعمیرگاه|خروج|پایان|اتمام",
    "events.kind": "type|event type|event kind|stop type|work type|maintenance type|order type|job type|"
    "نوع|نوع رویداد|نوع توقف|نوع کار|نوع عملیات|نوع تعمیر",
    "severity": "شدت|شدت خرابی",
    "repair_hours": "repair time|repair duration|time to repair|ttr|repair hrs|hours to repair|"
    "مدت تعمیر|ساعت تعمیر|ساعات تعمیر|زمان تعمیر|مدت تعمیرات|مدت زمان تعمیر",
    "downtime_hours": "downtime h|downtime hrs|hours down|مدت توقف ساعت|ساعات توقف",
    "cost": "total cost|repair cost|costs|amount|هزینه|هزینه تعمیر|هزینه کل|مبلغ",
    "reference": "ref|ref no|reference no|reference number|work order|work order no|work order number|work order id|"
    "wo|wo no|wo number|order no|order number|job no|job number|ticket|"
    "شماره دستور کار|دستور کار|شماره سفارش|شماره درخواست|شماره برگه|مرجع|شماره مرجع",
    "note": "notes|description|comment|comments|remarks|remark|details|توضیحات|توضیح|شرح|شرح خرابی|یادداشت|ملاحظات",
    "plan": "service plan|برنامه سرویس",
    "intervals.hours": "time between failures|tbf|operating hours|زمان بین خرابی‌ها|ساعت کارکرد|ساعت",
    "failed": "failure|خرابی",
}
# These do not say whether 90 is minutes or hours.
_SPANS = ("downtime", "total downtime", "downtime duration", "stop duration", "مدت توقف", "مدت زمان توقف")
_CODE_FORMS = "{}|{} code|{} id|{} no|{} number|{} name|کد {}|شماره {}|نام {}"
_MOMENT_FORMS = (
    "{}|{} at|{} datetime|{} date and time|{} timestamp|{} date|{} on|date {}|date of {}|{} time|time {}|time of {}|"
    "{} at date|{} at time|تاریخ و ساعت {}|تاریخ و زمان {}|تاریخ {}|{} تاریخ|زمان {}|ساعت {}|{} ساعت"
)
_LABELS = {
    "failure": "failures|breakdown|fault|repair|corrective|corrective maintenance|cm|emergency|unplanned|unscheduled|"
    "خرابی|تعمیر|تعمیرات|اضطراری|اصلاحی|تعمیر اضطراری|تعمیرات اضطراری|تعمیر اصلاحی|تعمیرات اصلاحی|نقص فنی",
    "service": "services|servicing|preventive maintenance|preventive|preventative|pm|planned|scheduled|inspection|"
    "periodic service|oil change|سرویس|سرویس دوره‌ای|پیشگیرانه|نگهداری پیشگیرانه|بازدید|بازرسی|تعویض روغن",
    "overhaul": "rebuild|تعمیر اساسی|تعمیرات اساسی|اساسی|اورهال|بازسازی",
    "other": "other stop|waiting|standby|idle|سایر|دیگر|متفرقه|انتظار|توقف دیگر|سایر توقف‌ها",
    "minor": "minor repair|small|low|light|فرعی|تعمیر فرعی|جزئی|جزیی|سبک",
    "major": "major repair|large|high|severe|critical|اصلی|تعمیر اصلی|عمده|کلی|سنگین|شدید",
    "corrective": "cm|reactive|run to failure|اصلاحی|اضطراری",
    "preventive": "pm|preventative|پیشگیرانه",
    "number": "numeric|عدد|عددی",
    "category": "categorical|دسته|دسته‌ای",
    "gregorian": "میلادی",
    "jalali": "persian|shamsi|جلالی|شمسی",
}
_UNIT = re.compile(r"[(\[] ?(?:h|hrs?|hours|ساعت|usd|eur|irr|ریال|تومان|شمسی|میلادی) ?[)\]]$")


@lru_cache(maxsize=4096)
def name_key(text: str) -> str:
    """The form in which "Stopped at", "STOPPED_AT" and "stoppedAt:" are equal."""
    return "".join(filter(str.isalnum, fold(text))) or fold(text)


def table_named(name: str) -> Table | None:
    for table in TABLES.values():
        if name_key(name) in _keys(f"{table.name}|{_TABLES.get(table.name, '')}"):
            return table
    return None


def header_rank(header: str, table: Table, column: Column) -> int | None:
    """0 for the column's own name, more for less likely ones, and None if the header is not a name for it."""
    forms = _MOMENT_FORMS if column.is_moment else _CODE_FORMS if _holds_codes(column) else "{}"
    ranks = _header_ranks(table.name, column.name, forms)
    return ranks.get(name_key(header), ranks.get(name_key(_UNIT.sub("", fold(header)))))


def is_note(header: str) -> bool:
    return header_rank(header, TABLES["events"], TABLES["events"].columns["note"]) is not None


def is_downtime(header: str) -> bool:
    """“Downtime” is a length of time, although “Down time” may be a time of day."""
    return fold(header) in _SPANS


def choice_for(label: str, column: Column) -> str | None:
    key = name_key(label)
    for value, shown in column.field.choices:
        if key in _keys(f"{value}|{shown}|{_LABELS.get(value, '')}"):
            return str(value)
    return None


def _holds_codes(column: Column) -> bool:
    return column.name in ("machine", "operator", "subsystem", "workshop")


@cache
def _keys(names: str) -> frozenset[str]:
    return frozenset(map(name_key, names.split("|"))) - {""}


@cache
def _header_ranks(table: str, column: str, forms: str) -> dict[str, int]:
    """An empty name in a list stands for the bare forms: "date", "time" and the like."""
    names = "|".join(filter(None, (column, _HEADERS.get(column), _HEADERS.get(f"{table}.{column}"))))
    keys = (name_key(form.format(name)) for name in names.split("|") for form in forms.split("|"))
    return {key: rank for rank, key in enumerate(dict.fromkeys(filter(None, keys)))}
