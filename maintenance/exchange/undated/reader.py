"""An opened table as the analyses take it, with what became of each column."""

from collections import Counter
from dataclasses import replace

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, Problem, some_of
from maintenance.exchange.undated import failures, headers, order, recognition, statuses
from maintenance.exchange.undated.cells import Cells, as_choices, read_cells
from maintenance.exchange.undated.failures import NO_CHANCE
from maintenance.exchange.undated.leftovers import Leftovers
from maintenance.exchange.undated.opening import Opened, has_dates
from maintenance.exchange.undated.shapes import FIELDS, SHAPES, field_name
from maintenance.exchange.undated.statuses import END, FAILURE
from maintenance.exchange.vocabulary import name_key
from maintenance.localization.display import list_mark
from maintenance.records.undated import Jobs, Shape, Survey, Totals, UndatedTable, Values

_SUSPICIOUS = 0.05


def read_table(opened: Opened, options: Options, expected: Shape | None = None) -> UndatedTable:
    """Raises ImportRefused, also to ask a question. `expected` is the shape to take unless the table shows another."""
    opened = _with_stated_status(opened, options)
    shape = recognition.by_headers(opened, options, expected)
    shaped = recognition.as_shape(opened, shape)
    cells = read_cells(shaped, shape, options)
    if shape == "intervals" and not options.table and _are_ages(opened, shaped, cells, expected):
        shape, shaped = "ages", recognition.as_shape(shaped, "ages")
        cells.numbers["meter_hours"] = cells.numbers.pop("hours")
    uses = {shaped.header(name): field_name(name, shape) for name in shaped.positions}
    if "severity" in cells.labels and (known := as_choices(cells.labels["severity"], "severity")):
        cells.labels["severity"] = known
    elif "severity" in cells.labels and shape != "repairs":
        del cells.labels["severity"], uses[shaped.header("severity")]
        cells.notes.append(_("The severities were not read, because they are not all minor or major."))
    machines = _machines(cells, shape)
    left = Leftovers(cells, shape, machines)
    table = _shaped(shape, shaped, cells, machines, left, options)
    columns = {header: uses.get(header) or left.uses.get(header, "not_read") for header in opened.sheet.headers}
    if more := [header for header, use in columns.items() if use == "not_read" and headers.only_between(header)]:
        message = _(
            "More times between failures were not read: %(columns)s. To count them, list all times in one column."
        )
        cells.warnings.append(message % {"columns": ", ".join(more)})
    opening = _("%(file)s was read as %(shape)s.") % {"file": opened.sheet.source, "shape": SHAPES[shape].label}
    notes = [opening, *_column_notes(columns), *opened.notes, *cells.notes]
    return replace(table, columns=columns, notes=notes, warnings=cells.warnings)


def _with_stated_status(opened: Opened, options: Options) -> Opened:
    """`--failed` alone finds its column, if only one has that value."""
    if not options.failed:
        return opened
    if "failed" in opened.positions:
        return replace(opened, stated=opened.stated | {"failed"})
    wanted = set(map(name_key, options.failed))
    places = [*opened.free(), *(at for name, at in opened.positions.items() if name in ("kind", "failures"))]
    columns = opened.sheet.columns
    found = [
        at
        for at in places
        if statuses.may_be(columns[at]) and wanted <= set(map(name_key, statuses.labels(columns[at])))
    ]
    if len(found) != 1:
        values = {"field": "failed", "found": some_of(list(filter(None, opened.sheet.headers)))}
        advice = _("Name it with --column %(field)s=HEADER. The columns found are: %(found)s.") % values
        message = _("No column was recognised as %(field)s.") % values
        raise ImportRefused(Problem(message, opened.sheet.source, None, "failed", "columns", advice))
    positions = {name: at for name, at in opened.positions.items() if at != found[0]} | {"failed": found[0]}
    return replace(opened, positions=positions, stated=opened.stated | {"failed"})


def _are_ages(opened: Opened, shaped: Opened, cells: Cells, expected: Shape | None) -> bool:
    """Raises ImportRefused where the times could as well be ages as sorted times between failures."""
    header, hours, machines = shaped.header("hours"), cells.filled("hours"), cells.label("machine")
    left, runs = Leftovers(cells, "intervals", machines), order.runs_by(machines)
    if cells.grouped or "running_total" in left.uses.values() or has_dates(opened.sheet):
        return False
    if headers.says_between(header):
        return False
    if "meter_hours" in opened.positions and not expected and left.uses.get(opened.header("meter_hours")) == "not_read":
        why = _("The column “%(age)s” could hold ages at failure, or “%(header)s” times between failures.")
        raise recognition.question(
            opened, why % {"age": opened.header("meter_hours"), "header": header}, ["ages", "intervals"]
        )
    ends = [kind == END for kind in cells.kinds]
    if len(runs) > 1 and order.chance_of_closing(hours, ends, runs) < NO_CHANCE:
        return True
    if "machine" not in cells.labels and sum(ends) > 1:  # The lives of as many units.
        return False
    chance = min(
        order.chance_of_sorted(hours, each) for each in (runs, order.runs_by(machines, cells.label("subsystem")))
    )
    why = _(
        "The times in “%(header)s” only rise or only fall, so they are ages, or else sorted times between failures."
    )
    if chance < (NO_CHANCE if expected else _SUSPICIOUS):
        raise recognition.question(opened, why % {"header": header}, ["ages", "intervals"])
    if chance < _SUSPICIOUS:
        cells.warnings.append(
            _("The times only rise or only fall. If they are the machines' ages, say so: --table ages.")
        )
    return False


def _machines(cells: Cells, shape: Shape) -> list[str]:
    """Without a column for them, a survey's rows are its machines, and in other tables each model stands for one."""
    if "machine" in cells.labels:
        return cells.labels["machine"]
    if shape == "survey":
        return [str(row + 1) for row in range(len(cells))]
    return [model or _("all machines") for model in cells.label("model")]


def _shaped(
    shape: Shape, opened: Opened, cells: Cells, machines: list[str], left: Leftovers, options: Options
) -> UndatedTable:
    kinds, costs = Counter(cells.kinds), [cost for cost in cells.numbers.get("cost", ()) if cost is not None]
    count = len(set(machines) - {""}) if "machine" in cells.labels or shape == "survey" else None
    totals = Totals(
        count, kinds[FAILURE], kinds["service"], kinds["overhaul"], kinds["other"], sum(costs) if costs else None
    )
    if shape == "repairs":
        groups = {name: [str(value or "") for value in values] for name, values in left.conditions.items()}
        return UndatedTable(shape, totals, jobs=_jobs(cells, groups))
    strategies = as_choices(cells.label("strategy"), "strategy")
    if strategies is None:
        cells.notes.append(
            _("The strategies are not all corrective or preventive, so they have no curves of their own.")
        )
    by_strategy = _by_machine(machines, strategies or [""] * len(cells))
    traits: dict[str, Values] = {
        opened.header(name): [label or None for label in (name == "strategy" and strategies) or cells.labels[name]]
        for name in ("strategy", "model")
        if name in cells.labels
    }
    if shape == "survey":
        ages = cells.filled("meter_hours") if "meter_hours" in cells.numbers else None
        counts = list(map(round, cells.filled("failures")))
        survey = Survey(machines, ages, cells.filled("hours"), counts, traits | left.conditions)
        return UndatedTable(shape, replace(totals, failures=sum(counts)), strategies=by_strategy, survey=survey)
    history = (
        failures.from_ages(cells, machines)
        if shape == "ages"
        else failures.from_intervals(cells, machines, left, options.since)
    )
    return UndatedTable(
        shape,
        totals,
        history.times,
        history.ordered,
        covariates={name: [values[row] for row in history.rows] for name, values in (left.conditions | traits).items()},
        models=_by_machine(machines, cells.label("model")),
        strategies=by_strategy,
        subsystems=history.subsystems,
        by_severity=history.by_severity,
        jobs=_jobs(cells, {}) if "repair_hours" in cells.numbers else None,
    )


def _by_machine(machines: list[str], labels: list[str]) -> dict[str, str]:
    return {machine: label for machine, label in zip(machines, labels, strict=True) if label}


def _jobs(cells: Cells, groups: dict[str, list[str]]) -> Jobs:
    rows = [row for row, kind in enumerate(cells.kinds) if kind in (FAILURE, "service")]
    hours = [cells.numbers["repair_hours"][row] for row in rows]
    if zeros := hours.count(0):
        cells.notes.append(_("Repair times of 0 were taken as not filled in: %(count)s.") % {"count": zeros})
    labels = {name: [each[row] for row in rows] for name, each in (cells.labels | groups).items() if name != "strategy"}
    return Jobs(
        [length or None for length in hours], [cells.kinds[row] == "service" for row in rows], labels, cells.grouped
    )


def _read_as(use: str, header: str) -> str:
    """In English, the names that `--column` takes are words enough."""
    if get_language() == "fa" and (column := FIELDS.get("meter_hours" if use == "age_hours" else use)):
        return f"«{header}» ({column.field.verbose_name})"
    return use if use == header else f"{use}={header}"


def _use_sentences() -> dict[str, str]:
    """For what a column can become, other than a field."""
    return {
        "condition": _("Tested as conditions: %(columns)s."),
        "group": _("Compared group by group: %(columns)s."),
        "counter": _("Left out, because they only number the rows: %(columns)s."),
        "running_total": _("Not conditions, because they only add up another column: %(columns)s."),
        "restates": _("Left out, because they only say again what other columns say: %(columns)s."),
        "not_read": _("Not read: %(columns)s."),
    }


def _column_notes(columns: dict[str, str]) -> list[str]:
    sentences = _use_sentences()
    fields = [_read_as(use, header) for header, use in columns.items() if use not in sentences]
    named = {use: [header or _("(no header)") for header in columns if columns[header] == use] for use in sentences}
    others = [sentences[use] % {"columns": list_mark().join(names)} for use, names in named.items() if names]
    return [_("Columns read: %(columns)s.") % {"columns": list_mark().join(fields)}, *others]
