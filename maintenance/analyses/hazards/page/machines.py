"""Which machines fail more than their conditions explain, and which are likeliest to fail next."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.hazards.words.names import own
from maintenance.localization.templatetags.quantities import DASH, fixed, number, percent
from maintenance.reports.components import Axis, Chart, Figure, Lines, Table, Tile, as_stoppages, term

_MOST_DRAWN = 30


def watch_table(section: Hazards) -> Table | None:
    if not (watch := section.watch_list):
        return None
    horizons = [_("Next %(hours)s h") % {"hours": number(hours)} for hours in watch.horizons_hours]
    rows = Lines(
        watch.rows,
        lambda row: [
            _("%(machine)s (down now)") % {"machine": own(row.machine)} if row.down else row.machine,
            *map(percent, map(_short_of_certain, row.chances)),
            number(round(row.hours_since_repair, 1)),
            number(round(row.age_hours)),
            fixed(row.frailty),
        ],
    )
    headers = [_("Machine"), *horizons, _("Hours since repair"), _("Machine age (h)"), term("frailty")]
    return Table(_("Watch list: the chance of a failure"), headers, rows)


def machine_tiles(section: Hazards, code: str) -> Iterator[Tile]:
    """One machine's frailty and its chances of failing, as far as the section has them."""
    if section.frailties and section.frailties.differ:
        for row in (row for row in section.frailties.rows if row.machine == code):
            note = _("Likely between %(low)s and %(high)s") % {"low": fixed(row.low), "high": fixed(row.high)}
            yield Tile(term("frailty"), fixed(row.frailty), note)
    if watch := section.watch_list:
        label = _("Chance of a failure in the next %(hours)s h")
        for chances in (row.chances for row in watch.rows if row.machine == code):
            for hours, chance in zip(watch.horizons_hours, chances, strict=True):
                yield Tile(label % {"hours": number(hours)}, percent(_short_of_certain(chance)))


def frailty_figure(section: Hazards) -> Figure | None:
    frailties = section.frailties
    if not frailties or not frailties.theta:
        return None
    title, rows = _("Each machine's frailty"), frailties.rows
    drawn = rows[:_MOST_DRAWN]
    codes, means, lows, highs = zip(*((row.machine, row.frailty, row.low, row.high) for row in drawn), strict=True)
    chart = Chart(Axis(_("Frailty"), from_zero=True), Axis(kind="category"), height=110 + 26 * len(drawn))
    chart.points(_("Frailty"), means, codes, low=lows, high=highs).reference(x=1)
    words = {"worse": _("Fails more"), "better": _("Fails less"), None: DASH}
    table = Table(
        title,
        [
            _("Machine"),
            as_stoppages(_("Failures")),
            _("Expected"),
            term("frailty"),
            _("Lower bound"),
            _("Upper bound"),
            _("Finding"),
        ],
        Lines(
            rows,
            lambda row: [
                row.machine,
                number(row.failures),
                number(row.expected),
                *map(fixed, (row.frailty, row.low, row.high)),
                words[row.stands_out],
            ],
        ),
        marked=[index for index, row in enumerate(rows) if row.stands_out == "worse"],
        text_columns=(0, 6),
    )
    sentence = _("At 1, a machine fails as often as its conditions explain; at 2, twice as often.")
    if len(drawn) < len(rows):
        sentence += " " + _("The chart shows the highest %(count)s.") % {"count": number(len(drawn))}
    return Figure(title, chart, sentence, table)


def _short_of_certain(chance: float) -> float:
    """Storing rounds a chance that is very near 1 up to it."""
    return min(chance, 1 - 1e-9)
