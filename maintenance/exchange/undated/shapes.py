"""The four shapes, their fields, and the headers by which those are known."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.db import models
from django.utils.translation import gettext_lazy as _

from maintenance.exchange.tables import TABLES
from maintenance.records.declaration import Column, Table
from maintenance.records.undated import Shape

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

# Headers that say what their times are.
BETWEEN = (
    "tbf|tbfs|time between failures|time between failure|hours between failures|gap|gaps|gap time|interval|intervals|"
    "interarrival|interarrival time|interfailure time|uptime|زمان بین خرابی‌ها|زمان بین خرابی|فاصله خرابی|فاصله خرابی‌ها"
)
# Headers that may stand over times between failures, ages or repair times alike.
ANY_TIME = (
    "hours|operating hours|operating time|hours worked|working hours|hours run|running hours|run time|time|times|t|"
    "failure time|failure times|time to failure|ttf|time to event|life|lifetime|"
    "survival|survival time|state end time|"
    "duration|hour|hrs|minutes|days|weeks|"
    "months|cycles|km|kilometers|kilometres|miles|distance|mileage|odometer|"
    "ساعت کارکرد|ساعات کارکرد|کارکرد|ساعت کار|ساعت|زمان|زمان خرابی|زمان تا خرابی|مدت|دقیقه|روز|کیلومتر"
)
_A_PERIOD = (
    "hours this year|hours last year|annual hours|yearly hours|hours per year|hours a year|season hours|annual use"
)
_AGES = (
    "age_hours|age at failure|failure age|hours at failure|total hours|total operating hours|lifetime hours|ctbf|cttf|"
    "running total|عمر دستگاه|عمر|سن دستگاه|کل ساعت کارکرد|age|machine age|سن"
)
# What a machine may be called where no other column names one. A row number has some of these names too.
MAYBE_MACHINE = (
    "id|code|no|number|name|serial|serial no|system|system id|engine|aircraft|plane|bus|pump|lhd|item|کد|شماره|نام"
)
# Beside a machine these are likelier a condition, such as its load or its repairs so far, than a count of rows.
MAYBE_COUNT = "n|quantity|qty|jobs|repairs|number of repairs|number of jobs|تعداد تعمیر"
CENSORED = "censored|is censored|right censored|suspended|suspension|سانسورشده"
# In some programs 1 under these means censored, and in others that the failure was seen.
EITHER_WAY = "cens|censor|censoring|censoring indicator|censor code|سانسور"


def _number(label: "StrOrPromise") -> models.Field:
    return models.FloatField(label, blank=True)


def _text(label: "StrOrPromise") -> models.Field:
    return models.CharField(label, blank=True)


def _as_in(table: str, name: str, more: str = "") -> Column:
    """With the headers and the label that it has in a dated table. Its cells are read as text."""
    column = TABLES[table].columns[name]
    field = (_number if column.is_number else _text)(column.field.verbose_name)
    return Column(name, "|".join(filter(None, (column.headers, more))), field=field)


# In the order in which they claim a column.
FIELDS = {
    column.name: column
    for column in (
        _as_in("events", "repair_hours", "repair times|mean repair time|mean repair hours|mttr|active repair time"),
        Column("hours", f"{BETWEEN}|{_A_PERIOD}|{ANY_TIME}", field=_number(_("hours"))),
        Column("meter_hours", _AGES, field=_number(_("age in hours"))),
        Column(
            "failures",
            "number of failures|no of failures|failure count|failures this year|failures per year|annual failures|"
            "breakdowns|number of breakdowns|تعداد خرابی|تعداد خرابی‌ها|تعداد خرابی سالانه|خرابی‌ها",
            field=models.IntegerField(_("number of failures"), blank=True),
        ),
        Column(
            "failed",
            f"failure|fail|{CENSORED}|status|event|state|delta|outcome|event status|failure status|failure indicator|"
            f"f/s|f or s|خرابی|وضعیت خرابی|وضعیت|رویداد|{EITHER_WAY}",
            field=_text(_("failure or not")),
        ),
        Column("machine", field=_text(_("machine"))),
        Column(
            "count",
            "frequency|freq|n|quantity|qty|number in state|number of units|number of repairs|number of jobs|jobs|"
            "repairs|تعداد|فراوانی|تکرار|دفعات|تعداد تعمیر|تعداد دفعات",
            field=models.IntegerField(_("how many such rows"), blank=True),
        ),
        _as_in("events", "kind"),
        _as_in("events", "subsystem"),
        _as_in("events", "severity"),
        _as_in("machines", "model", "tractor model|truck model|machine type|مدل تراکتور|نوع تراکتور|نوع دستگاه"),
        _as_in(
            "machines", "strategy", "maintenance|policy|maintenance policy|استراتژی نگهداری|راهبرد نگهداری|نوع نگهداری"
        ),
        _as_in("events", "cost"),
    )
}
TIMES = ("hours", "meter_hours", "repair_hours")
# Finds the row of headers. A data row could pass for one by a word such as “failure”, so it has few fields.
ANY_SHAPE = Table("table", [FIELDS[name] for name in (*TIMES, "machine")], open_ended=True)


@dataclass(frozen=True)
class Layout:
    label: "StrOrPromise"
    required: tuple[str, ...]
    optional: tuple[str, ...]


_OF_A_FAILURE = (
    "machine",
    "failed",
    "count",
    "kind",
    "subsystem",
    "severity",
    "model",
    "strategy",
    "repair_hours",
    "cost",
)
SHAPES: dict[Shape, Layout] = {
    "intervals": Layout(_("times between failures"), ("hours",), _OF_A_FAILURE),
    "ages": Layout(_("ages at failure"), ("meter_hours",), _OF_A_FAILURE),
    "survey": Layout(
        _("a survey of machines"), ("hours", "failures"), ("machine", "meter_hours", "strategy", "model", "cost")
    ),
    "repairs": Layout(
        _("repair times"), ("repair_hours",), ("count", "kind", "model", "subsystem", "severity", "machine", "cost")
    ),
}


def field_name(name: str, shape: Shape) -> str:
    """A survey calls the age `age_hours`."""
    return "age_hours" if (name, shape) == ("meter_hours", "survey") else name
