"""KPIs in rows, as JSON and as CSV."""

import csv
import io
from collections.abc import Iterator, Mapping
from typing import Annotated, get_args

from pydantic import Field
from rest_framework.renderers import BaseRenderer

from maintenance.exchange.reading import guard
from maintenance.refits.kpi_types import Kpis
from maintenance.refits.types import Json, Result, optional


class KpiRow(Kpis):
    """It has the labels that were asked for, in which null stands for "not recorded"."""

    fleet: str
    machine: str | None = optional()
    model: str | None = optional()
    subsystem: str | None = optional()
    strategy: str | None = optional()
    operator: str | None = optional()
    month: str | None = optional("In the company's calendar, with its Gregorian days in `from` and `to`.")
    first_day: Annotated[str | None, Field(alias="from")] = optional()
    to: str | None = optional()


class KpiRows(Result):
    by: list[str]
    results: list[KpiRow]


class CsvRenderer(BaseRenderer):
    """Takes `by` and `results`. The columns depend on `by` alone, so an empty answer has its header too."""

    media_type = "text/csv"
    format = "csv"

    def render(
        self, data: Json, accepted_media_type: str | None = None, renderer_context: Mapping[str, object] | None = None
    ) -> bytes:
        labels = [name for group in data["by"] for name in ((group, "from", "to") if group == "month" else (group,))]
        columns = [*((label, "") for label in dict.fromkeys(["fleet", *labels])), *_columns()]
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(f"{name}.{part}" if part else name for name, part in columns)
        for row in data["results"]:
            writer.writerow(_cell((row[name] or {}).get(part) if part else row[name]) for name, part in columns)
        # Without the byte-order mark Excel misreads Persian.
        return text.getvalue().encode("utf-8-sig")


def _columns() -> Iterator[tuple[str, str]]:
    for name, declared in Kpis.model_fields.items():
        kind = next(iter(get_args(declared.annotation)), declared.annotation)
        for each in getattr(kind, "model_fields", [""]):
            yield name, each


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return guard(value) if isinstance(value, str) else value
