"""The command-line flags that `import_records` and `analyze` share."""

import os
import shlex
import subprocess
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.core.management import BaseCommand
from django.utils.translation import gettext as _
from tqdm import tqdm

from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused
from maintenance.localization.calendars import GREGORIAN, JALALI
from maintenance.localization.dates import DAY_FIRST, MONTH_FIRST, SHORT_JALALI
from maintenance.localization.numbers import COMMA, POINT

_MARKS = {"point": POINT, ".": POINT, "comma": COMMA, ",": COMMA}


def add_import_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading the files").add_argument
    add("--column", action="append", type=_column, metavar="FIELD=HEADER", help="where a field is; repeatable")
    add(
        "--kind",
        action="append",
        type=_kind,
        metavar="LABEL=KIND",
        help="what a label in the kind column, else the subsystem column, means: failure, service, overhaul or other",
    )
    add("--fleet", metavar="CODE", help="the fleet of machines that have none (default: the only one, else main)")
    add("--bays", type=int, metavar="N", help="bays in that fleet's workshop, if no file says")
    add("--hours-per-day", type=float, metavar="H", help="that fleet's working hours a day, if no file says")
    add("--time-zone", metavar="ZONE", help="the zone of the files' times and of a new company, such as Asia/Tehran")
    add("--calendar", choices=[GREGORIAN, JALALI], help="a new company's calendar (default: that of the files' dates)")
    orders = [DAY_FIRST, MONTH_FIRST, SHORT_JALALI]
    add("--date-order", choices=orders, help="how to read 03/04/2025 or 98/05/12, if the file does not show")
    add("--decimal-mark", choices=_MARKS, metavar="{point,comma}", help="how to read 1,234, if the file does not show")
    add("--encoding", help="of a text file, such as windows-1250 (default: detected)")
    add("--skip-repeats", action="store_true", help="count the identical rows of a log once")
    add("--skip-bad-rows", action="store_true", help="leave out the rows that have problems, and list them")
    add("--sheet", metavar="NAME", help="the only sheet of a workbook to read")
    add("--day-starts", metavar="TIME", help="such as 06:00, if earlier times are in the night after their date")


def options_from(parsed: Mapping[str, Any] | Namespace) -> Options:
    given = vars(parsed) if isinstance(parsed, Namespace) else parsed
    plain = ("fleet", "bays", "hours_per_day", "time_zone", "calendar", "date_order", "encoding", "sheet", "day_starts")
    as_given: dict[str, Any] = {name: given.get(name) for name in plain}
    return Options(
        # call_command passes keyword arguments on as they are, without the parser's conversion.
        columns=dict(_column(pair) if isinstance(pair, str) else pair for pair in given.get("column") or ()),
        kinds=dict(_kind(pair) if isinstance(pair, str) else pair for pair in given.get("kind") or ()),
        decimal_mark=_MARKS.get(given.get("decimal_mark") or ""),
        skip_repeats=bool(given.get("skip_repeats")),
        skip_faulty_rows=bool(given.get("skip_bad_rows")),
        exports_of_any_size=True,
        **as_given,
    )


def refusal_text(refusal: ImportRefused, command: BaseCommand, given: Mapping[str, Any]) -> str:
    """The problems and, if flags would get past them, the whole command to try. `given` are its parsed arguments."""
    if not refusal.flags:
        return str(refusal)
    name = type(command).__module__.rpartition(".")[2]
    words = ["fleetcare", name]
    for action in command.create_parser("fleetcare", name)._actions:
        value = given.get(action.dest, action.default)
        if value not in (None, action.default) and action.dest != "skip_checks":
            for each in value if isinstance(value, list) else [value]:
                words += action.option_strings[-1:]
                words += [] if each is True else ["=".join(each) if isinstance(each, tuple) else str(each)]
    line = (subprocess.list2cmdline if os.name == "nt" else shlex.join)([*words, *refusal.flags])
    guessed = [_("These columns are a guess. If they are right, run:")] if "--column" in refusal.flags else []
    return "\n".join([str(refusal), *guessed, f"  {line}"])


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """A callback for rows done and rows in all. It draws on standard error, and only if that is a terminal."""
    with tqdm(unit=" rows", file=sys.stderr, disable=None, leave=False, delay=0.5) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield show


def _column(text: str) -> tuple[str, str]:
    field, equals, header = text.partition("=")
    if not equals or not field.strip():
        raise ArgumentTypeError(f"write it as FIELD=HEADER, not “{text}”")
    return field.strip().lower(), header.strip()


def _kind(text: str) -> tuple[str, str]:
    label, _equals, kind = text.rpartition("=")
    if not label.strip():
        raise ArgumentTypeError(f"write it as LABEL=KIND, not “{text}”")
    return label.strip(), kind.strip()
