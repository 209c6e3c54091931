"""A fleet's conditions and its company's operators. Only the hazard models need them, so they are read apart."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
from django.db import connections
from django.db.models import Q, QuerySet

from maintenance.accounts.scoping import scope
from maintenance.localization.text import unspaced
from maintenance.records.membership import ever_in
from maintenance.records.models import Condition, Covariate, Event, Fleet, Operator
from maintenance.refits.inputs.columns import Columns, Instant

_FIELDS = ("covariate", "machine", "event", "starts_at", "ends_at", "value")
_ROWS_AT_ONCE = 50_000


@dataclass(frozen=True, eq=False)
class Readout:
    """One covariate's records: columns machine and event (ids, NaN for none), starts_at, ends_at and value."""

    name: str
    unit: str
    levels: tuple[str, ...] | None  # A category's values are places in this.
    columns: Columns


@dataclass(frozen=True)
class OperatorFacts:
    id: int
    key: str
    experience_years: float | None
    trained: bool | None


def read_conditions(fleet: Fleet, as_of: datetime) -> tuple[list[Readout], list[OperatorFacts]]:
    """Covariates come in the order in which they were made. Nothing that begins after `as_of` gets in."""
    with scope(fleet.company):
        members = ever_in([fleet.pk])
        stops = Event.unscoped.filter(machine__in=members, stopped_at__lte=as_of)
        periods = (Q(machine__in=members) | Q(fleet=fleet)) & Q(starts_at__lte=as_of)
        table, texts = _read(Condition.unscoped.filter(periods | Q(event__in=stops)))
        covariates = list(Covariate.objects.order_by("pk"))
        operators = [
            OperatorFacts(*row) for row in Operator.objects.values_list("id", "key", "experience_years", "trained")
        ]
    readouts = []
    for covariate in covariates:
        if len(own := table[table[:, 0] == covariate.pk]):
            readouts.append(_readout(covariate, own, texts))
    return readouts, operators


def _read(conditions: QuerySet[Condition]) -> tuple[np.ndarray, list[str]]:
    """The last column is the place of the row's category among the texts. A fleet may have millions of rows."""
    fields = ("covariate_id", "machine_id", "event_id", Instant("starts_at"), Instant("ends_at"), "number", "category")
    query = conditions.order_by().values_list(*fields).query
    places: dict[str, int] = {"": 0}
    parts = [np.empty((0, len(fields)))]
    with connections[conditions.db].cursor() as cursor:
        cursor.execute(*query.get_compiler(conditions.db).as_sql())
        while rows := cursor.fetchmany(_ROWS_AT_ONCE):
            *numbers, categories = zip(*rows, strict=True)
            coded = [places.setdefault(text, len(places)) for text in categories]
            parts.append(np.array([*numbers, coded], dtype=float).T)
    return np.concatenate(parts), list(places)


def _readout(covariate: Covariate, table: np.ndarray, texts: list[str]) -> Readout:
    columns = dict(zip(_FIELDS, table.T, strict=False))
    if covariate.kind == Covariate.Kind.NUMBER:
        return Readout(covariate.code, covariate.unit, None, columns)
    # A covariate that was made a category later still holds its values as numbers.
    places, numbers = table[:, -1].astype(np.intp), np.unique(columns["value"][table[:, -1] == 0])
    places[places == 0] = len(texts) + np.searchsorted(numbers, columns["value"][places == 0])
    texts = texts + [f"{number:.15g}" for number in numbers]
    spellings = {unspaced(texts[place]): texts[place] for place in sorted(set(places.tolist()), key=texts.__getitem__)}
    codes = {key: code for code, key in enumerate(spellings)}
    columns["value"] = np.array([codes.get(unspaced(text), np.nan) for text in texts])[places]
    return Readout(covariate.code, covariate.unit, tuple(spellings.values()), columns)
