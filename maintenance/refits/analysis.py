"""What an analysis offers the rest of the product, and the way to those that are registered."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

from django.conf import settings
from django.utils.module_loading import import_string
from pydantic import JsonValue

from maintenance.records.models import Fleet
from maintenance.refits.types import Refusal, Section

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

    from maintenance.refits.context import Context, TableContext
    from maintenance.refits.report import Report
    from maintenance.reports.components import Table

S = TypeVar("S", bound=Section)
Variables = dict[str, object]
"""For a template."""
Place = Literal["fleet", "workshop", "meters", "machines", "repairs", "open"]
Terms = Mapping[str, tuple["StrOrPromise", "StrOrPromise"]]
"""By key: a name, and its explanation in one line."""
Sentences = Mapping[str, "StrOrPromise | Callable[[Mapping[str, JsonValue]], str]"]


@dataclass(frozen=True)
class Caveats:
    """Sentences by code. Their `%(name)s` placeholders are keys of the details, or they are functions of those.

    A reason's key may be `section.code`, where one code needs different words in different sections.
    """

    assumptions: Sentences = field(default_factory=dict)
    reasons: Sentences = field(default_factory=dict)
    fixed_in: Mapping[str, Place] = field(default_factory=dict)  # Where to enter what would replace an assumption.


@dataclass(frozen=True)
class Action:
    """A line of the home page and the weekly mail."""

    topic: Literal["bays", "machines", "spares"]
    text: str
    reason: str
    link_text: str


@dataclass(frozen=True, kw_only=True)
class Analysis(Generic[S]):
    """The functions that take a section get only one that has a result. None of them but `keep` reads the database."""

    result: type[S]
    title: "StrOrPromise"
    build: Callable[["Context"], S | Refusal | None] = lambda context: None  # Only `table_parts` go without.
    caveats: Caveats = Caveats()
    findings: Callable[[S, "Report"], Iterable[str]]  # For the terminal and the workbook.
    page: Callable[[S, "Report"], Variables]  # For templates/analyses/KEY/section.html.

    needs: Sequence[type[Section]] = ()  # These are built first.
    from_table: Callable[["TableContext"], S | None] | None = None  # It gives None where the table has nothing for it.
    table_parts: Sequence["Analysis[Any]"] = ()  # Sections of their own, for a table that cannot give the whole.
    tables: Callable[[S, "Report"], Iterable["Table | None"]] | None = None  # For the terminal, after the findings.
    keep: Callable[[Fleet, datetime, S], None] | None = None  # Called when a report becomes the fleet's current one.
    per_workshop: bool = False  # It rests on all the fleets of a workshop, so a key must see them all.
    recommend: Callable[[S, "Report"], tuple[str, "Table"]] | None = None  # What opens the report, and its evidence.
    actions: Callable[[S, "Report"], Iterable[Action]] | None = None
    overview: Callable[[S, "Report"], Variables] | None = None  # For overview.html, on the fleet's first page.
    terms: Terms = field(default_factory=dict)
    urls: str | None = None  # A module of routes, for more than a plain tab.
    api_urls: str | None = None

    @property
    def key(self) -> str:
        return self.result.key


@cache
def analyses() -> dict[str, Analysis[Any]]:
    """By key, in the order of the tabs."""
    return {each.key: each for each in map(import_string, settings.ANALYSES)}


def with_table_parts() -> list[Analysis[Any]]:
    return [one for each in analyses().values() for one in (each, *each.table_parts)]


def lazily(dotted_path: str) -> Callable[[object], Any]:
    """A `build` that is imported when it is first called, so that the web process starts without the statistics."""
    return lambda context: import_string(dotted_path)(context)
