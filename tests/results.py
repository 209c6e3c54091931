"""Made-up results and reports. A test gives the fields that it is about, and the others are blank but valid."""

from datetime import date
from types import NoneType, UnionType
from typing import Literal, Union, get_args, get_origin

from analytics import workshop
from analytics.exposure import WorkingCalendar
from maintenance.refits.report import Report
from maintenance.refits.types import Refusal, Result, plain

_NOT_GIVEN = object()
_DEMAND = workshop.Demand(1, WorkingCalendar(), (0.01,) * 12, workshop.JobLength(4, 1, "lognormal"))
_SCENARIO = workshop.Scenario(workshop.Shop(WorkingCalendar()), (_DEMAND,), tuple(range(0, 13 * 730, 730)))
_BLANKS = {date: "2024-01-01", workshop.Scenario: plain(_SCENARIO)}


def made_up(kind, /, **fields):
    """Results inside it are given as dicts, and filled in likewise. A part that is not given is refused."""
    return kind.read(_filled(kind, fields))


def report_of(**fields):
    """Each section is a result or its JSON."""
    fields = {name: value.as_json() if isinstance(value, Result) else value for name, value in fields.items()}
    return Report.read({"fleet": "main", "as_of": None, "assumptions": [], "kpis": None} | fields)


def _filled(kind, given=_NOT_GIVEN):
    origin, members = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        if given is _NOT_GIVEN and NoneType in members:
            return None
        if given is _NOT_GIVEN and Refusal in members:
            return {"status": "not_enough_data", "reason": "made_up"}
        return _filled(members[0], given)
    if origin is None and issubclass(kind, Result) and (given is _NOT_GIVEN or isinstance(given, dict)):
        given, fields = {} if given is _NOT_GIVEN else given, kind.model_fields
        names = [*(name for name, field in fields.items() if field.is_required()), *given]
        return {name: _filled(fields[name].annotation, given.get(name, _NOT_GIVEN)) for name in names}
    if given is not _NOT_GIVEN:
        return [_filled(members[0], each) for each in given] if origin is list else given
    if origin is Literal:
        return members[0]
    if origin is tuple:
        return [_filled(member) for member in members]
    return _BLANKS[kind] if kind in _BLANKS else (origin or kind)()
