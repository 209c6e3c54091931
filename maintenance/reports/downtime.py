"""Where the downtime goes, as a sentence, a stacked bar and its table."""

from dataclasses import dataclass
from itertools import accumulate

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from maintenance.localization.templatetags.quantities import number, percent
from maintenance.refits.kpi_types import Kpis
from maintenance.reports.components import Table

_NEARLY_ALL = 0.9
_CAUSES = {
    "waiting_for_bay": gettext_lazy("Waiting for a bay"),
    "work": gettext_lazy("Repair and service work"),
    "parts": gettext_lazy("Waiting for parts"),
    "other_holds": gettext_lazy("Other holds"),
    "shop_closed": gettext_lazy("Workshop closed"),
    "outside": gettext_lazy("At an outside shop"),
    "unknown": gettext_lazy("Not shown by the records"),
}
WHAT_TO_RECORD = gettext_lazy(
    "To see where the downtime goes, record when each repair starts, and put a job on hold while it waits."
)


@dataclass(frozen=True)
class Slice:
    """Its place in the bar is in percent, as the drawing takes it."""

    cause: str
    name: str
    hours: str
    share: str
    start: str
    width: str


@dataclass(frozen=True)
class Causes:
    """For reports/downtime.html."""

    sentence: str
    slices: list[Slice]
    note: str

    @property
    def table(self) -> Table:
        rows = [[each.name, each.hours, each.share] for each in self.slices]
        return Table(_("Where the downtime goes"), [_("Cause"), _("Working hours lost"), _("Share")], rows)


def downtime_causes(kpis: Kpis) -> Causes | None:
    """The largest first, and the unknown last. None where nothing was lost, or nearly all of it is unexplained."""
    lost = {cause: hours for cause, hours in kpis.downtime_by_cause or () if hours}
    if lost.get("unknown", 0) >= _NEARLY_ALL * (total := sum(lost.values())):
        return None
    order = sorted(lost, key=lambda cause: (cause == "unknown", -lost[cause]))
    shares = [lost[cause] / total for cause in order]
    slices = [
        Slice(cause, str(_CAUSES[cause]), number(lost[cause], 2), percent(share), f"{start:.2%}", f"{share:.2%}")
        for cause, share, start in zip(order, shares, accumulate(shares, initial=0.0), strict=False)
    ]
    text = _("The largest cause is “%(cause)s”: %(share)s of the %(total)s working hours lost.")
    if lost.get("unknown", 0) > lost[order[0]]:
        text = _("The largest known cause is “%(cause)s”: %(share)s of the %(total)s working hours lost.")
    sentence = text % {"cause": slices[0].name, "share": slices[0].share, "total": number(total, 2)}
    return Causes(sentence, slices, _note(kpis, lost))


def _note(kpis: Kpis, lost: dict[str, float]) -> str:
    if "parts" not in lost and "other_holds" not in lost and kpis.mttr_basis == "workshop_hours":
        return _("No hold is recorded, so the work includes any waiting for parts after a repair started.")
    if lost.get("other_holds", 0) >= sum(lost.values()) / 100 and kpis.repairs_by_basis.repair_hours:
        return _(
            "Other holds include the open hours of a started job beyond its repair hours. Some may be waits for parts "
            "that nobody recorded."
        )
    return ""
