"""Whether a name, header or label is one of those that the tables declare, however it is written."""

import re
from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial
from itertools import chain

from django.conf import settings
from django.db import models
from django.utils import translation
from django.utils.translation import gettext as _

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
# Files that were headed after the pages of an earlier version have their Persian names.
_FORMERLY = {
    "آغاز توقف": "زمان توقف دستگاه",
    "زمان بازگشت به کار": "زمان تحویل",
    "به کار برگشته، ولی زمانش معلوم نیست": "تحویل شده، ولی زمانش نامعلوم است",
    "قیمت خرید": "بهای خرید",
    "هزینهٔ سالانهٔ دستگاه ذخیره": "هزینهٔ سالانهٔ دستگاه یدک",
    "معطلی‌ها": "تعلیق‌ها",
    "اولین روز": "نخستین روز",
    "شمسی": "جلالی (شمسی)",
}
_CODE_FORMS = "{}|{} code|{} id|{} no|{} number|{} name|کد {}|شماره {}|نام {}"
_MOMENT_FORMS = (
    "{}|{} at|{} datetime|{} date and time|{} timestamp|{} date|{} on|date {}|date of {}|{} time|time {}|time of {}|"
    "{} at date|{} at time|تاریخ و ساعت {}|تاریخ و زمان {}|تاریخ {}|{} تاریخ|زمان {}|ساعت {}|{} ساعت"
)
_UNIT = re.compile(r"[(\[] ?(?:h|hrs?|hours|ساعت|usd|eur|irr|ریال|تومان|شمسی|میلادی) ?[)\]]$")
_PERSIAN_WORDS = re.compile(r"[\u0600-\u06ff][\u0600-\u06ff ]*")
_NOT_HOURS = re.compile(r"\b(?:min|mins|minutes?|days?|دقیقه|روز)\b")


@lru_cache(maxsize=4096)
def name_key(text: str) -> str:
    """The form in which "Stopped at", "STOPPED_AT" and "stoppedAt:" are equal."""
    return "".join(filter(str.isalnum, fold(text))) or fold(text)


def table_named(name: str, *, shown_too: bool = True) -> Table | None:
    """By a name that it declares, or else by the one that pages show."""
    key = name_key(name)
    declared = (table for table in TABLES.values() if key in _keys(f"{table.name}|{table.other_names}"))
    shown = (table for table in TABLES.values() if shown_too and key in _keys(_shown_name(table)))
    return next(chain(declared, shown), None)


def other_headers(column: Column) -> str:
    return "|".join(filter(None, (_CALLED.get(column.name), _COMMON.get(column.name), column.headers)))


def header_rank(header: str, column: Column) -> int | None:
    """0 for the column's own name, more for less likely ones, and None if the header is not a name for it."""
    # "Fleet no." is the number of a machine in its fleet.
    holds_codes = column.name in _CALLED and column.name != "fleet"
    forms = _MOMENT_FORMS if column.is_moment else _CODE_FORMS if holds_codes else "{}"
    ranks = _header_ranks("|".join(filter(None, (column.name, other_headers(column)))), forms, column.field)
    return next((ranks[key] for key in _header_keys(header) if key in ranks), None)


def is_note(header: str) -> bool:
    return header_rank(header, TABLES["events"].columns["note"]) is not None


def is_downtime(header: str) -> bool:
    """“Downtime” is a length of time, although “Down time” may be a time of day."""
    return fold(header) in _SPANS


def choice_for(label: str, column: Column) -> str | None:
    key = name_key(label)
    for value, shown in _shown_choices(column.field):
        if key in _keys(f"{value}|{shown}|{column.labels.get(value, '')}"):
            return value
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
def _header_ranks(names: str, forms: str, field: models.Field) -> dict[str, int]:
    """An empty name in a list stands for the bare forms: "date", "time" and the like."""
    shown = _in_every_language(lambda: field.verbose_name or "").split("|")
    if isinstance(field, models.DateTimeField):
        shown += _in_every_language(lambda: _("%(field)s: time of day") % {"field": field.verbose_name}).split("|")
    keys = map(name_key, [*(form.format(name) for name in names.split("|") for form in forms.split("|")), *shown])
    return {key: rank for rank, key in enumerate(dict.fromkeys(filter(None, keys)))}


@lru_cache(maxsize=32768)
def _header_keys(header: str) -> tuple[str, ...]:
    """As it is, without its unit, and in each language if it is written in two."""
    names = [header, bare := _UNIT.sub("", fold(header))]
    if not _NOT_HOURS.search(bare) and (persian := _PERSIAN_WORDS.findall(bare)):
        latin = _PERSIAN_WORDS.sub("", bare)
        names += [latin, "".join(persian)] if len(persian) == 1 and sum(map(str.isalpha, latin)) > 2 else []
    return tuple(map(name_key, names))


@cache
def _shown_name(table: Table) -> str:
    return _in_every_language(lambda: table.model._meta.verbose_name_plural)


@cache
def _shown_choices(field: models.Field) -> list[tuple[str, str]]:
    return [(str(value), _in_every_language(partial(str, shown))) for value, shown in field.flatchoices]


def _in_every_language(label: Callable[[], object]) -> str:
    found = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            found.append(str(label()))
    name, colon, rest = found[-1].partition(":")
    if name in _FORMERLY:
        found.append(_FORMERLY[name] + colon + rest)
    return "|".join(found)
