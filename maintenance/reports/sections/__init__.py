"""The analyses that have pages. docs/pages.md says what a section's module offers."""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from django.urls import register_converter

from maintenance.reports.converters import CodeConverter

# Here, because a section builds its routes as soon as it is imported.
register_converter(CodeConverter, "record_code")

Report = Mapping[str, Any]

# Each name is a module here, a key of the report, a tab's address and a folder in templates/reports.
SECTIONS = ("reliability", "hazards", "forecast", "capacity", "policy")


@cache
def installed() -> dict[str, ModuleType]:
    return {name: import_module(f"{__name__}.{name}") for name in SECTIONS if find_spec(f"{__name__}.{name}")}
