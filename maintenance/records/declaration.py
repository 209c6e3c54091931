"""How a model declares its table. Import, export, undo, the API, the admin, roles and the reference all read this."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, cast

from django.db import models
from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from maintenance.records.models import Record

# A record belongs to a fleet through foreign keys with these names. Each leads to the next.
OWNERS = ("event", "machine", "fleet")
_FROM_MODEL: models.Field = models.Field()


@dataclass(frozen=True)
class Column:
    """A column of a file. Lists of names are written `first|second`, with the likelier name first."""

    name: str
    headers: str = ""
    _: KW_ONLY
    # The model's field, if the column has another name.
    fills: str = ""
    # Other words for each of the field's choices, or words that stand for a number or for yes or no.
    labels: Mapping[str, str] = dataclasses.field(default_factory=dict)
    # Where a file's need of the column differs from the model's need of the field.
    needed: bool | None = None
    # Gives the column its type. It is stated only for a column that is not stored, but helps to fill in others.
    field: models.Field = _FROM_MODEL  # type: ignore[misc]
    # The lookup from which such a column is exported, if it is.
    exported_from: str = ""
    # Whether logs also use its headers for other things. It is then recognised only over cells that it can read.
    tentative: bool = False

    @property
    def stored(self) -> bool:
        return bool(self.fills)

    @property
    def required(self) -> bool:
        return not (self.field.blank or self.field.has_default()) if self.needed is None else self.needed

    @property
    def is_moment(self) -> bool:
        return isinstance(self.field, models.DateTimeField)

    @property
    def is_date(self) -> bool:
        return isinstance(self.field, models.DateField)

    @property
    def is_number(self) -> bool:
        return isinstance(self.field, models.FloatField | models.DecimalField | models.IntegerField)


# Tells apart, in the order of entry, stops that share a machine and a time: a log kept by dates has many.
STOP_NUMBER = Column(
    "stop_number",
    field=models.IntegerField(_("number among stops at that time"), blank=True),
    exported_from="stop_number",
)


@dataclass(eq=False)
class Table:
    """Assigned to a model's `table`. `listed` columns come first, and every other field that is entered follows."""

    name: str
    listed: Sequence[Column] = ()
    _: KW_ONLY
    # Other names for a file or sheet.
    other_names: str = ""
    # Other headers for a column, in any table, that holds these records' codes.
    called: str = ""
    # Attributes that no two records of a company may share. A record with the last of them empty is exempt.
    identity: tuple[str, ...] = ("key",)
    # Whether several records may share an identity after all, as two lines of one job card may name one part.
    repeatable: bool = False
    # The time by which lists are narrowed, and of which `date_only` speaks.
    period: str = ""
    # Fields, and named conditions, that narrow a list in the API. The code and the owners always do.
    filters: tuple[str, ...] = ()
    flags: Mapping[str, models.Q] = dataclasses.field(default_factory=dict)
    # Among "add change delete". Everyone may view, and a manager may do all three.
    clerk_may: str = ""
    # Whether a key that is limited to some fleets may name a record that it cannot see.
    any_key_may_name: bool = False
    # Whether only the listed columns are fields, and every other column is a covariate.
    open_ended: bool = False

    def __set_name__(self, model: type["Record"], _attribute: str) -> None:
        self.model = model

    @property
    def resource(self) -> str:
        """Its name in the API's addresses."""
        return self.name.replace("_", "-")

    @property
    def is_coded(self) -> bool:
        return self.identity == ("key",)

    @property
    def identity_field(self) -> str:
        """The field to blame for a duplicate."""
        last = self.identity[-1].removesuffix("_id")
        return last if last != "key" else "code" if self.is_coded else "alias"

    @cached_property
    def fields(self) -> dict[str, models.Field]:
        """Those that people enter."""
        return {each.name: each for each in self.model._meta.concrete_fields if each.editable and not each.primary_key}

    @cached_property
    def references(self) -> dict[str, "Table"]:
        """By foreign key, the table that it leads to."""
        others = {name: field.related_model for name, field in self.fields.items() if field.is_relation}
        return {name: cast("type[Record]", other).table for name, other in others.items()}

    @cached_property
    def owners(self) -> list[str]:
        return [name for name in OWNERS if name in self.references]

    @property
    def details_a_stop(self) -> bool:
        return "event" in self.owners and not self.fields["event"].null

    @cached_property
    def in_label(self) -> list[str]:
        """Lookups of the records that a record's text may name, to be fetched beforehand."""
        named = [name for name in self.references if name in OWNERS or not self.fields[name].null]
        return ["event__machine" if name == "event" else name for name in named]

    def paths_to(self, owner: str) -> list[str]:
        """The lookups that may lead from a record to its stop, machine or fleet."""
        if owner in self.owners and not self.fields[owner].null:
            return [owner]
        last = OWNERS.index(owner)
        return ["__".join(OWNERS[first : last + 1]) for first in range(last + 1) if OWNERS[first] in self.owners]

    @property
    def filter_names(self) -> list[str]:
        owners = [owner for owner in reversed(OWNERS) if self.paths_to(owner)]
        return [*["code"] * self.is_coded, *owners, *["from", "to"] * bool(self.period), *self.filters, *self.flags]

    @cached_property
    def columns(self) -> dict[str, Column]:
        listed = [self._bound(column) if column.field is _FROM_MODEL else column for column in self.listed]
        taken = {"event", *(column.fills for column in listed)}
        others = [] if self.open_ended else [self._bound(Column(name)) for name in self.fields if name not in taken]
        stop = self._stop_columns() if not self.open_ended and self.details_a_stop else []
        return {column.name: column for column in (*stop, *listed, *others)}

    def _bound(self, column: Column) -> Column:
        name = column.fills or column.name
        return replace(column, fills=name, field=cast(models.Field, self.model._meta.get_field(name)))

    def _stop_columns(self) -> list[Column]:
        """An id would mean nothing in a file, so a stop is named by its reference, or else by its machine and time."""
        fields = self.references["event"].fields
        lookups = {"reference": "reference", "machine": "machine__code", "stopped_at": "stopped_at"}
        headers = {"stopped_at": "stopped|stop|failure|breakdown|خرابی|توقف|آغاز توقف|شروع توقف"}
        naming = [
            Column(name, headers.get(name, ""), field=fields[name], needed=False, exported_from=f"event__{lookup}")
            for name, lookup in lookups.items()
        ]
        return [*naming, STOP_NUMBER]
