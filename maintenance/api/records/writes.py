"""Creating and changing records for a key, with each refusal under the name of its field."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from django.db import IntegrityError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from rest_framework.exceptions import ValidationError

from maintenance.accounts.models import ApiKey
from maintenance.api.errors import TooLarge
from maintenance.api.records.serializers import RecordSerializer, serializer_for
from maintenance.api.records.visibility import reaches_other_fleets, visible
from maintenance.records import rules, writing
from maintenance.records.models import Event, Machine, Record
from maintenance.records.models.stops import prefetch_costs
from maintenance.records.names import Directory

MOST_IN_BULK = 1000
OTHER_FLEETS = gettext_lazy("This concerns the machine's time in a fleet that this key does not cover.")
Result = TypeVar("Result")


def in_transaction(write: Callable[[], Result]) -> Result:
    """On PostgreSQL two requests can pass the rules with one code. Tried again, the loser is refused by the rules."""
    try:
        with writing.batch():
            return write()
    except IntegrityError:
        with writing.batch():
            return write()


def create(model: type[Record], key: ApiKey, body: object) -> object:
    """One record from an object, or all or none from a list, whose refusals are keyed by position."""
    bodies = body if isinstance(body, list) else [body]
    if len(bodies) > MOST_IN_BULK:
        raise TooLarge(_("Send %(count)s records at most in one request.") % {"count": MOST_IN_BULK})
    serializer = serializer_for(model)()
    serializer.load_references(bodies, key)
    records: dict[int, Record] = {}
    errors: dict[int, Any] = {}  # The framework's own nesting of messages.
    for position, each in enumerate(bodies):
        try:
            records[position] = serializer.fill(model(company=key.company), each)
        except ValidationError as error:
            errors[position] = error.detail
    refused = _refusals(list(records.values()), key)
    errors |= {position: refused[id(record)] for position, record in records.items() if id(record) in refused}
    if errors:
        by_position = {str(position): errors[position] for position in sorted(errors)}
        raise ValidationError(by_position if isinstance(body, list) else errors[0])
    writing.store(list(records.values()))
    prefetch_costs(record for record in records.values() if isinstance(record, Event))
    created = [serializer.to_representation(record) for record in records.values()]
    return created if isinstance(body, list) else created[0]


def change(record: Record, key: ApiKey, body: object, *, partial: bool) -> None:
    """Without `partial`, what the body leaves out goes back to its default."""
    serializer: RecordSerializer = serializer_for(type(record))(partial=partial)
    serializer.load_references([body], key)
    if not partial and isinstance(body, dict):
        for field in record.table.fields.values():
            if field.name not in body:
                setattr(record, field.attname, field.get_default())
    serializer.fill(record, body)
    if refused := _refusals([record], key):
        raise ValidationError(refused[id(record)])
    writing.store([record])


def _refusals(records: Sequence[Record], key: ApiKey) -> dict[int, dict[str, list[str]]]:
    """For each refused record, by its `id()`, the messages for each field."""
    refused: dict[int, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for problem in rules.check(records):
        message = _("This value is already in use.") if _names_a_hidden_record(problem, key) else problem.message
        refused[id(problem.record)][problem.field or "non_field_errors"].append(message)
    for record in () if key.all_fleets else records:
        # With none of its owners, a record would serve every fleet.
        if (owners := record.table.owners) and not any(getattr(record, f"{owner}_id") for owner in owners):
            refused.setdefault(id(record), {owners[-1]: [_("This field is required.")]})
        if reaches_other_fleets(record, key):
            refused[id(record)] = {"non_field_errors": [str(OTHER_FLEETS)]}
    for machine in _named_as_hidden_machines(records, key):
        refused[id(machine)]["code"] = [_("This value is already in use.")]
    return dict(refused)


def _named_as_hidden_machines(records: Sequence[Record], key: ApiKey) -> list[Machine]:
    """A limited key must neither learn of another fleet's machine from a refusal, nor take over its alias."""
    machines = [record for record in records if isinstance(record, Machine) and record.code]
    if key.all_fleets or not machines:
        return []
    directory, seen = (
        Directory(Machine, [each.code for each in machines]),
        set(visible(Machine, key).values_list("pk", flat=True)),
    )
    return [each for each in machines if (holder := directory.get(each.code)) and holder.pk not in seen]


def _names_a_hidden_record(problem: rules.Problem, key: ApiKey) -> bool:
    """A machine's code and a stop's reference are unique in the company, and the rules name the record that has one."""
    model, (column, *others) = type(problem.record), problem.record.table.identity
    value = getattr(problem.record, column)
    if key.all_fleets or others or problem.field != model.table.identity_field or not value:
        return False
    return model.objects.filter(**{column: value}).exists() and not visible(model, key).filter(**{column: value})
