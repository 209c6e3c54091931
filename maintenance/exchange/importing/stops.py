"""The events table: rows into stops, and what each adds to those stored."""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta

from django.db.models import prefetch_related_objects
from django.utils import timezone
from django.utils.translation import gettext as _

from maintenance.exchange.importing import keyed, kinds, matching, waits
from maintenance.exchange.importing.ledger import Entry, Ledger
from maintenance.exchange.importing.matching import Draft
from maintenance.exchange.rows import Rows
from maintenance.exchange.sources import texts_in
from maintenance.localization.text import fold, tidy, unspaced
from maintenance.records.membership import posting_at
from maintenance.records.models import Event, Fleet, ServicePlan

_LONGEST_DOWNTIME_HOURS = 100_000
_TENTATIVE = {column.fills for column in Event.table.columns.values() if column.tentative}


def entries(ledger: Ledger, sheets: list[Rows], labels: dict[str, str]) -> tuple[list[Entry], list[Entry]]:
    """The stops to store, and the stop of every row that may carry conditions or a wait, changed or not."""
    changes: list[Entry] = []
    carriers: list[Entry] = []
    taken: set[int] = set()
    for rows in sheets:
        drafts = list(_drafts(ledger, rows, labels))
        fields = _fields(rows)
        times = Counter(draft.stop.reference for draft in drafts)
        if shared := {reference for reference, count in times.items() if reference and count > 1}:
            sharing = (Entry(draft.stop, rows, draft.position) for draft in drafts if draft.stop.reference in shared)
            decisive = [name for name in (*fields, "kind") if name not in _TENTATIVE]
            distinct = {entry.position for entry in keyed.once_each(ledger, sharing, decisive)}
            drafts = [draft for draft in drafts if draft.stop.reference not in shared or draft.position in distinct]
        lookalikes = matching.match(drafts, fields, taken)
        carries = rows.source.covariates or waits.COLUMN in rows.values
        for draft in drafts:
            entry = Entry(draft.stored or draft.stop, rows, draft.position)
            if draft.stored is None or _update(draft, draft.stored, fields):
                changes.append(entry)
            else:
                ledger.counts("events").unchanged += 1
            if carries:
                carriers.append(entry)
        message = _(
            "%(file)s: rows added although a stored stop has the same machine and time: %(count)s. "
            "Their values differ. To correct a stop from a file, give it a reference."
        )
        ledger.note_rows(message, rows, lookalikes)
    return changes, carriers


def note_unused_labels(ledger: Ledger) -> None:
    if ledger.options.kinds:
        used = {
            unspaced(label) for name in ("kind", "subsystem") for label in texts_in(ledger.sources.of("events"), name)
        }
        for label in ledger.options.kinds:
            if unspaced(label) not in used:
                ledger.note(_("No row has the label “%(label)s” as its kind or subsystem.") % {"label": label})


def _fields(rows: Rows) -> list[str]:
    fields = [name for name in keyed.stored_fields(rows) if name != "kind"]
    if rows.values.keys() & {"returned_at", "downtime_hours"}:
        fields += ["returned_at", "return_unknown"]
    return list(dict.fromkeys(fields))


def _drafts(ledger: Ledger, rows: Rows, labels: dict[str, str]) -> Iterator[Draft]:
    kind_column = "kind" in rows.values
    rows.values["kind"] = kinds.read_kinds(rows, labels)
    plans = {(plan.fleet_id, plan.name): plan for plan in ServicePlan.objects.all()}
    blanks = [None] * len(said := rows.values["kind"])
    plan_names, downtimes = rows.values.get("plan", blanks), rows.values.get("downtime_hours", blanks)
    for index, stop in keyed.build(ledger, rows, Event):
        if name := plan_names[index]:
            code = rows.get("plan_fleet", index)
            if code:
                fleet_id = getattr(ledger.known(Fleet).get(fold(code)), "pk", 0)
            else:
                prefetch_related_objects([stop.machine], "assignments")
                fleet_id = posting_at(stop.machine, stop.stopped_at).fleet_id
            if (plan := plans.get((fleet_id, tidy(name)))) is None:
                rows.refuse(index, rows.header("plan"), _("The fleet has no service plan “%(name)s”.") % {"name": name})
                continue
            stop.plan = plan
        if (downtime := downtimes[index]) is not None and stop.returned_at is None:
            if not 0 <= downtime <= _LONGEST_DOWNTIME_HOURS:
                message = _("Downtime must be between 0 and %(most)s hours.") % {"most": _LONGEST_DOWNTIME_HOURS}
                rows.refuse(index, rows.header("downtime_hours"), message)
                continue
            stop.returned_at = stop.stopped_at + timedelta(seconds=round(downtime * 3600))
        if stop.returned_at is None or stop.repair_started_at or stop.returned_at < stop.stopped_at:
            _settle_return(stop, rows, index)
        yield Draft(
            index, stop, kind_column or said[index] is not None, not kind_column and stop.subsystem_id is not None
        )


def _settle_return(stop: Event, rows: Rows, index: int) -> None:
    """A date alone is stored as midnight, which must not put it before a time on the same day."""

    def only_seems_earlier(name: str, other_name: str) -> bool:
        moment, other = getattr(stop, name), getattr(stop, other_name)
        if moment is None or other is None or moment >= other or name not in rows.date_only:
            return False
        zone = rows.former_zones.get(index)
        return rows.date_only[name][index] and timezone.localdate(moment, zone) == timezone.localdate(other, zone)

    if only_seems_earlier("repair_started_at", "stopped_at"):
        stop.repair_started_at = stop.stopped_at
    if only_seems_earlier("returned_at", "stopped_at") or only_seems_earlier("returned_at", "repair_started_at"):
        # Any time put here would be a guess, and would count in the mean downtime.
        stop.returned_at, stop.return_unknown = None, True
    elif stop.returned_at is None and rows.get("return_unknown", index) is None:
        stop.return_unknown = "returned_at" not in rows.values or stop.repair_hours is not None


def _update(draft: Draft, stored: Event, fields: list[str]) -> bool:
    """A row with the stop's reference replaces its values. Any other match only adds to them."""
    stop = draft.stop
    shows_return = stop.return_unknown and ("return_unknown" in fields or stop.repair_hours is not None)
    if not (stop.reference and stop.reference == stored.reference):
        fields = [name for name in matching.compared(fields) if not matching.is_blank(name, getattr(stop, name))]
    return keyed.update(stored, stop, [*fields, *["return_unknown"] * shows_return, *["kind"] * draft.states_kind])
