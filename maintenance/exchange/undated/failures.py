"""Times between failures and ages at failure, as the times of each machine and of each of its subsystems."""

import itertools
import random
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import pairwise

from django.utils.translation import gettext as _

from maintenance.exchange.problems import ImportRefused, Problem, some_of
from maintenance.exchange.undated import order, timelines
from maintenance.exchange.undated.cells import Cells
from maintenance.exchange.undated.leftovers import Leftovers
from maintenance.exchange.undated.order import Runs
from maintenance.exchange.undated.statuses import FAILURE, START
from maintenance.exchange.undated.timelines import Timeline
from maintenance.records.undated import Failures, Times

NO_CHANCE = 0.001
_UNLIKELY = 0.01
_MOST_SUBSYSTEMS = 60


@dataclass
class History:
    """`rows` has the row that ends each of the times."""

    times: Times
    rows: list[int]
    ordered: bool = True
    subsystems: dict[str, Failures] = field(default_factory=dict)
    by_severity: Failures | None = None


def from_ages(cells: Cells, machines: list[str]) -> History:
    ages, failed, runs = cells.filled("meter_hours"), _failed(cells), order.runs_by(machines)
    lines, begin_late = timelines.of_ages(machines, ages, failed, [kind == START for kind in cells.kinds], runs)
    if late := [line.machine for line in lines if line.opens_with_a_row and cells.kinds[line.points[0][1]] != START]:
        message = _(
            "These machines' first rows come far too late for a record from new, so their hours count from those rows, "
            "and a failure there is in no mean or fit: %(machines)s."
        )
        cells.warnings.append(message % {"machines": some_of(late, 8)})
    if begin_late:
        cells.warnings.append(
            _(
                "The first failures come much later than those after them. If the records did not begin when the "
                "machines were new, that will look like ageing: give each a row with the status “start” at the age "
                "when its record began."
            )
        )
    if not all(line.opens_with_a_row for line in lines):
        cells.notes.append(
            _("A machine is taken to be observed from age 0 to its last row, unless a row marks its start.")
        )
    lists = order.runs_by(machines, cells.label("subsystem"), cells.label("severity"), cells.kinds)
    steps = [[ages[b] > ages[a] for a, b in pairwise(run) if ages[a] != ages[b]] for run in lists]
    if any(len(set(each)) > 1 for each in steps):
        # Rows that are otherwise in order were not shuffled: the meter itself went back.
        in_order = sum(map(sum, steps)) > 0.7 * sum(map(len, steps))
        message = _(
            "The rows were put in order of age. If a meter was replaced, add the old meter's hours to the new one's."
        )
        (cells.warnings if in_order else cells.notes).append(message)
    return _along(cells, lines, History(*timelines.between(lines, failed.__getitem__)))


def from_intervals(cells: Cells, machines: list[str], left: Leftovers, since: str | None) -> History:
    hours, subsystems = cells.filled("hours"), cells.label("subsystem")
    own_clocks = _has_own_clocks(cells, machines, left, since)
    keys = [machines, subsystems] if own_clocks else [machines]
    # Minor and major repairs that are listed apart are two records of the same hours.
    apart = (
        since != "machine"
        and order.chance_of_blocks(_severities_of_failures(cells, keys), order.runs_by(*keys)) < _UNLIKELY
    )
    if apart:
        keys.append(cells.label("severity"))
        cells.notes.append(
            _("Minor and major repairs are listed apart, so each time runs from the last repair of its own severity.")
        )
    runs, ordered = _in_order(cells, left, order.runs_by(*keys), machines)
    if not (own_clocks or apart):
        history = History(*_as_given(cells, machines, runs), ordered)
        starts = (ordered and left.first_ages(runs)) or [0.0] * len(runs)
        history.times.first_ages.update({machines[run[0]]: age for run, age in zip(runs, starts, strict=True) if age})
        if not ordered:  # Then the time from one failure of a kind to the next is unknown.
            if any(subsystems) or any(cells.label("severity")):
                cells.notes.append(_("Without that order, subsystems and severities cannot be fitted apart."))
            return history
        lines = [
            Timeline(line.machine, start, start + line.end, [(start + age, row) for age, row in line.points])
            for line, start in zip(timelines.added_up(machines, hours, runs, shortest=False), starts, strict=True)
        ]
        return _along(cells, lines, history)

    def merged(some: Runs) -> list[Timeline]:
        return timelines.added_up(machines, hours, some, shortest=not timelines.cover_alike(machines, hours, some))

    def failures(some: Runs) -> Failures:
        rows = [row for run in some for row in run]
        if not apart:
            return replace(_failures(cells, merged(some), rows, ordered), times=_as_given(cells, machines, some)[0])
        severity = cells.label("severity")
        minor, major = (
            _as_given(cells, machines, [run for run in some if (severity[run[0]] == "major") == is_major])[0]
            for is_major in (False, True)
        )
        return replace(_failures(cells, merged(some), rows, ordered), minor=minor, major=major)

    if not timelines.cover_alike(machines, hours, runs):
        cells.warnings.append(
            _(
                "The lists of times add up to very different hours. The whole machine's figures rest only on the "
                "hours that all of them cover, and each subsystem's on all of its own."
            )
        )
    failed = _failed(cells)
    history = History(*timelines.between(merged(runs), failed.__getitem__), ordered)
    if own_clocks:
        history.subsystems = {
            name: failures([run for run in runs if subsystems[run[0]] == name]) for name in _named(cells)
        }
    if any(cells.label("severity")):
        whole = _failures(cells, merged(runs), list(range(len(cells))), ordered=True)
        history.by_severity = whole if own_clocks else failures(runs)
    return history


def _failed(cells: Cells) -> list[bool]:
    return [kind == FAILURE for kind in cells.kinds]


def _severities_of_failures(cells: Cells, keys: list[list[str]]) -> list[str]:
    """A row that ends a record often has no severity, and then belongs with the row before it."""
    severities = list(cells.label("severity"))
    for run in order.runs_by(*keys):
        for before, row in itertools.pairwise(run):
            if cells.kinds[row] != FAILURE and not severities[row]:
                severities[row] = severities[before]
    return severities


def _has_own_clocks(cells: Cells, machines: list[str], left: Leftovers, since: str | None) -> bool:
    """Whether each time runs from the last failure of its subsystem. Raises ImportRefused where that is in doubt."""
    hours, subsystems, runs = cells.filled("hours"), cells.label("subsystem"), order.runs_by(machines)
    if len(set(subsystems)) < 2:
        return False
    if since is None and left.total_of(runs) is not None:
        since = "machine"
    if since is None and not all(order.in_blocks([subsystems[row] for row in run]) for run in runs):
        unnamed_ends = [row for row, kind in enumerate(cells.kinds) if kind != FAILURE and not subsystems[row]]
        if unnamed_ends or not timelines.cover_alike(machines, hours, order.runs_by(machines, subsystems)):
            message = _(
                "Does each time run from the machine's last failure, or from the last failure of the same subsystem?"
            )
            advice = _("Say which with %(first)s or %(second)s.") % {
                "first": "--since machine",
                "second": "--since subsystem",
            }
            raise ImportRefused(Problem(message, option="since", advice=advice))
    if since == "machine":
        cells.notes.append(_("Each time runs from the machine's last failure, whatever failed."))
        return False
    cells.notes.append(
        _(
            "Each time runs from the last failure of its own subsystem, so a machine's subsystems share its hours. "
            "If it runs from the machine's last failure, say so: --since machine."
        )
    )
    return True


def _in_order(cells: Cells, left: Leftovers, runs: Runs, machines: list[str]) -> tuple[Runs, bool]:
    """The runs in the order of their failures, and True. Where that is unknown, in a fixed random order."""
    if not cells.grouped and (restored := left.true_order(runs)):
        if restored != runs:
            cells.notes.append(_("The rows were put back in the order of their running total or their number."))
        return restored, True
    if cells.grouped:
        why = _("Rows that stand for several times say nothing of their order.")
    elif order.chance_of_sorted(cells.filled("hours"), runs) < _UNLIKELY:
        why = _("The times are sorted by length, so their order is not read as a trend.")
    elif "machine" not in cells.labels and _of_several_machines(cells, left, runs):
        why = _("The rows seem to be of several machines, but no column names them, so their order is not used.")
    else:
        return runs, True
    cells.notes.append(why)
    # Sorted runs of several subsystems would otherwise crowd their short times into the machine's first hours.
    hours, shuffle = cells.filled("hours"), random.Random(0).sample
    return [shuffle(sorted(run, key=hours.__getitem__), len(run)) for run in runs], False


def _of_several_machines(cells: Cells, left: Leftovers, runs: Runs) -> bool:
    ends_midway = any(cells.kinds[row] not in (FAILURE, "service", "overhaul") for run in runs for row in run[:-1])
    in_groups = any(order.chance_of_blocks(values, runs) < NO_CHANCE for values in left.conditions.values())
    return ends_midway or in_groups or len(set(cells.label("model"))) > 1


def _as_given(cells: Cells, machines: list[str], runs: Runs) -> tuple[Times, list[int]]:
    rows, hours = [row for run in runs for row in run], cells.numbers["hours"]
    failed = [cells.kinds[row] == FAILURE for row in rows]
    return Times([machines[row] for row in rows], [hours[row] or 0.0 for row in rows], failed), rows


def _named(cells: Cells) -> list[str]:
    """The subsystems that failed most, and "" if any failure names none."""
    counts = Counter(name for name, kind in zip(cells.label("subsystem"), cells.kinds, strict=True) if kind == FAILURE)
    named = [name for name, _count in counts.most_common() if name]
    if len(named) > _MOST_SUBSYSTEMS:
        cells.notes.append(
            _("Only the %(count)s subsystems that fail most are fitted apart.") % {"count": _MOST_SUBSYSTEMS}
        )
    return [*named[:_MOST_SUBSYSTEMS], *[""] * ("" in counts)] if named else []


def _along(cells: Cells, lines: list[Timeline], history: History) -> History:
    """With the subsystems and severities of machines that have one clock each."""
    subsystems = cells.label("subsystem")
    for name in _named(cells):
        rows = [row for row, own in enumerate(subsystems) if own == name]
        history.subsystems[name] = _failures(cells, lines, rows, ordered=True)
    if any(cells.label("severity")):
        history.by_severity = _failures(cells, lines, list(range(len(cells))), ordered=True)
    return history


def _failures(cells: Cells, lines: list[Timeline], rows: list[int], ordered: bool) -> Failures:
    severities, costs = cells.label("severity"), cells.numbers.get("cost")
    failed = {row for row in rows if cells.kinds[row] == FAILURE}
    major = {row for row in failed if severities[row] == "major"}

    def times(chosen: Callable[[int], bool]) -> Times:
        return timelines.between(lines, chosen)[0]

    known = [cost for row in failed if costs and (cost := costs[row]) is not None]
    apart = ordered and "major" in severities
    by_severity = (times(some.__contains__) if apart else None for some in (failed - major, major))
    return Failures(len(failed), len(major), sum(known) if known else None, times(failed.__contains__), *by_severity)
