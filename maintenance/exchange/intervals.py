"""The table of times between failures, which has no dates and is analysed without being stored."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC
from pathlib import Path
from typing import TypeVar

from django.utils.translation import gettext as _

from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, Problem
from maintenance.exchange.rows import Rows
from maintenance.exchange.sources import check_columns, open_sources
from maintenance.exchange.tables import INTERVALS
from maintenance.localization.text import tidy, unspaced

_Other = TypeVar("_Other")


@dataclass(frozen=True)
class Intervals:
    """Parallel lists in the file's order. A covariate holds floats or texts, and None where its cell is blank."""

    machines: list[str]
    hours: list[float]
    failed: list[bool]
    covariates: dict[str, list[float | str | None]]
    notes: list[str]


def read_intervals(path: Path | str, options: Options) -> Intervals:
    """Raises ImportRefused. An interval of no length is kept: it is a second failure at the same hour."""
    sources = open_sources(path, options, INTERVALS)
    check_columns(sources, options)
    source, *others = sources.found
    if others:
        raise ImportRefused(Problem(_("Keep the intervals on one sheet."), others[0].sheet.source))
    rows = Rows(source, options, UTC)
    hours = rows.values["hours"]
    if not hours:
        raise ImportRefused(Problem(_("There are no rows under the header."), source.sheet.source))
    for index, length in enumerate(hours):
        if length is not None and length < 0:
            rows.refuse(index, rows.header("hours"), _("Hours cannot be negative."))
    covariates = {name: _one_spelling(rows.covariate(name)) for name in source.covariates}
    if rows.problems:
        raise ImportRefused(*rows.problems)
    return Intervals(
        machines=_one_spelling(rows.values["machine"]),
        hours=hours,
        failed=[rows.get("failed", index) is not False for index in range(len(hours))],
        covariates={name: values for name, values in covariates.items() if values.count(None) < len(values)},
        notes=sources.notes,
    )


def _one_spelling(values: Sequence[_Other | str]) -> list[_Other | str]:
    first: dict[str, str] = {}
    return [first.setdefault(unspaced(value), tidy(value)) if isinstance(value, str) else value for value in values]
