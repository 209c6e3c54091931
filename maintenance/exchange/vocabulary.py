"""Whether a name, header or label is one of those that the tables declare, however it is written."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache

from maintenance.exchange.reading.cells import Cell, as_text
from maintenance.exchange.tables import TABLES
from maintenance.localization.text import fold
from maintenance.records.declaration import Column, Table

# Other headers for a column of this name in any table. The likelier comes first.
_COMMON = {
    "name": "full name|نام|نام و نام خانوادگی",
    "day_start": "شروع روز|ساعت شروع",
    "hours_per_day": "hours a day|ساعت در روز|ساعت کار روزانه",
    "days_per_week": "days a week|روز در هفته",
    "meter_hours": "meter|hour meter|meter reading|hour meter reading|engine hours|machine hours|smu|smr|hmr|"
    "ساعت کارکرد|ساعت‌شمار|کارکرد|ساعت کار|کنتور",
    "from": "start|starts|day|از|شروع|روز|",
    "to": "until|end|ends|تا|پایان",
    "cost": "total cost|repair cost|costs|amount|هزینه|هزینه تعمیر|هزینه کل|مبلغ",
    "reference": "ref|ref no|reference no|reference number|work order|work order no|work order number|"
    "work order id|wo|wo no|wo number|order no|order number|job no|job number|ticket|شماره دستور کار|"
    "دستور کار|شماره سفارش|شماره درخواست|شماره برگه|مرجع|شماره مرجع",
    "note": "notes|description|comment|comments|remarks|remark|details|توضیحات|توضیح|شرح|شرح خرابی|یادداشت|ملاحظات",
}
# And for one that holds codes, such as `machine`.
_CALLED = {table.model._meta.model_name: table.called for table in TABLES.values() if table.called}
# These do not say whether 90 is minutes or hours.
_SPANS = ("downtime", "total downtime", "downtime duration", "stop duration", "مدت توقف", "مدت زمان توقف")
_CODE_FORMS = "{}|{} code|{} id|{} no|{} number|{} name|کد {}|شماره {}|نام {}"
_MOMENT_FORMS = (
    "{}|{} at|{} datetime|{} date and time|{} timestamp|{} date|{} on|date {}|date of {}|{} time|time {}|time of {}|"
    "{} at date|{} at time|تاریخ و ساعت {}|تاریخ و زمان {}|تاریخ {}|{} تاریخ|زمان {}|ساعت {}|{} ساعت"
)
_UNIT = re.compile(r"[(\[] ?(?:h|hrs?|hours|ساعت|usd|eur|irr|ریال|تومان|شمسی|میلادی) ?[)\]]$")


@lru_cache(maxsize=4096)
def name_key(text: str) -> str:
    """The form in which "Stopped at", "STOPPED_AT" and "stoppedAt:" are equal."""
    return "".join(filter(str.isalnum, fold(text))) or fold(text)


def table_named(name: str) -> Table | None:
    for table in TABLES.values():
        if name_key(name) in _keys(f"{table.name}|{table.other_names}"):
            return table
    return None


def other_headers(column: Column) -> str:
    return "|".join(filter(None, (_CALLED.get(column.name), _COMMON.get(column.name), column.headers)))


def header_rank(header: str, column: Column) -> int | None:
    """0 for the column's own name, more for less likely ones, and None if the header is not a name for it."""
    # "Fleet no." is the number of a machine in its fleet.
    holds_codes = column.name in _CALLED and column.name != "fleet"
    forms = _MOMENT_FORMS if column.is_moment else _CODE_FORMS if holds_codes else "{}"
    ranks = _header_ranks("|".join(filter(None, (column.name, other_headers(column)))), forms)
    return ranks.get(name_key(header), ranks.get(name_key(_UNIT.sub("", fold(header)))))


def is_note(header: str) -> bool:
    return header_rank(header, TABLES["events"].columns["note"]) is not None


def is_downtime(header: str) -> bool:
    """“Downtime” is a length of time, although “Down time” may be a time of day."""
    return fold(header) in _SPANS


def choice_for(label: str, column: Column) -> str | None:
    key = name_key(label)
    for value, shown in column.field.flatchoices:
        if key in _keys(f"{value}|{shown}|{column.labels.get(value, '')}"):
            return str(value)
    return None


def unlabelled(cells: Sequence[Cell], column: Column) -> Sequence[Cell]:
    """For a column of numbers or flags: its cells, with each of the column's labels replaced by what it stands for."""
    if not column.labels:
        return cells
    values = {key: value for value, names in column.labels.items() for key in _keys(names)}
    return [values.get(name_key(as_text(cell)), cell) for cell in cells]


@cache
def _keys(names: str) -> frozenset[str]:
    return frozenset(map(name_key, names.split("|"))) - {""}


@cache
def _header_ranks(names: str, forms: str) -> dict[str, int]:
    """An empty name in a list stands for the bare forms: "date", "time" and the like."""
    keys = (name_key(form.format(name)) for name in names.split("|") for form in forms.split("|"))
    return {key: rank for rank, key in enumerate(dict.fromkeys(filter(None, keys)))}
