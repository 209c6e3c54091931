"""The options by number of bays and by month, the other levers, and the textbook queues."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from maintenance.localization.display import isolated
from maintenance.localization.templatetags.days import month
from maintenance.localization.templatetags.quantities import DASH, about, fixed, number, percent
from maintenance.reports.pieces import Table, money, term
from maintenance.reports.sections import Report
from maintenance.reports.sections.capacity.wording import rough_money

Column = tuple[str, str, Callable[[Any], str]]
_tenths = partial(fixed, places=1)


def options_table(capacity: Report, current: str = "") -> Table:
    """`current` labels the row of `current_bays`, where those are not today's."""
    options = capacity["options"]
    marks = ((_("recommended"), capacity["recommended_bays"]), (current or _("today"), capacity["current_bays"]))

    def heading(bays: int) -> str:
        badges = format_html_join(" ", '<span class="badge">{}</span>', ((text,) for text, at in marks if at == bays))
        return format_html('<span class="unbroken">{} {}</span>', number(bays), badges)

    columns: list[Column] = [
        ("repairs_per_shift", term("repairs_per_shift"), partial(number, significant=2)),
        *_outcome_columns(),
        ("cost_per_year", _("Cost a year"), whole_money),
    ]
    marked = [row for row, option in enumerate(options) if option["bays"] == capacity["recommended_bays"]]
    headings = [heading(option["bays"]) for option in options]
    return _table(_("Options by number of bays"), term("bay"), headings, options, columns, marked)


def months_table(capacity: Report) -> Table:
    months = capacity["months"]
    headings = [
        month(each["start"]) if each["working"] else _("%(month)s (idle)") % {"month": month(each["start"])}
        for each in months
    ]
    columns: list[Column] = [("bays", term("bay"), number), *_outcome_columns(), ("cost", _("Cost"), whole_money)]
    return _table(_("Bays month by month"), _("Month"), headings, months, columns)


def comparison_table(today: Report | None, tried: Report) -> Table:
    rows = {_("As it is"): today, _("With these changes"): tried}
    shown = {name: option for name, option in rows.items() if option}
    columns: list[Column] = [
        ("bays", term("bay"), number),
        *_outcome_columns(),
        ("cost_per_year", _("Cost a year"), whole_money),
    ]
    return _table(_("Before and after"), _("Case"), list(shown), list(shown.values()), columns)


def levers_table(capacity: Report) -> Table:
    levers = capacity["levers"]["rows"]
    columns: list[Column] = [
        ("machine_hours_saved", _("Machine-hours saved a year"), lambda hours: about(round(hours))),
        ("p_required_up", term("required_up"), partial(percent, places=1)),
        ("cost_saved", _("Cost saved a year"), rough_money),
    ]
    caption = _("Other levers, one at a time (bays: %(bays)s)") % {"bays": number(capacity["levers"]["bays"])}
    return _table(caption, _("What changes"), [_lever(each) for each in levers], levers, columns)


def best_lever(capacity: Report) -> str:
    best, *others = capacity["levers"]["rows"]
    if best["machine_hours_saved"] < 1:
        return _("None of these changes would save as much as one machine-hour a year.")
    sentence = _("%(lever)s buys the most: about %(hours)s machine-hours a year.") % _lever_words(best)
    if best["lever"] == "spare" and others and others[0]["machine_hours_saved"] >= 1:
        runner_up = _("That leaves out its price. %(lever)s comes next, with about %(hours)s.")
        return f"{sentence} {runner_up % _lever_words(others[0])}"
    return sentence


def _lever_words(lever: Report) -> dict[str, str]:
    return {"lever": _lever(lever), "hours": about(round(lever["machine_hours_saved"]))}


def textbook_table(capacity: Report) -> Table:
    rows = []
    for key in ("mm1", "mm1_pooled", "mmc", "finite_source"):
        queue = capacity["textbook"][key]
        if key in ("mm1_pooled", "mmc") and queue["bays"] == 1:  # With one bay, both are M/M/1 again.
            continue
        figures = [
            machines_down(queue["machines_down"]),
            _tenths(queue["mean_wait_hours"]),
            _tenths(queue["mean_downtime_hours"]),
        ]
        if not queue["stable"]:
            figures = [_("grows without end"), DASH, DASH]
        rows.append([term(key), number(queue["bays"]), percent(queue["utilisation"]), *figures])
    headers = [_("Formula"), term("bay"), _("Load on the bays"), term("machines_down"), term("bay_wait")]
    return Table(_("Textbook figures"), [*headers, _("Downtime (working hours)")], rows)


def _outcome_columns() -> list[Column]:
    return [
        ("machines_down", term("machines_down"), machines_down),
        ("mean_wait_hours", term("bay_wait"), _tenths),
        ("mean_downtime_hours", term("downtime", _("Downtime (clock hours)")), _tenths),
        ("p_required_up", term("required_up"), partial(percent, places=1)),
        ("bay_use", term("bay_use"), percent),
    ]


def _table(
    caption: str,
    first: str,
    headings: Sequence[str],
    rows: Sequence[Report],
    columns: Sequence[Column],
    marked: Sequence[int] = (),
) -> Table:
    """A column that is unknown in every row is left out."""
    columns = [column for column in columns if any(row[column[0]] is not None for row in rows)]
    cells = [[DASH if row[key] is None else show(row[key]) for key, _header, show in columns] for row in rows]
    headed = [[heading, *each] for heading, each in zip(headings, cells, strict=True)]
    return Table(caption, [first, *(header for _key, header, _show in columns)], headed, marked)


def machines_down(mean: float | None) -> str:
    """Machines that fail are down for some of the time, however little."""
    return isolated("<0.01") if mean and mean < 0.005 else fixed(mean)


def whole_money(amount: float) -> str:
    """Simulated costs are not exact to the last digit."""
    return money(float(f"{amount:.4g}"))


def _lever(lever: Report) -> str:
    return {
        "bay": _("One more bay"),
        "hours": _("Opening %(amount)s h longer each day"),
        "days": _("Opening one more day a week"),
        "spare": _("A spare machine"),
        "faster": _("Cutting repair time by %(share)s"),
    }[lever["lever"]] % {"amount": number(lever["amount"]), "share": percent(lever["amount"])}
