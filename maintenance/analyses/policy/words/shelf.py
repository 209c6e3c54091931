"""Which parts to keep on the shelf."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from maintenance.analyses.policy.result import PartRow, PartsToKeep
from maintenance.localization.display import own_direction
from maintenance.localization.templatetags.quantities import about, number, percent
from maintenance.reports.components import listed, money

_FEW_JOBS = 3


def to_add(part: PartsToKeep) -> list[PartRow]:
    return [row for row in part.rows if row.keep > (row.on_shelf or 0)]


def shelf_sentence(part: PartsToKeep, most: int = 8) -> str:
    if rows := to_add(part):
        levels = [
            _("%(count)s × %(part)s") % {"count": number(row.keep), "part": own_direction(part_name(row))}
            for row in rows
        ]
        return _("Keep on the shelf: %(parts)s.") % {"parts": listed(levels, most)}
    if any(row.keep for row in part.rows):
        return _("The shelf already has every part that is worth keeping.")
    return _("No part is worth keeping on the shelf: order each when it is needed.")


def shelf_reason(part: PartsToKeep) -> str:
    """What the parts to add would do, and cost."""
    if not (rows := to_add(part)):
        return ""
    jobs = sum(row.jobs_per_year for row in rows)
    shares = {
        "then": percent(sum(row.jobs_per_year * row.served_from_shelf for row in rows) / jobs),
        "now": percent(sum(row.jobs_per_year * row.served_today for row in rows) / jobs),
    }
    if all(row.on_shelf is not None for row in rows) and any(row.served_today for row in rows):
        said = [_("The part would be there %(then)s of the times that it is needed, against %(now)s today.") % shares]
    else:
        said = [_("The part would be there %(then)s of the times that it is needed.") % shares]
    if all(row.unit_price for row in rows):
        added = sum((row.keep - (row.on_shelf or 0)) * (row.unit_price or 0) for row in rows)
        said.append(_("Filling the shelf costs about %(money)s.") % {"money": money(float(f"{added:.3g}"))})
    if any(row.other_fleets for row in rows):
        said.append(_("A part that other fleets use too has one level for all of them."))
    if any(row.on_shelf is None for row in rows):
        said.append(_("If you keep some already, enter how many under Parts."))
    return " ".join(said)


def shelf_rules(part: PartsToKeep) -> Iterator[str]:
    """How the levels were chosen."""
    bases = {row.chosen_by for row in part.rows}
    if "cost" in bases:
        yield _(
            "Where a part has a price, its level balances the downtime of waiting against the cost of holding it, "
            "taken as %(rate)s of its price a year."
        ) % {"rate": percent(part.holding_rate)}
    if "share_served" in bases:
        yield _(
            "Without the part's price or the fleet's cost of downtime, the level is the fewest that serve %(share)s "
            "of jobs, however dear the part. Enter both to learn whether it pays."
        ) % {"share": percent(part.level)}


def shelf_notes(part: PartsToKeep) -> Iterator[str]:
    """What the table rests on."""
    yield from shelf_rules(part)
    if any(row.lead_from != "stated" for row in part.rows):
        yield _("Some lead times are estimates, as the table says. Enter each part's own under Parts.")
    if shared := _names([row for row in part.rows if row.other_fleets]):
        yield _(
            "Other fleets use these too: %(parts)s. They share one shelf, so the level and the money are for all of "
            "them together, and the uses are this fleet's."
        ) % {"parts": shared}
    if rare := _names([row for row in part.rows if row.jobs_seen < _FEW_JOBS]):
        yield _("Used only once or twice so far, so their levels are rough: %(parts)s.") % {"parts": rare}
    yield _("The levels allow for the busy season, and hold if you order again as soon as a part is used.")


def lead_time(row: PartRow) -> str:
    if row.lead_from == "stated":
        return number(row.lead_days)
    text = _("%(days)s, from its recorded waits") if row.lead_from == "holds" else _("%(days)s, the fleet's usual")
    return text % {"days": about(row.lead_days)}


def part_name(row: PartRow) -> str:
    return f"{row.name} ({row.part})" if row.name and row.name != row.part else row.part


def _names(rows: list[PartRow]) -> str:
    return listed([own_direction(part_name(row)) for row in rows])
