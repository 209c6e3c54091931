from django.utils.translation import gettext as _

from maintenance.localization.display import own_direction
from maintenance.localization.templatetags.days import month
from maintenance.localization.templatetags.quantities import about, number
from maintenance.reports.pieces import Table, listed, term
from maintenance.reports.sections import Report
from maintenance.reports.sections.policy.subsystems import subsystem_name


def sentence(part: Report) -> str:
    text = _("From %(first)s to %(last)s, expect about %(failures)s failures. Stock or order ahead for these.")
    if not any(row["subsystem"] for row in part["rows"]):
        text = _(
            "From %(first)s to %(last)s, expect about %(failures)s failures. Record the subsystem of each failure to "
            "learn which spares they need."
        )
    return text % {
        "first": month(part["first_month"]),
        "last": month(part["last_month"]),
        "failures": about(part["expected_failures"]),
    }


def findings(part: Report) -> list[str]:
    if not (stock := to_stock(part)):
        return [sentence(part)]
    return [_("Have spares for: %(spares)s.") % {"spares": listed(stock)}]


def to_stock(part: Report) -> list[str]:
    return [
        own_direction(f"{row['subsystem']} ({row['stock']:,})")
        for row in part["rows"]
        if row["subsystem"] and row["stock"]
    ]


def table(part: Report) -> Table:
    rows = [[subsystem_name(row), number(row["expected"], 2), number(row["stock"])] for row in part["rows"]]
    return Table(_("Spares to stock"), [_("Subsystem"), _("Failures to expect"), term("spares")], rows)
