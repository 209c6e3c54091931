"""The options that describe a fleet where no file does: its hours a day, and the bays of its workshop."""

from django.utils.translation import gettext as _

from maintenance.exchange.importing.ledger import Ledger
from maintenance.exchange.problems import ImportRefused, Problem
from maintenance.exchange.sources import texts_in
from maintenance.localization.text import fold
from maintenance.records import rules, writing
from maintenance.records.membership import ever_in
from maintenance.records.models import Fleet, Machine, Workshop


def apply_options(ledger: Ledger) -> None:
    options = ledger.options
    if options.bays is None and options.hours_per_day is None:
        return
    fleets = _concerned(ledger)
    if not fleets:
        ledger.note(_("--bays and --hours-per-day were not used. Name their fleet with --fleet."))
    try:
        for fleet in Fleet.objects.filter(key__in=fleets):
            _set(ledger, fleet, "hours_per_day", options.hours_per_day)
            if options.bays is not None:
                _set(ledger, fleet.workshop or _give_workshop(ledger, fleet), "bays", options.bays)
    except rules.Refused as refusal:
        problems = [
            Problem(f"--{problem.field.replace('_', '-')}: {problem.message}", option=problem.field)
            for problem in refusal.problems
        ]
        raise ImportRefused(*ledger.problems(), *problems) from None


def warn_of_other_fleets(ledger: Ledger) -> None:
    """Two fleets' logs may both call a machine "A", but in one company a code is one machine."""
    if not ledger.options.fleet:
        return
    logs = [source for source in ledger.sources.found if "fleet" not in source.positions]
    named = {ledger.find(Machine, code) for code in texts_in(logs, "machine")}
    others = Machine.objects.exclude(pk__in=ever_in(Fleet.objects.filter(key=fold(ledger.options.fleet)).values("pk")))
    if codes := [machine.code for machine in others if machine in named]:
        message = _(
            "These machines stay in a fleet other than %(fleet)s, and their rows went there: %(codes)s. "
            "Different machines need different codes."
        )
        ledger.note(message % {"fleet": ledger.options.fleet, "codes": ", ".join(codes)})


def _concerned(ledger: Ledger) -> list[str]:
    """The fleet named or fallen back on, else the only one, else those that rows only name."""
    if ledger.options.fleet or ledger.default_fleet or len(ledger.known(Fleet)) == 1:
        return [ledger.fleet().key]
    return [fold(code) for code in ledger.summary.created.get("fleets", ())]


def _give_workshop(ledger: Ledger, fleet: Fleet) -> Workshop:
    if fleet.key not in ledger.known(Workshop):
        options = ledger.options
        ledger.create(Workshop(code=fleet.code, bays=options.bays, hours_per_day=options.hours_per_day))
    fleet.workshop = workshop = ledger.known(Workshop)[fleet.key]
    writing.save(fleet)
    return workshop


def _set(ledger: Ledger, record: Fleet | Workshop, field: str, value: float | None) -> None:
    if value is None or getattr(record, field) == value:
        return
    if _described(ledger, record, field):
        message = _("%(flag)s was not used for %(record)s, because a file gives that value.")
        ledger.note(message % {"flag": "--" + field.replace("_", "-"), "record": record.code})
        return
    setattr(record, field, value)
    writing.save(record)


def _described(ledger: Ledger, record: Fleet | Workshop, field: str) -> bool:
    code_column = next(iter(record.table.columns))
    return any(
        fold(rows.get(code_column, index)) == record.key and rows.get(field, index) is not None
        for rows in ledger.rows
        if rows.source.table is record.table
        for index in rows.sound()
    )
