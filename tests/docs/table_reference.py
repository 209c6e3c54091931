"""Writes docs/tables.md from the tables' declarations: python -m tests.docs.table_reference"""

import os
from pathlib import Path

import django
from django.db import models
from django.utils.text import capfirst, get_text_list

PAGE = Path(__file__).resolve().parents[2] / "docs" / "tables.md"
INTRODUCTION = """# Tables

Each table is a file or sheet for [import and export](file-formats.md), a resource of the [API](api.md) and a list in
the admin. This page is written from the tables' declarations by `python -m tests.docs.table_reference`.

A file must have the bold columns. Letter case, spaces and punctuation in a header do not matter. The header of a time
may add a word such as `date`, `time` or `تاریخ`, and that of a machine, operator, subsystem or workshop one such as
`no`, `code` or `کد`. A field has its column's name in the API, unless another is given.
"""
# The first that fits is used: a DateTimeField is a DateField too.
TYPES = {
    models.DateTimeField: "Date and time",
    models.DateField: "Date",
    models.TimeField: "Time of day",
    models.BooleanField: "`yes` or `no`",
    models.DecimalField: "Money",
    models.FloatField: "Number",
    models.IntegerField: "Whole number",
    models.Field: "Text",
}


def listed(names):
    return ", ".join(f"`{name}`" for name in names if name)


def joined(words):
    return get_text_list(words, "and")


def holds(column):
    field = column.field
    if field.is_relation:
        other = field.related_model
        return f"The {other.table.identity_field} of a row of [{other.table.name}](#{other.table.name})"
    text = next(text for kind, text in TYPES.items() if isinstance(field, kind))
    if field.choices:
        words = {value: listed(column.labels.get(value, "").split("|")) for value, _shown in field.flatchoices}
        text = "; ".join(f"`{value}` (or {others})" if others else f"`{value}`" for value, others in words.items())
    if field.has_default() and (default := field.get_default()) != "":
        text += f". It is `{('yes' if default else 'no') if isinstance(default, bool) else default}` by default"
    return text


def row(column, headers):
    name = f"**{column.name}**" if column.required else column.name
    if column.fills != column.name:
        name += f" (`{column.fills}` in the API)" if column.stored else " (files only)"
    meaning = f"{capfirst(column.field.verbose_name)}. {column.field.help_text}".rstrip(". ")
    return f"| {name} | {meaning} | {holds(column)} | {listed(headers.split('|'))} |"


def facts(table):
    filled = {column.fills: column.name for column in table.columns.values()}
    names = filled | {"event": "stop", "key": "code"}
    identity = [name.removesuffix("_id") for name in table.identity]
    yield f"A record is known by its {joined([names.get(name, name) for name in identity])}."
    if table.open_ended:
        yield "Every other column of a file is a covariate."
        further = listed(name for name in table.fields if name not in filled)
        yield f"In the API, each value is a record of its own, which also has {further}."
    elif table.details_a_stop:
        yield "A row names its stop by reference, or else by machine and stopped_at."
        yield "Where several stops share those two, stop_number says which, from 1 in the order of entry."
    if table.other_names:
        yield f"The file or sheet may also be named {listed(table.other_names.split('|'))}."
    filters = listed([*table.filter_names, "changed_since"])
    yield f"Its list is at `/api/v1/{table.resource}/`, and takes the filters {filters}."
    yield f"A clerk may {joined(['view', *table.clerk_may.split()])} these records."


def page():
    from maintenance.exchange.vocabulary import other_headers
    from maintenance.records.models import RECORDS

    lines = [INTRODUCTION]
    for table in (model.table for model in RECORDS):
        lines += [f"## {table.name}", "", *facts(table), ""]
        lines += ["| Column | Meaning | Holds | Other headers |", "| --- | --- | --- | --- |"]
        lines += [*(row(column, other_headers(column)) for column in table.columns.values()), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    PAGE.write_text(page(), encoding="utf-8")
