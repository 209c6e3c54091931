"""A table's cells as values, without its faulty rows, and with a row for each that a count stands for."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC
from typing import TypeVar

from django.utils.translation import gettext as _

from maintenance.exchange.importing import kinds
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, Problem, in_order, problem_lines
from maintenance.exchange.reading.cells import as_text
from maintenance.exchange.rows import Rows
from maintenance.exchange.sources import Source
from maintenance.exchange.tables import COVARIATE_PREFIX, PROBLEM_HEADER, TABLES
from maintenance.exchange.undated import headers, statuses
from maintenance.exchange.undated.opening import Opened, is_dated
from maintenance.exchange.undated.shapes import FIELDS, SHAPES, TIMES
from maintenance.exchange.undated.statuses import END, FAILURE
from maintenance.exchange.vocabulary import choice_for, header_rank, is_downtime, is_note, name_key
from maintenance.localization.display import local_digits
from maintenance.localization.text import tidy, unspaced
from maintenance.records.declaration import Table
from maintenance.records.undated import Shape, Values

_MOST_ROWS = 200_000
_LONGEST_HOURS = 1e12
# Known only once the failure has happened, so they cannot be among its causes.
_OUTCOMES = (
    "downtime|down time|downtime hours|cause|failure cause|mode|failure mode|fault|mtbf|rank|علت|علت خرابی|نوع خرابی|"
    "حالت خرابی|مدت توقف"
)
_Value = TypeVar("_Value")


@dataclass
class Cells:
    """Parallel lists. A field that the table lacks has no list."""

    kinds: list[str]  # A kind of stop, or a status that is none.
    numbers: dict[str, list[float | None]]
    labels: dict[str, list[str]]
    others: dict[str, Values]  # By header.
    grouped: bool
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.kinds)

    def filled(self, name: str) -> list[float]:
        return [value or 0.0 for value in self.numbers[name]]

    def label(self, name: str) -> list[str]:
        return self.labels.get(name) or [""] * len(self)


def read_cells(opened: Opened, shape: Shape, options: Options) -> Cells:
    """Raises ImportRefused."""
    sheet = opened.sheet
    repeated = [name for name, times in Counter(map(str.casefold, filter(None, sheet.headers))).items() if times > 1]
    if repeated:
        raise ImportRefused(Problem(_("Two columns have this header. Rename one."), sheet.source, column=repeated[0]))
    others = {header: at for at, header in enumerate(sheet.headers) if _may_be_a_condition(opened, at)}
    rows = Rows(Source(_table(opened, shape), sheet, opened.positions, others), options, UTC)
    found = Cells([], {}, {}, {}, grouped=False)
    kind_of = _kinds(rows, options, found.notes)
    numbers = {name: _numbers(rows, name, options, found) for name in opened.positions if FIELDS[name].is_number}
    if shape == "survey":
        _check_periods(rows, numbers)
    values = {header: _one_spelling(rows.covariate(header)) for header in others}
    kept = _kept(rows, options, found.notes)
    if counts := numbers.pop("count", None):
        times = [1 if (count := counts[index]) is None else int(count) for index in kept]
        if not 0 < sum(times) <= max(_MOST_ROWS, len(kept)):
            message = _("The counts must add up to between 1 and %(most)s.") % {"most": local_digits(f"{_MOST_ROWS:,}")}
            raise ImportRefused(Problem(message, sheet.source, column=opened.header("count")))
        found.grouped = any(count > 1 and kind_of[index] != "service" for index, count in zip(kept, times, strict=True))
        kept = [index for index, count in zip(kept, times, strict=True) for _copy in range(count)]

    def taken(column: Sequence[_Value]) -> list[_Value]:
        return [column[index] for index in kept]

    found.kinds = taken(kind_of)
    found.numbers = {name: taken(column) for name, column in numbers.items()}
    found.others = {header: taken(column) for header, column in values.items()}
    for name in ("machine", "subsystem", "severity", "model", "strategy"):
        if name in rows.values:
            found.labels[name] = taken(_one_spelling(rows.values[name]))
    return found


def _table(opened: Opened, shape: Shape) -> Table:
    required = {*SHAPES[shape].required, *(("machine", "meter_hours") if shape != "repairs" else ())}
    listed = [replace(FIELDS[name], needed=name in required) for name in opened.positions]
    return Table(shape, listed, open_ended=True)


def _may_be_a_condition(opened: Opened, at: int) -> bool:
    header = opened.sheet.headers[at]
    if at in opened.ignored or at in opened.positions.values() or header in ("", PROBLEM_HEADER):
        return False
    if header.lower().startswith(COVARIATE_PREFIX):
        return True
    names_the_stop = header_rank(header, TABLES["events"].columns["reference"]) is not None
    outcome = is_downtime(header) or headers.is_among(header, _OUTCOMES)
    return not (is_note(header) or names_the_stop or outcome or is_dated(header, opened.sheet.columns[at]))


def _kinds(rows: Rows, options: Options, notes: list[str]) -> list[str]:
    stated, size = kinds.stated_kinds(options), len(rows.source.sheet.row_numbers)
    found = [FAILURE] * size
    if "failed" in rows.values:
        found, sentence = statuses.read_statuses(rows, options.failed)
        notes.append(sentence)
    if "kind" in rows.values or stated:
        # A row that ends a record is no stop, and its kind may say so.
        if labels := rows.values.get("kind"):
            rows.values["kind"] = ["" if statuses.ends_a_record(label) else label for label in labels]
            found = [
                END if label and not kept else each
                for each, label, kept in zip(found, labels, rows.values["kind"], strict=True)
            ]
        named = kinds.read_kinds(rows, stated)
        found = [kind if kind not in (None, FAILURE) else each for each, kind in zip(found, named, strict=True)]
    return found


def _numbers(rows: Rows, name: str, options: Options, found: Cells) -> list[float | None]:
    header, factor = rows.header(name), 1.0
    if name in TIMES:
        _bare, unit, hours = headers.split_unit(header)
        hours = options.hours_per_day if headers.in_days(header) else hours
        if hours is None:
            message = _(
                "“%(header)s” is not in hours. Its numbers are kept as they are, so for “hours” read “%(unit)s”."
            )
            found.warnings.append(message % {"header": header, "unit": unit})
            if headers.in_days(header):
                found.notes.append(_("To turn days into hours, give the working hours a day: --hours-per-day H."))
        elif hours != 1:
            factor = hours
            found.notes.append(_("“%(header)s” was turned into hours.") % {"header": header})
    values = [None if value is None else factor * value for value in rows.values[name]]
    for index, value in enumerate(values):
        if value is not None and value < 0 and name != "cost":
            rows.refuse(
                index, header, _("Hours cannot be negative.") if name in TIMES else _("A count cannot be negative.")
            )
        elif value is not None and value > _LONGEST_HOURS and name != "cost":
            rows.refuse(index, header, _("This number is too large."))
    return values


def _check_periods(rows: Rows, numbers: dict[str, list[float | None]]) -> None:
    ages = numbers.get("meter_hours")
    for index in rows.sound():
        hours = numbers["hours"][index] or 0
        if numbers["failures"][index] and not hours:
            rows.refuse(index, rows.header("hours"), _("A machine that failed must have run for some hours."))
        elif ages and (ages[index] or 0) < hours:
            message = _("The age, in hours at the end of the period, cannot be less than the period's hours.")
            rows.refuse(index, rows.header("meter_hours"), message)


def _kept(rows: Rows, options: Options, notes: list[str]) -> list[int]:
    kept, problems = rows.sound(), in_order(rows.problems)
    if problems:
        skippable = kept and not any(problem.option for problem in problems)
        if not skippable:
            raise ImportRefused(*problems)
        if not options.skip_faulty_rows:
            hint = _("To go on without these rows, add --skip-bad-rows:")
            raise ImportRefused(*problems, hints=[hint], flags=["--skip-bad-rows"])
        notes += [_("These rows were left out:"), *problem_lines(problems)]
    if options.skip_repeats:
        columns = rows.source.sheet.columns
        first = {tuple(as_text(column[index]) for column in columns): index for index in reversed(kept)}
        notes.append(_("Rows left out as identical to an earlier row: %(count)s.") % {"count": len(kept) - len(first)})
        kept = sorted(first.values())
    return kept


def _one_spelling(values: Sequence[_Value | str]) -> list[_Value | str]:
    first: dict[str, str] = {}
    spelt = {
        text: first.setdefault(unspaced(text).rstrip("."), tidy(text))
        for text in dict.fromkeys(values)
        if isinstance(text, str)
    }
    return [spelt[value] if isinstance(value, str) else value for value in values]


def as_choices(labels: list[str], name: str) -> list[str] | None:
    """Severities or strategies as Fleetcare calls them. None if any label is not known."""
    column, kind = (
        TABLES["events" if name == "severity" else "machines"].columns[name],
        TABLES["events"].columns["kind"],
    )

    def choice(label: str) -> str | None:
        if not label or (known := choice_for(label, column)):
            return label and known
        if name == "strategy" and (known := choice_for(label, kind)):
            return {"failure": "corrective", "service": "preventive"}.get(known)
        by_word = {choice_for(word, column) for word in headers.words(label).split() if len(name_key(word)) > 1} - {
            None
        }
        return (
            by_word.pop()
            if len(by_word) == 1 and not re.search(r"\b(?:no|not|non|without|بدون|غیر)\b", headers.words(label))
            else None
        )

    chosen = {label: choice(label) for label in set(labels)}
    return None if None in chosen.values() else [chosen[label] or "" for label in labels]
