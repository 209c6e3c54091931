"""Which shape a table has. Where two fit, it asks."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from django.utils.translation import gettext as _

from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, Problem, some_of
from maintenance.exchange.undated import headers, statuses
from maintenance.exchange.undated.opening import Opened, has_dates, numbers_in
from maintenance.exchange.undated.order import in_blocks
from maintenance.exchange.undated.shapes import SHAPES, TIMES, field_name
from maintenance.localization.display import isolated
from maintenance.records.undated import Shape

# Alone, these may as well be a condition: the age in years, or a driver's.
_BARE_AGE = "age|machine age|سن|عمر"
_NAMES: dict[Shape, str] = {
    "intervals": "intervals|tbf|times between failures|time between failures|زمان بین خرابی‌ها",
    "ages": "ages",
    "repairs": "repairs|repair times|repair time|ttr|مدت تعمیر|زمان تعمیر",
}


def stated_shape(options: Options) -> Shape | None:
    return next((shape for shape in SHAPES if shape == options.table), None)


def question(opened: Opened, why: str, shapes: Sequence[Shape]) -> ImportRefused:
    answers = [
        _("%(flag)s for %(shape)s") % {"flag": isolated(f"--table {each}"), "shape": SHAPES[each].label}
        for each in shapes
    ]
    advice = _("Say which: %(answers)s.") % {"answers": "; ".join(answers)}
    return ImportRefused(Problem(why, opened.sheet.source, option="table", advice=advice))


def by_headers(opened: Opened, options: Options, expected: Shape | None) -> Shape:
    """Times between failures may still turn out to be ages, when their values are read."""
    if stated := stated_shape(options):
        return stated
    fields = opened.positions.keys()
    if has_dates(opened.sheet):
        return "intervals"
    if _is_survey(opened):
        return "survey"
    if "hours" not in fields:
        return "ages" if "meter_hours" in fields else "repairs" if "repair_hours" in fields else expected or "intervals"
    if expected or headers.says_between(opened.header("hours")) or fields & {"failed", "failures", "repair_hours"}:
        return "intervals"
    if "meter_hours" in fields or ("machine" in fields and "kind" not in fields):
        return "intervals"
    if named := [shape for shape, names in _NAMES.items() if headers.is_among(opened.sheet.name, names)]:
        return named[0]
    if any(numbers_in(opened.sheet.columns[at]) for at in opened.free()):
        return "intervals"
    why = _("The column “%(header)s” could hold times between failures, ages at failure or repair times.")
    raise question(opened, why % {"header": opened.header("hours")}, ["intervals", "ages", "repairs"])


def as_shape(opened: Opened, shape: Shape) -> Opened:
    """With only the shape's own fields. Raises ImportRefused if it lacks one that it needs."""
    positions, layout = dict(opened.positions), SHAPES[shape]
    if shape != "survey":
        # A stated shape says what the table's one column of times holds. A log's meter is no time between failures.
        other = "hours" if shape != "intervals" else "" if has_dates(opened.sheet) else "meter_hours"
        if layout.required[0] not in positions and other in positions:
            positions[layout.required[0]] = positions.pop(other)
        if "failures" in positions and (_is_status(opened) or not _counts_rows(opened)):
            positions.setdefault("failed" if _is_status(opened) else "count", positions["failures"])
    elif (
        "meter_hours" in positions.keys() - opened.stated
        and headers.split_unit(opened.header("meter_hours"))[2] is None
    ):
        del positions["meter_hours"]  # An age in years.
    fields = {*layout.required, *layout.optional, *(opened.stated & {"failed"} if shape == "repairs" else ())}
    own = {name: at for name, at in positions.items() if name in fields}
    shaped = replace(opened, positions=own)
    for name in layout.required:
        if name not in own:
            raise _missing(shaped, name, shape)
    if shape in ("intervals", "ages") and "machine" not in own.keys() | opened.stated:
        _ask_for_machine(shaped, own[layout.required[0]])
    return shaped


def is_bare_age(header: str) -> bool:
    return headers.is_among(header, _BARE_AGE) and not headers.split_unit(header)[1]


def _is_survey(opened: Opened) -> bool:
    """Raises ImportRefused where `failures` could as well count the rows of a grouped table."""
    fields = opened.positions.keys()
    if "failures" not in fields or _is_status(opened) or not fields & {"hours", "meter_hours"}:
        return False
    if "hours" not in fields:
        return _one_row_each(opened)
    if headers.says_between(opened.header("hours")) or (_counts_rows(opened) and not _one_row_each(opened)):
        return False
    if not fields & {"machine", "meter_hours"}:
        why = _("Each row could be one machine's hours and failures, or a time between failures and how often it came.")
        raise question(opened, why, ["survey", "intervals"])
    return True


def _is_status(opened: Opened) -> bool:
    return set(statuses.labels(opened.cells("failures"))) <= {"0", "1", ""} and "meter_hours" not in opened.positions


def _counts_rows(opened: Opened) -> bool:
    """Whether `failures` only says how many a machine has had so far."""
    steps = [(later - earlier, later) for earlier, later in pairwise(numbers_in(opened.cells("failures")))]
    rises = sum(step == 1 for step, _count in steps)
    return 2 * rises > len(steps) > 2 and all(step in (0, 1) or count <= 1 for step, count in steps)


def _one_row_each(opened: Opened) -> bool:
    return "machine" in opened.positions and len(set(cells := opened.cells("machine"))) == len(cells)


def _missing(opened: Opened, name: str, shape: Shape) -> ImportRefused:
    sheet, names = opened.sheet, set(map(headers.words, opened.sheet.headers))
    if any(
        pair <= names for pair in ({"start", "stop"}, {"tstart", "tstop"}, {"start", "end"}, {"lower", "upper"})
    ) and not has_dates(sheet):
        message = _(
            "Rows with a start and an end, but no dates, are not a shape that Fleetcare reads. Give each row one time "
            "between failures or one age, or fit them in a notebook with analytics.hazards.fit."
        )
        return ImportRefused(Problem(message, sheet.source, option="columns"))
    values = {"field": field_name(name, shape), "found": some_of(list(filter(None, sheet.headers)))}
    message = _("No column was recognised as %(field)s.") % values
    advice = _("Name it with --column %(field)s=HEADER. The columns found are: %(found)s.") % values
    problem = Problem(message, sheet.source, column=values["field"], option="columns", advice=advice)
    if shape == "survey" and name == "hours" and "meter_hours" in opened.positions:
        hint = _("If the failures are those of each machine's whole life, its age is its hours too.")
        return ImportRefused(
            problem,
            hints=[hint],
            flags=[
                "--column",
                f"hours={opened.header('meter_hours')}",
                "--column",
                f"age_hours={opened.header('meter_hours')}",
            ],
        )
    numeric = [sheet.headers[at] for at in opened.free() if numbers_in(sheet.columns[at])]
    likely = [header for header in numeric if headers.speaks_of_time(header)] or numeric
    if name not in TIMES or has_dates(sheet):
        return ImportRefused(problem)
    hint = _(
        "A log needs a column of dates too: --column stopped_at=HEADER. For a table without dates, "
        "--table names its shape: %(shapes)s."
    )
    flags = ["--column", f"{name}={likely[0]}"] if len(likely) == 1 else []
    return ImportRefused(problem, hints=[hint % {"shapes": ", ".join(SHAPES)}], flags=flags)


def _ask_for_machine(opened: Opened, time_at: int) -> None:
    """Taken for a condition, a column of machines would join all their records into one."""
    for at in opened.free():
        header, labels = opened.sheet.headers[at], statuses.labels(opened.sheet.columns[at])
        coded = not any(re.fullmatch(r"-?\d*\.\d+", label) for label in set(labels))
        is_code = re.search(r"(?:id|\bno|number|code)$|^(?:کد|شماره)", headers.words(header))
        if (
            at < time_at
            and coded
            and 1 < len(set(labels)) < len(labels)
            and (in_blocks(labels) or (is_code and not _restarts(labels)))
        ):
            message = _("Does the column “%(header)s” name the machines?") % {"header": header}
            advice = _("If so, add --column %(flag)s. If no column does, add --column machine= with nothing after it.")
            named = {"flag": shlex.quote(f"machine={header}")}
            raise ImportRefused(Problem(message, opened.sheet.source, None, header, "machine", advice % named))


def _restarts(labels: list[str]) -> bool:
    return labels[:3] == ["1", "2", "3"]
