"""A fleet's KPIs as tiles, each saying what it rests on."""

from dataclasses import dataclass
from datetime import timedelta

from django.utils.translation import gettext as _

from maintenance.localization.templatetags.days import day, local_time
from maintenance.localization.templatetags.quantities import fixed, hours, km, number, percent
from maintenance.refits.kpi_types import FleetKpis, Maintainability
from maintenance.reports.components import Table, Tile, as_orders, money, term
from maintenance.reports.downtime import WHAT_TO_RECORD, Causes, downtime_causes

# A mean of fewer of the failures than this says so.
_NEARLY_ALL = 0.9


@dataclass(frozen=True)
class KeyFigures:
    """For reports/kpis.html."""

    period: str
    tiles: list[Tile]
    maintainability: list[Table]
    causes: Causes | None
    to_record: str  # In place of the causes.


def key_figures(kpis: FleetKpis) -> KeyFigures:
    period = ""
    if kpis.observed_from and kpis.observed_to:
        # The end is exclusive: a period that ends at midnight has no part of the new day.
        period = _("From the records of %(first_day)s to %(last_day)s.") % {
            "first_day": day(kpis.observed_from),
            "last_day": day(local_time(kpis.observed_to) - timedelta(seconds=1)),
        }
    to_record = str(WHAT_TO_RECORD) if kpis.downtime_by_cause and kpis.lost_working_hours else ""
    return KeyFigures(period, kpi_tiles(kpis), maintainability_tables(kpis), downtime_causes(kpis), to_record)


def table_figures(kpis: FleetKpis) -> KeyFigures:
    """Of a table without dates: only those that its shape can give."""
    jobs, rate = kpis.maintainability, kpis.failure_rate_per_hour
    if kpis.operating_hours is None:
        tiles = [Tile(_("Repairs"), number(kpis.failures))]
    else:
        tiles = [
            _failures(kpis) if kpis.stoppages < kpis.failures else Tile(_("Failures"), number(kpis.failures)),
            Tile(term("operating_hours"), hours(kpis.operating_hours)),
            Tile(term("mtbf"), hours(kpis.mtbf_hours), _mtbf_range(kpis)),
            Tile(_("Failure rate"), number(1000 * rate if rate else None), _("Failures in 1,000 operating hours")),
        ]
    if kpis.services:
        tiles.append(Tile(_("Services"), number(kpis.services)))
    if jobs.repairs:
        tiles.append(_repair_time(kpis))
    if jobs.services:
        tiles.append(_maintainability(jobs))
    if kpis.machines:
        tiles.append(Tile(_("Machines"), number(kpis.machines)))
    if kpis.cost is not None:
        tiles.append(Tile(_("Recorded cost"), money(kpis.cost)))
    return KeyFigures("", tiles, maintainability_tables(kpis), None, "")


def kpi_tiles(kpis: FleetKpis) -> list[Tile]:
    tiles = [
        _availability(kpis),
        Tile(term("mtbf"), hours(kpis.mtbf_hours), _mtbf_range(kpis)),
        _repair_time(kpis),
        Tile(term("downtime"), hours(kpis.mean_downtime_hours), _downtime_basis(kpis)),
        _failures(kpis),
        Tile(term("operating_hours"), hours(kpis.operating_hours), _hours_source(kpis)),
        _failure_rate(kpis),
        _maintainability(kpis.maintainability),
        Tile(_("Machines"), number(kpis.machines)),
        Tile(term("backlog"), number(kpis.backlog)),
    ]
    if kpis.distance_km is not None:
        tiles.append(Tile(_("Distance"), km(kpis.distance_km), _("Between odometer readings.")))
    if kpis.mean_km_between_failures is not None:
        tiles.append(Tile(_("Mean distance between failures"), km(kpis.mean_km_between_failures)))
    if kpis.cost is not None:
        tiles.append(Tile(_("Recorded cost"), money(kpis.cost)))
    if kpis.cost_per_operating_hour is not None:
        tiles.append(Tile(_("Cost for each operating hour"), money(kpis.cost_per_operating_hour)))
    return tiles


def maintainability_tables(kpis: FleetKpis) -> list[Table]:
    """By machine model and by subsystem, where the records name any."""
    by_model = [(row.model, _cells(row)) for row in kpis.maintainability.by_model]
    by_subsystem = [(row.subsystem, _cells(row)) for row in kpis.maintainability.by_subsystem]
    headers = [_("Repairs"), _("Mean repair (h)"), _("Services"), _("Mean service (h)")]
    headers.append(term("maintainability", _("Mean of both (h)")))
    return [
        Table(caption, [first, *headers], [[name or _("None recorded"), *cells] for name, cells in rows])
        for caption, first, rows in (
            (_("Maintainability by machine model"), _("Machine model"), by_model),
            (_("Maintainability by subsystem"), _("Subsystem"), by_subsystem),
        )
        if any(name for name, _row in rows)
    ]


def _cells(jobs: Maintainability) -> list[str]:
    repair, service = (
        fixed(mean, 3 if mean and mean < 1 else 2) for mean in (jobs.mean_repair_hours, jobs.mean_service_hours)
    )
    return [number(jobs.repairs), repair, number(jobs.services), service, fixed(jobs.mean_maintenance_hours)]


def _maintainability(jobs: Maintainability) -> Tile:
    note = ""
    if None not in (jobs.mean_repair_hours, jobs.mean_service_hours):
        lengths = {"repair": hours(jobs.mean_repair_hours), "service": hours(jobs.mean_service_hours)}
        note = _("A repair: %(repair)s. A service: %(service)s.") % lengths
    return Tile(term("maintainability"), hours(jobs.mean_maintenance_hours), note)


def _failures(kpis: FleetKpis) -> Tile:
    counts = {"services": number(kpis.services), "overhauls": number(kpis.overhauls)}
    note = _("Services: %(services)s. Overhauls: %(overhauls)s.") % counts
    if kpis.stoppages < kpis.failures:
        note = _("Stoppages: %(stoppages)s.") % {"stoppages": number(kpis.stoppages)} + f" {note}"
    return Tile(as_orders(_("Failures")), number(kpis.failures), note)


def _failure_rate(kpis: FleetKpis) -> Tile:
    """With no failure yet, the rate is unknown and not 0."""
    rate = kpis.failure_rate_per_hour or None
    note = as_orders(_("Failures in 1,000 operating hours")) if rate else ""
    return Tile(_("Failure rate"), number(rate and 1000 * rate), note)


def _availability(kpis: FleetKpis) -> Tile:
    note = _("At most: some stops have no known length.") if kpis.availability_is_upper_bound else ""
    return Tile(term("availability"), percent(kpis.availability, 1), note)


def _repair_time(kpis: FleetKpis) -> Tile:
    notes = [_share_known(kpis, sum(count for _basis, count in kpis.repairs_by_basis))]
    if kpis.mttr_basis == "downtime" and (zeros := _zeros(kpis)):
        notes += [_("From the downtimes."), zeros]
    elif kpis.mttr_is_upper_bound:
        notes.append(_("At most: some repair times include waiting."))
    if kpis.unfilled_repair_hours:
        text = _("Zeros or other placeholders taken as not filled in: %(count)s.")
        notes.append(text % {"count": fixed(kpis.unfilled_repair_hours, 0)})
    if kpis.failures and kpis.mttr_hours is None:
        notes.append(_("Record how long repairs take."))
    return Tile(term("mttr"), hours(kpis.mttr_hours), " ".join(filter(None, notes)))


def _downtime_basis(kpis: FleetKpis) -> str:
    return f"{_share_known(kpis, kpis.downtimes or 0)} {_zeros(kpis)}".strip()


def _share_known(kpis: FleetKpis, known: int) -> str:
    if not 0 < known < _NEARLY_ALL * kpis.failures:
        return ""
    return _("From %(known)s of the %(failures)s failures.") % {
        "known": fixed(known, 0),
        "failures": fixed(kpis.failures, 0),
    }


def _zeros(kpis: FleetKpis) -> str:
    if not kpis.downtimes or kpis.zero_downtimes <= (1 - _NEARLY_ALL) * kpis.downtimes:
        return ""
    counts = {"zeros": fixed(kpis.zero_downtimes, 0), "known": fixed(kpis.downtimes, 0)}
    return _("%(zeros)s of %(known)s are zero or under a day, and count as 0 h.") % counts


def _mtbf_range(kpis: FleetKpis) -> str:
    low, high = kpis.mtbf_low_hours, kpis.mtbf_high_hours
    if low is None:
        return ""
    values = {"low": number(low), "high": number(high), "level": percent(kpis.confidence_level)}
    if high is None:
        return _("No failure yet; very likely more than %(low)s h.") % values
    return _("Between %(low)s and %(high)s h, with %(level)s confidence.") % values


def _hours_source(kpis: FleetKpis) -> str:
    names = {"meter": _("Hour meters"), "estimate": _("Estimates"), "calendar": _("Working calendar")}
    by_source = {source: part for source, part in kpis.hours_by_source or () if part > 0}
    return " ".join(
        f"{names[source]}: {percent(part / sum(by_source.values()))}."
        for source, part in sorted(by_source.items(), key=lambda item: -item[1])
    )
