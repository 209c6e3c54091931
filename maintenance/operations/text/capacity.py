from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from maintenance.localization.templatetags.quantities import fixed, hours, number, percent
from maintenance.operations.text.layout import paragraph, table
from maintenance.reports.sections.capacity.wording import remedies

TITLE = gettext_lazy("Options by number of bays")


def lines(capacity: Mapping[str, Any]) -> list[str]:
    options = capacity["options"]
    columns: list[tuple[str, str, Any]] = [
        (_("Bays"), "bays", number),
        (_("Machines down"), "machines_down", fixed),
        (_("Mean downtime"), "mean_downtime_hours", hours),
        (_("Mean wait"), "mean_wait_hours", lambda wait: hours(wait and round(wait, 2))),
        (_("Enough machines up"), "p_required_up", lambda share: percent(share, 1)),
        (_("Cost a year"), "cost_per_year", number),
    ]
    known = [(title, key, show) for title, key, show in columns if any(option[key] is not None for option in options)]
    header = [*(title for title, _key, _show in known), ""]
    rows = [[*(show(option[key]) for _title, key, show in known), _mark(option, capacity)] for option in options]
    return table([header, *rows]) + paragraph(" ".join(remedies(capacity)))


def _mark(option: Mapping[str, Any], capacity: Mapping[str, Any]) -> str:
    marks = {"current_bays": _("today"), "recommended_bays": _("recommended")}
    return ", ".join(mark for key, mark in marks.items() if capacity[key] == option["bays"])
