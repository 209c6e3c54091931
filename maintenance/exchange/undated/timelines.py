"""Rows placed on each machine's scale of age, and the times between any chosen ones among them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate

from maintenance.exchange.undated.order import Runs
from maintenance.records.undated import Times

_DIGITS = 9  # Sums of decimals that should be equal are so to this many places.
_LATE_IN_A_FLEET, _LATE_ALONE, _LATE_AMONG_LATE = 8, 25, 3
_NEXT_FAILURES = 5


@dataclass(frozen=True)
class Timeline:
    """One machine's record. `points` are its rows, each with its age, in order."""

    machine: str
    start: float
    end: float
    points: list[tuple[float, int]]
    opens_with_a_row: bool = False  # What came before the first row is unknown, so no time ends there.


def between(timelines: Sequence[Timeline], chosen: Callable[[int], bool]) -> tuple[Times, list[int]]:
    """The times from one chosen row to the next and on to the end of each record, and the row that ends each."""
    times, rows = Times([], [], []), []
    for line in timelines:
        ends = [(age, row, True) for age, row in line.points if chosen(row) and age <= line.end]
        ends = [each for each in ends if not (line.opens_with_a_row and each[0] == line.start)]
        if not ends or ends[-1][0] < line.end:
            ends.append((line.end, line.points[-1][1], False))
        before = line.start
        for age, row, failed in ends:
            times.machines.append(line.machine)
            times.hours.append(round(age - before, _DIGITS))
            times.failed.append(failed)
            rows.append(row)
            before = age
        if line.start:
            times.first_ages[line.machine] = line.start
    return times, rows


def added_up(machines: Sequence[str], hours: Sequence[float], runs: Runs, *, shortest: bool) -> list[Timeline]:
    """Each run counts from age 0. A machine is observed for as long as its longest run, or else its shortest."""
    by_machine: dict[str, list[list[tuple[float, int]]]] = {}
    for run in runs:
        ages = (round(age, _DIGITS) for age in accumulate(hours[row] for row in run))
        by_machine.setdefault(machines[run[0]], []).append(list(zip(ages, run, strict=True)))
    return [
        Timeline(
            machine,
            0,
            (min if shortest else max)(run[-1][0] for run in own),
            sorted(point for run in own for point in run),
        )
        for machine, own in by_machine.items()
    ]


def cover_alike(machines: Sequence[str], hours: Sequence[float], runs: Runs) -> bool:
    """Whether a machine's runs can be its subsystems' records over the same hours.

    If n failures took S of its T hours, and none came in the rest, n ln(T/S) is about exponential with mean 1.
    """
    totals, longest = [sum(hours[row] for row in run) for run in runs], dict[str, float]()
    for run, total in zip(runs, totals, strict=True):
        longest[machines[run[0]]] = max(longest.get(machines[run[0]], 0), total)
    surprise = sum(
        len(run) * math.log(longest[machines[run[0]]] / total) for run, total in zip(runs, totals, strict=True) if total
    )
    shorter = len(runs) - len(longest)
    return surprise <= shorter + 4 * math.sqrt(shorter) + 2


def of_ages(
    machines: Sequence[str], ages: Sequence[float], failed: Sequence[bool], starts: Sequence[bool], runs: Runs
) -> tuple[list[Timeline], bool]:
    """From age 0, unless a row marks the start or the first failure is far too late for that.

    A meter that reads 12,000 at the first of many failures 100 hours apart was not watched from new. The flag says
    that those which count from 0 still begin suspiciously late.
    """
    points = [
        sorted(((ages[row], row) for row in run), key=lambda point: (point[0], not failed[point[1]])) for run in runs
    ]
    firsts, spans, counts = [], [], []
    for own in points:
        failures = sorted({age for age, row in own if failed[row]}) or [own[-1][0]]
        firsts.append(failures[0])
        counts.append(min(len(failures) - 1, _NEXT_FAILURES))
        spans.append((failures[_NEXT_FAILURES] if counts[-1] == _NEXT_FAILURES else own[-1][0]) - failures[0])
    usual = sum(spans) / sum(counts) if sum(counts) >= 3 else math.inf
    failing = [first for first, own in zip(firsts, points, strict=True) if any(failed[row] for _age, row in own)]
    late = _LATE_AMONG_LATE if sum(failing) > _LATE_IN_A_FLEET * usual * len(failing) else _LATE_ALONE
    timelines = []
    for own, span, count in zip(points, spans, counts, strict=True):
        (first, row), gap = own[0], max(usual, span / count if count >= 3 else 0)
        opens = starts[row] or (first > late * gap and (late == _LATE_AMONG_LATE or count >= 3))
        timelines.append(Timeline(machines[row], first if opens else 0, own[-1][0], own, opens))
    from_new = [
        first
        for first, line in zip(firsts, timelines, strict=True)
        if not line.opens_with_a_row and any(failed[row] for _age, row in line.points)
    ]
    return timelines, sum(from_new) > _LATE_AMONG_LATE * usual * len(from_new)
