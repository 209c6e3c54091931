"""What the review page shows of the files: their columns, their labels, and their first rows as they will be read."""

from collections import Counter
from collections.abc import Collection
from datetime import date, datetime, time
from decimal import Decimal

from django.utils.translation import gettext as _

from maintenance.exchange.guessing import suggest_columns
from maintenance.exchange.importing import kinds
from maintenance.exchange.mapping import layout_key, sample
from maintenance.exchange.reading import columns
from maintenance.exchange.reading.cells import as_text
from maintenance.exchange.rows import Rows
from maintenance.exchange.sources import Source, Sources
from maintenance.exchange.tables import PROBLEM_HEADER, TABLES
from maintenance.exchange.uploads.findings import Column, Label, Layout, Preview
from maintenance.exchange.uploads.names import field_labels
from maintenance.exchange.vocabulary import choice_for
from maintenance.localization.display import clock_text, day_text, local_digits, moment_text, number_text
from maintenance.localization.numbers import excerpt
from maintenance.localization.text import unspaced
from maintenance.records.models import Event

_ROWS = 8
_EXAMPLES = 3
_MOST_COLUMNS = 200
_MOST_LABELS = 200
_LONGEST_CELL = 80


def layouts(sources: Sources) -> list[Layout]:
    """Sheets with one table and the same headers share a mapping."""
    found: dict[str, Layout] = {}
    for source in sources.found:
        key = layout_key(source.sheet.headers, source.table)
        if key not in found:
            found[key] = {"key": key, "table": source.table.name, "files": [], "columns": _columns(source)}
        found[key]["files"].append(source.sheet.source)
    return list(found.values())


def _columns(source: Source) -> list[Column]:
    suggested = suggest_columns(source.sheet, source.table, source.positions)
    fields = {position: name for name, position in (source.positions | suggested).items()}
    described: list[Column] = [
        {
            "header": header,
            "field": fields.get(position, ""),
            "suggested": position in suggested.values(),
            "covariate": position in source.covariates.values(),
            "examples": list(dict.fromkeys(excerpt(as_text(cell)) for cell in sample(cells)))[:_EXAMPLES],
        }
        for position, (header, cells) in enumerate(zip(source.sheet.headers, source.sheet.columns, strict=True))
        if header != PROBLEM_HEADER
    ]
    return [column for position, column in enumerate(described) if position < _MOST_COLUMNS or column["field"]]


def labels(sources: Sources) -> list[Label]:
    """The commonest labels of the kind column, else of the subsystem column, with what each means unless told."""
    logs = sources.of("events")
    name = "kind" if any("kind" in source.positions for source in logs) else "subsystem"
    counts: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for source in logs:
        for label, count in Counter(
            columns.texts(source.cells(name)).values if name in source.positions else ()
        ).items():
            if label.strip("-–—"):
                counts[spellings.setdefault(unspaced(label), label)] += count
    kind = TABLES["events"].columns["kind"]
    return [
        {"label": label, "rows": count, "usual": choice_for(label, kind) if name == "kind" else Event.Kind.FAILURE}
        for label, count in counts.most_common(_MOST_LABELS)
    ]


def first_rows(rows: Rows, stated_kinds: dict[str, str], faulty: Collection[int | None]) -> Preview:
    source = rows.source
    if source.table.name == "events":
        rows.values["kind"] = kinds.read_kinds(rows, stated_kinds)
    names = [name for name in source.table.columns if name in rows.values]
    shown = field_labels(source.table)
    lines = [
        [
            _("%(row)s (problem)") % {"row": number} if number in faulty else local_digits(number),
            *(_text(rows, name, index, sound=number not in faulty) for name in names),
            *(
                as_text(source.sheet.columns[position][index])[:_LONGEST_CELL]
                for position in source.covariates.values()
            ),
        ]
        for index, number in enumerate(source.sheet.row_numbers[:_ROWS])
    ]
    return {"headers": [_("Row"), *(shown[name] for name in names), *source.covariates], "rows": lines}


def _text(rows: Rows, name: str, index: int, sound: bool) -> str:
    value, field = rows.values[name][index], rows.source.table.columns[name].field
    if value is None:
        return str(dict(field.flatchoices).get(field.default, "")) if sound and field.choices else ""
    if isinstance(value, datetime):
        return moment_text(value, rows.date_only[name][index])
    if isinstance(value, date):
        return day_text(value)
    if isinstance(value, time):
        return clock_text(value)
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, float | Decimal):
        return number_text(round(value, 4) if isinstance(value, float) else value)
    text = str(dict(field.flatchoices).get(value, value))
    return text if len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + "…"
