"""KPI rows as CSV, and their shape for the schema."""

import csv
import io
from collections.abc import Iterator, Mapping
from dataclasses import is_dataclass
from typing import Any, get_args, get_origin, get_type_hints

from rest_framework.renderers import BaseRenderer

from maintenance.exchange.reading.cells import guard
from maintenance.refits.kpis import Kpis

_JSON_TYPES = {int: "integer", float: "number", str: "string", bool: "boolean"}
_TEXT = {"type": "string", "nullable": True}
_KEYS = {
    "hours_by_source": ("meter", "estimate", "calendar"),
    "repairs_by_basis": ("repair_hours", "workshop_hours", "downtime"),
}


def _schema(hint: Any, name: str = "") -> dict[str, Any]:
    if is_dataclass(hint):
        properties = {name: _schema(each, name) for name, each in get_type_hints(hint).items()}
        return {"type": "object", "properties": properties, "required": list(properties)}
    if get_origin(hint) is dict:
        return {
            "type": "object",
            "properties": dict.fromkeys(_KEYS[name], _schema(get_args(hint)[1])),
            "nullable": True,
        }
    if options := get_args(hint):
        return _schema(options[0]) | {"nullable": True}
    return {"type": _JSON_TYPES[hint]}


KPIS = _schema(Kpis)
KPIS["properties"] |= {"observed_from": _TEXT, "observed_to": _TEXT}
_LABELS = ("fleet", "machine", "model", "subsystem", "strategy", "operator", "month", "from", "to")
ROW = KPIS | {"properties": dict.fromkeys(_LABELS, _TEXT) | KPIS["properties"]}


class CsvRenderer(BaseRenderer):
    """Takes `by` and `results`. The columns depend on `by` alone, so an empty answer has its header too."""

    media_type = "text/csv"
    format = "csv"

    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Mapping[str, Any] | None = None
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
    for name, schema in KPIS["properties"].items():
        for part in schema.get("properties", [""]):
            yield name, part


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return guard(value) if isinstance(value, str) else value
