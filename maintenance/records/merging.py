"""Records that turn out to be one machine, subsystem, operator or part, made one."""

from collections.abc import Sequence
from datetime import datetime
from itertools import groupby

from django.db.models import Max, Min
from django.utils import timezone
from django.utils.translation import gettext as _

from maintenance.localization.display import isolated
from maintenance.localization.text import unspaced
from maintenance.records import rules, writing
from maintenance.records.models import RECORDS, Alias, Coded, Machine, Part, PartUse, Record

_MOST_CLASHES = 5


def merge(kept: Coded, others: Sequence[Coded]) -> None:
    """Moves all that names the others to `kept`, deletes them, and keeps their codes as aliases.

    It is audited, and all or nothing: where the records contradict each other it raises rules.Refused.
    """
    with writing.batch():
        if isinstance(kept, Machine):
            machines = [other for other in others if isinstance(other, Machine)]
            _refuse_other_serials(kept, machines)
            _span_all(kept, machines)
        _fill_blanks(kept, others)
        if isinstance(kept, Part):
            _keep_prices(kept, others)
        moving, copies = _moved(kept, others)
        for _model, group in groupby(copies, type):
            writing.remove(list(group))
        if problems := rules.check([kept, *moving]):
            raise _refusal(kept, [_described(each) for each in problems[:_MOST_CLASHES]], len(problems))
        kind = Alias.kind_of(type(kept))
        aliases = list(Alias.objects.filter(kind=kind, code__in=[other.code for other in others]))
        for alias in aliases:
            alias.code = kept.code
        writing.store([kept, *moving, *aliases])
        writing.delete(*others)
        for other in others:
            Alias.objects.update_or_create(kind=kind, key=other.key, defaults={"alias": other.code, "code": kept.code})


def _moved(kept: Coded, others: Sequence[Coded]) -> tuple[list[Record], list[Record]]:
    """What named the others, now naming `kept`; and apart from it, what only repeats a record that `kept` has."""
    moving: list[Record] = []
    copies: list[Record] = []
    for model in RECORDS:
        for name in (name for name, table in model.table.references.items() if table is kept.table):
            unique = f"{name}_id" in model.table.identity and not model.table.repeatable
            held = {each.identity(): each.snapshot() for each in model.objects.filter(**{name: kept})} if unique else {}
            rows = model.objects.filter(**{f"{name}__in": others}).prefetch_related(*model.table.in_label)
            for record in rows.order_by("pk"):
                former = getattr(record, name)
                setattr(record, name, kept)
                if unique and held.get(record.identity()) == record.snapshot():
                    setattr(record, name, former)
                    copies.append(record)
                else:
                    held.setdefault(record.identity(), record.snapshot())
                    moving.append(record)
    return moving, copies


def _fill_blanks(kept: Coded, others: Sequence[Coded]) -> None:
    """An empty last day is no blank: it says that the machine or the operator is still there."""
    for field in kept.table.fields.values():
        for other in others if field.name not in ("retired_on", "left_on") else ():
            if getattr(kept, field.attname) in (None, ""):
                setattr(kept, field.attname, getattr(other, field.attname))


def _keep_prices(kept: Part, others: Sequence[Coded]) -> None:
    """A line that went by the price of its part would otherwise change what its stop cost."""
    unpriced = PartUse.objects.filter(part__in=[other.pk for other in others], unit_price=None).select_related("part")
    uses = [use for use in unpriced if use.part.unit_price not in (None, kept.unit_price)]
    for use in uses:
        use.copy_price()
    writing.store(uses)


def _refuse_other_serials(kept: Machine, others: Sequence[Machine]) -> None:
    serials = {unspaced(each.serial): each.serial for each in (kept, *others) if each.serial}
    if len(serials) > 1:
        shown = ", ".join(map(isolated, serials.values()))
        raise _refusal(kept, [_("Their serial numbers differ: %(serials)s.") % {"serials": shown}], 1)


def _span_all(kept: Machine, others: Sequence[Machine]) -> None:
    """Widen the time in which it is observed, so that no stop that counted before is left outside."""
    machines = [kept, *others]
    if any(each.observed_from for each in machines):
        kept.observed_from = min(at for each in machines for at in _or_recorded(each.observed_from, each))
    if kept.retired_on:
        last = max(each.retired_on for each in machines if each.retired_on)
        later = (at for each in others if not each.retired_on for at in _or_recorded(None, each))
        kept.retired_on = None if any(timezone.localdate(at) > last for at in later) else last


def _or_recorded(stated: datetime | None, machine: Machine) -> list[datetime]:
    """The stated time, or else the times of its first and last stop and reading."""
    if stated:
        return [stated]
    stops = machine.events.aggregate(Min("stopped_at"), Max("stopped_at"))
    return list(filter(None, (stops | machine.readings.aggregate(Min("at"), Max("at"))).values()))


def _described(problem: rules.Problem) -> str:
    """With the record as it is stored, since that is where it must be corrected."""
    stored = type(problem.record).objects.get(pk=problem.record.pk)
    return f"{isolated(str(stored))}: {problem.message}"


def _refusal(kept: Coded, clashes: list[str], count: int) -> rules.Refused:
    opening = _("Nothing was merged. Correct what clashes (%(count)s), then merge again.") % {"count": count}
    return rules.Refused([rules.Problem(kept, "", " ".join([opening, *clashes]))])
