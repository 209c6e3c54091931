"""Finding a record by what someone calls it: its code, an alias, or either of them spaced in another way."""

from collections.abc import Collection, Iterable
from typing import Generic, TypeVar

from django.db.models import Min, Q, QuerySet, Value
from django.db.models.functions import Replace

from maintenance.localization import search
from maintenance.localization.text import fold, unspaced
from maintenance.records.models import RECORDS, Alias, Coded, Machine, Part, Record

_Coded = TypeVar("_Coded", bound=Coded)
_Keyed = TypeVar("_Keyed", bound=Coded | Alias)
_MOST_LISTED = 400

# The model of each kind of alias.
KINDS: dict[str, type[Coded]] = {
    kind: model for model in RECORDS if issubclass(model, Coded) and (kind := Alias.kind_of(model))
}


class Directory(Generic[_Coded]):
    """A model's records by name: all of them, or at least those that `wanted` names.

    A name as it is spelled comes before one that is spaced otherwise, because records that were stored under two
    spacings stay two until someone merges them. In each case a code comes before an alias.
    """

    def __init__(self, model: type[_Coded], wanted: Collection[str] | None = None) -> None:
        self._kind = Alias.kind_of(model)
        records, aliases = model.objects.order_by("-pk"), Alias.objects.filter(kind=self._kind).order_by("-pk")
        if wanted is not None and len(wanted) <= _MOST_LISTED:
            near = Q(bare__in={fold(name).replace(" ", "") for name in wanted if "\0" not in name})
            aliases = _bare(aliases).filter(near)
            records = _bare(records).filter(near | Q(code__in=aliases.values("code")))
        self.by_key = {record.key: record for record in records}
        by_code = {record.code: record for record in self.by_key.values()}
        pairs = aliases.values_list("key", "code") if self._kind else ()
        self._by_alias = {key: by_code[code] for key, code in pairs if code in by_code}
        named = (*self._by_alias.items(), *self.by_key.items()) if self._kind else ()
        self._by_letters = {unspaced(key): record for key, record in named}

    def get(self, name: str) -> _Coded | None:
        key = fold(name)
        return self.by_key.get(key) or self._by_alias.get(key) or self._by_letters.get(unspaced(key))

    def add(self, record: _Coded) -> None:
        self.by_key[record.key] = record
        if self._kind:
            self._by_letters.setdefault(unspaced(record.key), record)


def find(model: type[_Coded], name: str) -> _Coded | None:
    if "\0" in name or not (key := fold(name)):
        return None
    return model.objects.filter(key=key).first() or Directory(model, [name]).get(name)


def find_machine(typed: str) -> Machine | None:
    """By a name, or else by a serial number that only one machine has."""
    if (named := find(Machine, typed)) or "\0" in typed or not fold(typed):
        return named
    alike = Machine.objects.filter(search.matching(typed, ["serial"]))
    found = [machine for machine in alike if unspaced(machine.serial) == unspaced(typed)]
    return found[0] if len(found) == 1 else None


def find_part(typed: str) -> Part | None:
    """By its code or an alias, or else by a name that only one part has."""
    if (coded := find(Part, typed)) or "\0" in typed or not fold(typed):
        return coded
    found = [part for part in Part.objects.exclude(name="") if unspaced(part.name) == unspaced(typed)]
    return found[0] if len(found) == 1 else None


def spellings(model: type[Record], field: str) -> dict[str, str]:
    """The texts that a field holds, each as it was first spelled, by their unspaced form."""
    texts = model.objects.exclude(**{field: ""}).values_list(field).annotate(first=Min("pk")).order_by("-first")
    return {unspaced(text): text for text, _first in texts}


def matching(model: type[Record], text: str, fields: Iterable[str], has_text: Q | None = None) -> Q:
    """As `search.matching`, where a field such as `key` or `machine__key` also stands for that record's other names.

    `has_text` is the condition of an index that leaves out the rows whose other fields are all empty.
    """
    plain, named = [], {}
    for field in fields:
        *path, last = field.split("__")
        table = model.table
        for step in path:
            table = table.references[step]
        if last == "key" and (kind := Alias.kind_of(table.model)):
            named["__".join([*(path or ["pk"]), "in"])] = kind
        else:
            plain.append(field)
    found = Q()
    for word in fold(text.replace("\0", "")).split()[:10]:
        anywhere = search.matching(word, plain)
        called = {lookup: _called(kind, word) for lookup, kind in named.items()}
        if has_text and not any(each.exists() for each in called.values()):
            found &= has_text & anywhere
            continue
        for lookup, records in called.items():
            anywhere |= Q(**{lookup: records.values("pk")})
        found &= anywhere
    return found


def _called(kind: str, word: str) -> QuerySet[Coded]:
    aliases = _bare(Alias.objects.filter(kind=kind)).filter(Q(bare__contains=word))
    by_serial = search.matching(word, ["serial"] if KINDS[kind] is Machine else [])
    return _bare(KINDS[kind].objects.all()).filter(
        Q(bare__contains=word) | Q(code__in=aliases.values("code")) | by_serial
    )


def _bare(rows: QuerySet[_Keyed]) -> QuerySet[_Keyed]:
    return rows.alias(bare=Replace("key", Value(" ")))
