"""Covariate columns: each filled cell is one condition, of a machine, a fleet or a stop."""

from collections.abc import Iterator

from maintenance.exchange.importing import keyed
from maintenance.exchange.importing.ledger import Entry, Ledger
from maintenance.exchange.problems import ImportRefused, Problem
from maintenance.exchange.rows import Rows
from maintenance.exchange.weather.files import WeatherSheet
from maintenance.localization.text import fold
from maintenance.records import rules, weather
from maintenance.records.models import Condition, Covariate

_SUBJECT = ("machine", "fleet", "starts_at", "ends_at")
Subjects = dict[int, dict[str, object]]


def entries(ledger: Ledger, sheets: list[Rows], stops: list[Entry]) -> list[Entry]:
    found = []
    for rows in sheets:
        subjects: Subjects = {}
        for index, period in keyed.build(ledger, rows, Condition):
            if ledger.options.fleet and period.machine_id is None and period.fleet_id is None:
                period.fleet = ledger.fleet()
            subjects[index] = {name: getattr(period, name) for name in _SUBJECT}
        fields = ["number", "category", *["ends_at"] * ("to" in rows.values)]
        found += keyed.merge(ledger, list(_drafts(ledger, rows, subjects)), fields)
    for rows in ledger.rows:
        if rows.source.table.name == "events":
            # After a problem the stops are not stored, but their cells are still checked.
            subjects = {stop.position: {"event": stop.record} for stop in stops if stop.rows is rows and stop.record.pk}
            found += keyed.merge(ledger, list(_drafts(ledger, rows, subjects)), ["number", "category"])
    return found


def _drafts(ledger: Ledger, rows: Rows, subjects: Subjects) -> Iterator[Entry]:
    for name, position in rows.source.covariates.items():
        header = rows.source.sheet.headers[position]
        covariate = ledger.known(Covariate).get(fold(name))
        if covariate is None and name in weather.QUANTITIES and isinstance(rows.source.sheet, WeatherSheet):
            covariate = weather.QUANTITIES[name].covariate(ledger.known(Covariate))
        values = rows.covariate(name, None if covariate is None else covariate.kind == Covariate.Kind.NUMBER)
        for index, subject in subjects.items():
            if (value := values[index]) is not None:
                field = "category" if isinstance(value, str) else "number"
                if covariate is None or covariate.pk is None:
                    covariate = _create(ledger, covariate or Covariate(code=name, kind=field), rows, header)
                condition = Condition(covariate=covariate, **subject, **{field: value})
                condition.normalize()
                yield Entry(condition, rows, index, header)


def _create(ledger: Ledger, covariate: Covariate, rows: Rows, header: str) -> Covariate:
    try:
        ledger.create(covariate)
    except rules.Refused as refusal:
        problem = Problem(str(refusal), rows.source.sheet.source, column=header)
        raise ImportRefused(*ledger.problems(), problem) from None
    return covariate
