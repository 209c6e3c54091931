"""Which machines fail more than their conditions explain, and which are likeliest to fail next."""

from django.utils.translation import gettext as _

from maintenance.localization.templatetags.quantities import DASH, fixed, number, percent
from maintenance.refits.messages.hazards import ENOUGH_FOR_THETA
from maintenance.reports.pieces import Axis, Chart, Figure, Table, Tile, listed, term
from maintenance.reports.sections import Report
from maintenance.reports.sections.hazards.names import own

_MOST_DRAWN = 30


def watch_table(section: Report) -> Table | None:
    watch = section.get("watch_list", {})
    if watch.get("status") != "ok":
        return None
    horizons = [_("Next %(hours)s h") % {"hours": number(hours)} for hours in watch["horizons_hours"]]
    rows = [
        [
            _("%(machine)s (down now)") % {"machine": own(row["machine"])} if row["down"] else row["machine"],
            *map(percent, map(_short_of_certain, row["chances"])),
            number(round(row["hours_since_repair"], 1)),
            number(round(row["age_hours"])),
            fixed(row["frailty"]),
        ]
        for row in watch["rows"]
    ]
    headers = [_("Machine"), *horizons, _("Hours since repair"), _("Machine age (h)"), term("frailty")]
    return Table(_("Watch list: the chance of a failure"), headers, rows)


def machine_tiles(section: Report, code: str) -> list[Tile]:
    """One machine's frailty and its chances of failing, as far as the section has them."""
    tiles = []
    for row in section.get("frailties", {}).get("rows", ()):
        if row["machine"] == code and section["frailties"]["differ"]:
            note = _("Likely between %(low)s and %(high)s") % {"low": fixed(row["low"]), "high": fixed(row["high"])}
            tiles.append(Tile(term("frailty"), fixed(row["frailty"]), note))
    for row in section.get("watch_list", {}).get("rows", ()):
        if row["machine"] == code:
            label = _("Chance of a failure in the next %(hours)s h")
            for hours, chance in zip(section["watch_list"]["horizons_hours"], row["chances"], strict=True):
                tiles.append(Tile(label % {"hours": number(hours)}, percent(_short_of_certain(chance))))
    return tiles


def verdict(section: Report) -> str:
    frailties = section["frailties"]
    if frailties["status"] != "ok":
        return ""
    if not frailties["differ"]:
        if section["frailty"] == "unshared":
            return _("Something unrecorded changes from one repair to the next, but no machine stands out.")
        return _("No machine stands out: the differences between them are within what conditions and chance explain.")
    worse = [row for row in frailties["rows"] if row["stands_out"] == "worse"]
    if not worse:
        return _("The machines differ by more than their conditions explain, though no single one is clearly worse.")
    names = listed(f"{own(row['machine'])} {own('(×' + fixed(row['frailty'], 1) + ')')}" for row in worse)
    return _("These machines fail more than their conditions explain: %(machines)s.") % {"machines": names}


def theta_warning(section: Report) -> str:
    if not 1 < section["machines"] < ENOUGH_FOR_THETA:
        return ""
    sentence = _(
        "A fleet of %(machines)s machines says little about θ, the spread among machines of this kind. Their ranking "
        "rests on each one's own failures, and is firmer."
    )
    return sentence % {"machines": number(section["machines"])}


def frailty_figure(section: Report) -> Figure | None:
    frailties = section["frailties"]
    if frailties["status"] != "ok" or not frailties["theta"]:
        return None
    title, rows = _("Each machine's frailty"), frailties["rows"]
    drawn = rows[:_MOST_DRAWN]
    codes, means, lows, highs = ([row[key] for row in drawn] for key in ("machine", "frailty", "low", "high"))
    chart = Chart(Axis(_("Frailty"), from_zero=True), Axis(kind="category"), height=110 + 26 * len(drawn))
    chart.points(_("Frailty"), means, codes, low=lows, high=highs).reference(x=1)
    words = {"worse": _("Fails more"), "better": _("Fails less"), None: DASH}
    table = Table(
        title,
        [_("Machine"), _("Failures"), _("Expected"), term("frailty"), _("Lower bound"), _("Upper bound"), _("Finding")],
        [
            [
                row["machine"],
                number(row["failures"]),
                number(row["expected"]),
                *(fixed(row[key]) for key in ("frailty", "low", "high")),
                words[row["stands_out"]],
            ]
            for row in rows
        ],
        marked=[index for index, row in enumerate(rows) if row["stands_out"] == "worse"],
        text_columns=(0, 6),
    )
    sentence = _("At 1, a machine fails as often as its conditions explain; at 2, twice as often.")
    if len(drawn) < len(rows):
        sentence += " " + _("The chart shows the highest %(count)s.") % {"count": number(len(drawn))}
    return Figure(title, chart, sentence, table)


def _short_of_certain(chance: float) -> float:
    """Storing rounds a chance that is very near 1 up to it."""
    return min(chance, 1 - 1e-9)
