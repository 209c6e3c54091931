"""Writes docs/report.md from the results' types: python -m tests.docs.report_reference"""

import os
from pathlib import Path

import django

PAGE = Path(__file__).resolve().parents[2] / "docs" / "report.md"
INTRODUCTION = """# The keys of a report

`fleetcare analyze --json`, `fleetcare report --json` and the [API](api.md#reports) give the same report. This page is
written from its types by `python -m tests.docs.report_reference`. The [methods](methods) explain the figures.

A key marked with `?` is left out where it does not apply, and an unknown value is null. A section, and any part that
has a `status`, can be a [Refusal](#refusal) while the rest of the report stands.
"""
WORDS = {"string": "text", "integer": "whole number", "boolean": "true or false", "object": "object"}


def holds(schema, met):
    """Notes in `met` each type that it names."""
    if name := schema.get("$ref", "").rpartition("/")[2]:
        met.append(name)
        return f"[{name}](#{name.lower()})" if name != "JsonValue" else "anything"
    if options := schema.get("anyOf") or schema.get("allOf"):
        return " or ".join(holds(option, met) for option in options)
    if "enum" in schema:
        return ", ".join(f"`{value}`" for value in schema["enum"] if value is not None)
    if "items" in schema:
        return f"{schema.get('maxItems', 'list of')}{' ×' * ('maxItems' in schema)} {holds(schema['items'], met)}"
    if "additionalProperties" in schema:
        return f"{holds(schema['additionalProperties'], met)} by name"
    return schema.get("format") or WORDS.get(schema["type"], schema["type"])


def table(schema, met):
    """Keys that follow each other and hold the same share a row, unless they are explained."""
    rows = []
    for key, field in schema["properties"].items():
        name = f"`{key}`{'' if key in schema.get('required', ()) else '?'}"
        row = [holds(field, met), field.get("description", "").replace("\n", " ")]
        if rows and rows[-1][1:] == row and not row[1]:
            rows[-1][0] += f", {name}"
        else:
            rows.append([name, *row])
    lines = ["| Key | Holds | Meaning |", "| --- | --- | --- |", *(f"| {' | '.join(row)} |" for row in rows)]
    return [*([schema["description"], ""] if "description" in schema else []), *lines, ""]


def page():
    from maintenance.analyses.capacity.result import WorkshopCapacity
    from maintenance.api.report_types import WholeReport
    from maintenance.api.result_schemas import schema_of
    from maintenance.refits.analysis import analyses

    report, workshop = schema_of(WholeReport), schema_of(WorkshopCapacity)
    types = report["$defs"] | workshop["$defs"] | {"Report": report, "WorkshopCapacity": workshop}
    chapters = ["Report", *(each.result.__name__ for each in analyses().values()), "WorkshopCapacity"]
    written, lines = {*chapters, "JsonValue"}, [INTRODUCTION]

    def write(name, heading):
        lines.extend([f"{heading} {name}", "", *table(types[name], met := [])])
        for inner in met:
            if inner not in written:
                written.add(inner)
                write(inner, "###")

    for chapter in chapters:
        write(chapter, "##")
    return "\n".join(lines)


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    PAGE.write_text(page(), encoding="utf-8")
