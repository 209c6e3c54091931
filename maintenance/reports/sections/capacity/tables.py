"""The options by number of bays, and the textbook queues beside them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from maintenance.localization.templatetags.quantities import DASH, fixed, number, percent
from maintenance.reports.pieces import Table, money, term
from maintenance.reports.sections import Report

Column = tuple[str, str, Callable[[Any], str]]


def options_table(capacity: Report) -> Table:
    options = capacity["options"]
    columns: list[Column] = [
        *_queue_columns(),
        ("p_required_up", term("required_up"), partial(percent, places=1)),
        ("cost_per_year", _("Cost a year"), money),
    ]
    columns = [column for column in columns if any(option[column[0]] is not None for option in options)]
    return Table(
        _("Options by number of bays"),
        [term("bay"), *(header for _key, header, _show in columns)],
        [
            [_bays(option["bays"], capacity), *(show(option[key]) for key, _header, show in columns)]
            for option in options
        ],
        marked=[row for row, option in enumerate(options) if option["bays"] == capacity["recommended_bays"]],
    )


def textbook_table(capacity: Report) -> Table:
    columns = _queue_columns()
    rows = []
    for key, name in (("mm1", "M/M/1"), ("mmc", "M/M/c")):
        queue = capacity["textbook"][key]
        figures = [show(queue[figure]) for figure, _header, show in columns]
        if not queue["stable"]:
            figures = [_("grows without end"), DASH, DASH]
        rows.append([name, number(queue["bays"]), percent(queue["utilisation"]), *figures])
    headers = [_("Formula"), term("bay"), _("Load on the bays"), *(header for _key, header, _show in columns)]
    return Table(_("Textbook figures"), headers, rows)


def _queue_columns() -> list[Column]:
    return [
        ("machines_down", term("machines_down"), fixed),
        ("mean_wait_hours", _("Wait for a bay (h)"), partial(fixed, places=1)),
        ("mean_downtime_hours", term("downtime", _("Downtime (h)")), partial(fixed, places=1)),
    ]


def _bays(bays: int, capacity: Report) -> str:
    marks = ((_("recommended"), capacity["recommended_bays"]), (_("today"), capacity["current_bays"]))
    badges = format_html_join(" ", '<span class="badge">{}</span>', ((text,) for text, at in marks if at == bays))
    return format_html("{} {}", number(bays), badges)
