"""Each kind of record, by the name in its address."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.db.models import Q

from maintenance.api.records.filters import Filter, choice, code, flag, identifier, period, since, text
from maintenance.api.serializers import PagedPeriodSerializer, PageSerializer
from maintenance.records import models
from maintenance.records.models.stops import OPEN


@dataclass(frozen=True)
class Resource:
    name: str
    model: type[models.Record]
    own_filters: dict[str, Filter] = field(default_factory=dict)

    @cached_property
    def filters(self) -> dict[str, Filter]:
        coded = {"code": code("key")} if issubclass(self.model, models.Coded) else {}
        return coded | self.own_filters | {"changed_since": since("updated_at")}

    @cached_property
    def parameters(self) -> Any:
        """The serializer of the list's query string."""
        base = PagedPeriodSerializer if "from" in self.filters else PageSerializer
        return type(f"{self.model.__name__}Query", (base,), {name: each.field for name, each in self.filters.items()})


_FLEET = {"fleet": code("fleet__key")}
_MACHINE = {"fleet": code("machine__fleet__key"), "machine": code("machine__key")}

RESOURCES = (
    Resource("workshops", models.Workshop),
    Resource("fleets", models.Fleet, {"workshop": code("workshop__key")}),
    Resource(
        "machines",
        models.Machine,
        {
            **_FLEET,
            "model": text("model"),
            "strategy": choice("strategy", models.Machine.Strategy.values),
            "retired": flag(Q(retired_on__isnull=False)),
        },
    ),
    Resource("operators", models.Operator),
    Resource("subsystems", models.Subsystem),
    Resource(
        "events",
        models.Event,
        {
            **_MACHINE,
            **period("stopped_at"),
            "kind": choice("kind", models.Event.Kind.values),
            "severity": choice("severity", models.Event.Severity.values),
            "subsystem": code("subsystem__key"),
            "operator": code("operator__key"),
            "reference": text("reference"),
            "open": flag(OPEN),
        },
    ),
    Resource("readings", models.Reading, _MACHINE | period("at")),
    Resource("usage-estimates", models.UsageEstimate, _MACHINE | period("starts_on", days=True)),
    Resource("covariates", models.Covariate),
    Resource(
        "conditions",
        models.Condition,
        {
            "fleet": code("fleet__key", "machine__fleet__key", "event__machine__fleet__key"),
            "machine": code("machine__key", "event__machine__key"),
            "event": identifier("event_id"),
            "covariate": code("covariate__key"),
            **period("starts_at"),
        },
    ),
    Resource("service-plans", models.ServicePlan, _FLEET | {"machine": code("machine__key")}),
    Resource("planned-hours", models.PlannedHours, _FLEET | period("month", days=True)),
)
