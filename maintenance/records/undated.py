"""A table without dates, as it was read. It is analysed, and never stored."""

from dataclasses import dataclass, field
from typing import Literal

Shape = Literal["intervals", "ages", "survey", "repairs"]
Values = list[float | str | None]


@dataclass(frozen=True)
class Times:
    """Times between failures, each machine's in order. One of no length is a second failure at the same hour."""

    machines: list[str]
    hours: list[float]
    failed: list[bool]
    first_ages: dict[str, float] = field(default_factory=dict)  # Of the machines that were not seen from new.


@dataclass(frozen=True)
class Failures:
    """Those of one subsystem, or all. `minor` and `major` are None unless the table tells them apart."""

    count: int
    major_count: int
    cost: float | None
    times: Times
    minor: Times | None
    major: Times | None


@dataclass(frozen=True)
class Jobs:
    """Repairs and services. `labels` has each job's model, subsystem and so on, and "" where it has none."""

    hours: list[float | None]
    service: list[bool]
    labels: dict[str, list[str]]
    grouped: bool = False  # Each length stood for several jobs.


@dataclass(frozen=True)
class Survey:
    """A period for each row, which ends at its age."""

    machines: list[str]
    age_hours: list[float] | None
    hours: list[float]
    failures: list[int]
    traits: dict[str, Values]  # By header: the model, the strategy and the other columns.


@dataclass(frozen=True)
class Totals:
    machines: int | None = None
    failures: int = 0
    services: int = 0
    overhauls: int = 0
    other_stops: int = 0
    cost: float | None = None


@dataclass(frozen=True)
class UndatedTable:
    """Intervals and ages both become `times`, to which `covariates` are parallel."""

    shape: Shape
    totals: Totals
    times: Times | None = None
    ordered: bool = True  # False where the rows do not say which failure came first.
    covariates: dict[str, Values] = field(default_factory=dict)
    models: dict[str, str] = field(default_factory=dict)  # By machine.
    strategies: dict[str, str] = field(default_factory=dict)
    subsystems: dict[str, Failures] = field(default_factory=dict)  # "" holds the failures that name none.
    by_severity: Failures | None = None
    jobs: Jobs | None = None
    survey: Survey | None = None
    columns: dict[str, str] = field(default_factory=dict)  # What became of each, by header.
    notes: list[str] = field(default_factory=list)  # How it was read, in sentences.
    warnings: list[str] = field(default_factory=list)  # Those without which its figures would mislead.
