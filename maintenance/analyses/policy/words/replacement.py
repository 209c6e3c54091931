"""When to replace a machine."""

from collections import Counter

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from maintenance.analyses.policy.result import ReplacementRow, Replacements
from maintenance.localization.display import isolated
from maintenance.localization.templatetags.quantities import about
from maintenance.reports.components import listed

PAST_BEST_AGE = gettext_lazy("Repair costs have risen so far that a new machine would cost less for each hour.")


def replacement_sentence(part: Replacements) -> str:
    verdicts = Counter(row.verdict for row in part.rows)
    if verdicts["replace_now"]:
        return _("The marked machines are past the age at which they cost least for each hour, purchase included.")
    if verdicts["needs_inflation"]:
        return _(
            "Repair costs have risen, but the records cannot tell wear from inflation. Enter a price index, or the "
            "yearly inflation in the company's settings (0 if prices have been steady)."
        )
    if verdicts["replace_later"] or verdicts["keep"]:
        return _("No machine is shown to be past the age at which it costs least for each hour, purchase included.")
    return _("Replacement ages need more repair costs, and each machine's purchase price.")


def replacement_findings(part: Replacements) -> list[str]:
    if not (old := past_best_age(part)):
        return [replacement_sentence(part)]
    text = _("Consider replacing %(machines)s.") % {"machines": listed(old)}
    return [f"{text} {PAST_BEST_AGE}"]


def past_best_age(part: Replacements) -> list[str]:
    return [isolated(row.machine) for row in part.rows if row.verdict == "replace_now"]


def replacement_advice(row: ReplacementRow) -> str:
    if row.at_steady_prices_hours:
        text = _("Enter the inflation. If prices have been steady, the best age is about %(hours)s h.")
        return text % {"hours": about(row.at_steady_prices_hours)}
    if row.replace_at_interval is None:
        return {
            "keep": _("Keep: its costs are not shown to rise with age."),
            "needs_price": _("Its costs have risen. Enter its purchase price."),
            "needs_inflation": _("Enter the inflation."),
            "too_few_costs": _("Too few costs are recorded."),
        }[row.verdict]
    if row.beyond_records:
        return _("Keep: the best age lies far beyond the ages recorded so far.")
    text = _("Replace at about %(hours)s h (%(low)s to %(high)s).")
    if row.verdict == "replace_now":
        text = _("Consider replacing it: the best age was about %(hours)s h (%(low)s to %(high)s).")
    low, high = map(about, row.replace_at_interval)
    return text % {"hours": about(row.replace_at_hours), "low": low, "high": high}
