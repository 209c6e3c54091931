"""The options by number of bays and by month, the other levers, and the textbook queues."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from maintenance.analyses.capacity.result import (
    Lever,
    LeverRows,
    MonthOption,
    Outcome,
    Staffing,
    Textbook,
    TextbookQueue,
    WorkshopCapacity,
    YearOption,
)
from maintenance.analyses.capacity.words.advice import in_ten
from maintenance.analyses.capacity.words.levers import break_even, lever_name, rough_money
from maintenance.localization.display import isolated
from maintenance.localization.templatetags.days import month
from maintenance.localization.templatetags.quantities import DASH, about, fixed, number, percent
from maintenance.refits.types import Number
from maintenance.reports.components import Link, Table, money, term

_tenths = partial(fixed, places=1)


_Row = TypeVar("_Row")


Column = tuple[str, Callable[[_Row], Number], Callable[[float], str]]


def options_table(capacity: Staffing, current: str = "") -> Table:
    """It holds every figure of the headline. `current` labels the row of `current_bays`, if those are not today's."""
    options, monthly = capacity.options, capacity.month_by_month
    best = _("best all year") if monthly else _("best estimate") if capacity.unseen_bays else _("recommended")
    marks = ((best, capacity.recommended_bays), (current or _("today"), capacity.current_bays))

    def heading(name: str, badges: Iterable[str]) -> str:
        shown = format_html_join(" ", '<span class="badge">{}</span>', ((text,) for text in badges))
        return format_html('<span class="unbroken">{} {}</span>' if name.isdecimal() else "{} {}", name, shown)

    rows = [(heading(number(each.bays), (text for text, at in marks if at == each.bays)), each) for each in options]
    marked = [row for row, option in enumerate(options) if option.bays == capacity.recommended_bays]
    if monthly:
        span = {"fewest": number(min(each.bays for each in capacity.months)), "most": number(monthly.bays)}
        name = _("%(fewest)s to %(most)s, by month") % span
        rows, marked = [*rows, (heading(name, [_("recommended")]), monthly)], [len(rows)]
    columns: list[Column[YearOption]] = [
        (term("repairs_per_shift"), lambda row: row.repairs_per_shift, partial(number, significant=2)),
        *_outcome_columns(),
        (_("Cost a year"), lambda row: row.cost_per_year, whole_money),
        *([] if current else _saving_columns(options[0].cost_per_year is not None)),
        (term("best_in"), lambda row: row.best_share, in_ten),
    ]
    return _table(_("Options by number of bays"), term("bay"), rows, columns, marked)


def _saving_columns(costed: bool) -> list[Column[YearOption]]:
    return [
        (term("hours_saved"), lambda row: row.saving.machine_hours if row.saving else None, _about),
        (_("Cost saved a year"), lambda row: row.saving.cost if row.saving else None, _about)
        if costed
        else (_("Bay-hours freed"), lambda row: row.saving.bay_hours if row.saving else None, _about),
    ]


def _about(hours: float) -> str:
    return about(round(hours))


def months_table(capacity: Staffing) -> Table:
    rows = [
        (month(each.start) if each.working else _("%(month)s (idle)") % {"month": month(each.start)}, each)
        for each in capacity.months
    ]
    columns: list[Column[MonthOption]] = [
        (term("bay"), lambda row: row.bays, number),
        *_outcome_columns(),
        (_("Cost"), lambda row: row.cost, whole_money),
    ]
    return _table(_("Bays month by month"), _("Month"), rows, columns)


def comparison_table(today: YearOption | None, tried: YearOption | None) -> Table:
    rows = [(name, option) for name, option in ((_("As it is"), today), (_("With these changes"), tried)) if option]
    columns: list[Column[YearOption]] = [
        (term("bay"), lambda row: row.bays, number),
        *_outcome_columns(),
        (_("Cost a year"), lambda row: row.cost_per_year, whole_money),
    ]
    return _table(_("Before and after"), _("Case"), rows, columns)


def fleets_table(plan: WorkshopCapacity) -> Table:
    rows = [
        (Link(each.fleet, reverse("reports:capacity:tab", args=[each.fleet])), each.recommended)
        for each in plan.fleets
        if each.recommended
    ]
    caption = _("Each fleet, with the recommended bays (%(bays)s)") % {"bays": number(plan.recommended_bays)}
    return _table(caption, _("Fleet"), rows, _outcome_columns()[:-1])


def levers_table(levers: LeverRows) -> Table:
    columns: list[Column[Lever]] = [
        (_("Machine-hours saved a year"), lambda row: row.machine_hours_saved, _about),
        (term("required_up"), lambda row: row.p_required_up, partial(percent, places=1)),
        (_("Downtime cost saved"), lambda row: row.downtime_cost_saved, rough_money),
        (_("Price a year"), lambda row: row.price_a_year, rough_money),
        (_("Net saving"), lambda row: row.net_saving, rough_money),
    ]
    caption = _("Other levers, one at a time (bays: %(bays)s)") % {"bays": number(levers.bays)}
    table = _table(caption, _("What changes"), [(lever_name(each, levers), each) for each in levers.rows], columns)
    if all(each.break_even_price is None for each in levers.rows):
        return table
    prices = [DASH if each.break_even_price is None else break_even(each) for each in levers.rows]
    rows = [[*row, price] for row, price in zip(table.rows, prices, strict=True)]
    return replace(table, headers=[*table.headers, _("Pays below a price of")], rows=rows)


def textbook_table(textbook: Textbook) -> Table:
    rows = []
    for key, queue in ((key, queue) for key, queue in textbook if isinstance(queue, TextbookQueue)):
        if key in ("mm1_pooled", "mmc") and queue.bays == 1:  # With one bay, both are M/M/1 again.
            continue
        figures = [
            machines_down(queue.machines_down),
            _tenths(queue.mean_wait_hours),
            _tenths(queue.mean_downtime_hours),
        ]
        if not queue.stable:
            figures = [_("grows without end"), DASH, DASH]
        rows.append([term(key), number(queue.bays), percent(queue.utilisation), *figures])
    headers = [_("Formula"), term("bay"), _("Load on the bays"), term("machines_down"), term("bay_wait")]
    return Table(_("Textbook figures"), [*headers, _("Downtime (working hours)")], rows)


def _outcome_columns() -> list[Column[Outcome]]:
    return [
        (term("machines_down"), lambda row: row.machines_down, machines_down),
        (term("bay_wait"), lambda row: row.mean_wait_hours, _tenths),
        (term("downtime", _("Downtime (clock hours)")), lambda row: row.mean_downtime_hours, _tenths),
        (term("required_up"), lambda row: row.p_required_up, partial(percent, places=1)),
        (term("bay_use"), lambda row: row.bay_use, percent),
    ]


def _table(
    caption: str,
    first: str,
    rows: Sequence[tuple[str | Link, _Row]],
    columns: Sequence[Column[_Row]],
    marked: Sequence[int] = (),
) -> Table:
    """A column that is unknown in every row is left out."""
    columns = [column for column in columns if any(column[1](row) is not None for _heading, row in rows)]
    cells = [
        [heading, *(DASH if (known := value(row)) is None else show(known) for _header, value, show in columns)]
        for heading, row in rows
    ]
    return Table(caption, [first, *(header for header, _value, _show in columns)], cells, marked)


def machines_down(mean: float | None) -> str:
    """Machines that fail are down for some of the time, however little."""
    return isolated("<0.01") if mean and mean < 0.005 else fixed(mean)


def whole_money(amount: Number) -> str:
    """Simulated costs are not exact to the last digit."""
    return money(amount and float(f"{amount:.4g}"))
