"""What the fit means to a manager, and why the engineer's route led to it."""

from django.utils.translation import gettext as _

from maintenance.analyses.reliability.result import Reliability
from maintenance.analyses.reliability.result.fits import CorrelationTest, Fit, GroupFit
from maintenance.analyses.reliability.words.names import bootstrap_p, model_name
from maintenance.localization.templatetags.quantities import about, number, p_value, percent
from maintenance.refits.report import Report

SIGNIFICANCE = 0.05
_FEW_FAILURES = 10
_NOTICEABLE = 1.02


def summary(section: Reliability, report: Report) -> str:
    by_order = report.kpis and report.kpis.mtbf_hours
    values = {"hours": number(section.mtbf_hours), "by_order": number(by_order)}
    pace = _("A machine has failed once in %(hours)s operating hours, on average.")
    if by_order and (section.mtbf_hours or 0) > _NOTICEABLE * by_order:
        pace = _(
            "A machine has failed once in %(hours)s operating hours, on average (%(by_order)s in the key figures, "
            "which count orders and not stoppages)."
        )
    return f"{pace % values} {meaning(section, section.failures)}"


def meaning(fit: Fit, failures: int) -> str:
    """What it says of age, and of the hours after a repair."""
    by_age = isinstance(fit, Reliability) and fit.worsening is None and fit.ageing
    if not by_age:
        return _pattern(fit, failures)
    older = _("Older machines fail more often.") if by_age == "worsening" else _("Older machines fail less often.")
    return older if fit.route == "renewal" and fit.stage == "undecided" else f"{older} {_pattern(fit, failures)}"


def _pattern(fit: Fit, failures: int) -> str:
    if fit.route == "branching_poisson":
        return _(
            "Failures come in bursts: about %(share)s of them follow on from an earlier one, typically within "
            "%(hours)s operating hours. Check a machine closely in the shifts after a repair."
        ) % {"share": percent(fit.parameters["branching_ratio"]), "hours": about(fit.parameters["decay_hours"])}
    if fit.worsening is not None:
        if fit.worsening:
            return _("Failures come more often as the hours add up: repairs are not keeping pace with ageing.")
        return _("Failures come less often as the hours add up.")
    if fit.no_spread:
        return _(
            "Every failure came after the same number of hours, so only the mean can be trusted, and not the curves. "
            "Check whether these are planned stops or rounded times."
        )
    if fit.stage == "wear_out":
        return _("The longer a machine has run since its last repair, the likelier it is to fail: parts wear out.")
    if fit.stage == "early_failures":
        return _(
            "Failures are likeliest soon after a repair. Look at the quality of repairs and parts, and at whether "
            "some machines fail far more than others."
        )
    if failures < _FEW_FAILURES:
        return _("These are too few failures to show wear: that takes at least %(more)s more.") % {
            "more": number(_FEW_FAILURES - failures)
        }
    return _("There is no clear sign of wear: a failure is about as likely in one hour as in any other.")


def route_steps(fit: Fit) -> list[str]:
    """One sentence for each question asked on the way to the model."""
    steps = [_trend_step(fit)]
    if fit.why not in ("trend", "trend_not_fitted"):
        steps.append(_correlation_step(fit))
    ending = {
        "power_law": _("So a power-law process of the machine's age was fitted."),
        "branching_poisson": _("So a branching Poisson process was fitted, in which failures set off more failures."),
        "renewal": _("So one distribution was fitted to all the times between failures. Chosen by AICc: %(model)s."),
    }[fit.route]
    steps.append(ending % {"model": model_name(fit.model)})
    if isinstance(fit, Reliability) and (check := fit.goodness) and check.p_value is not None:
        verdict = (
            _("The records agree with this model (K-S distance %(distance)s, p-value %(p)s).")
            if check.p_value >= SIGNIFICANCE
            else _(
                "The records depart from this model (K-S distance %(distance)s, p-value %(p)s), so read its curves as "
                "approximate."
            )
        )
        steps.append(verdict % {"distance": number(check.distance, 2), "p": bootstrap_p(check)})
    return steps


def _trend_step(fit: Fit) -> str:
    tests = fit.tests
    if not (test := tests.lewis_robinson):
        return _("A trend could not be tested for.")
    if tests.lewis_robinson_adjusted and tests.lewis_robinson_adjusted.p_value >= SIGNIFICANCE:
        return _(
            "What looks like a trend is within what bursts of failures produce (Lewis–Robinson p-value %(p)s once "
            "they are allowed for)."
        ) % {"p": p_value(tests.lewis_robinson_adjusted.p_value)}
    if test.p_value >= SIGNIFICANCE and isinstance(fit, Reliability) and fit.ageing:
        sentence = _(
            "The change with age shows when machines are compared, and not within each one's own record "
            "(Lewis–Robinson p-value %(p)s)."
        )
    elif test.p_value >= SIGNIFICANCE:
        sentence = _("There is no clear trend with machine age (Lewis–Robinson p-value %(p)s).")
    elif fit.why == "trend_not_fitted":
        sentence = _(
            "There is a trend (Lewis–Robinson p-value %(p)s), but no power law of machine age fits it. The curves "
            "describe the whole record, and not the present."
        )
    elif test.worsening:
        sentence = _("Failures grow more frequent with machine age (Lewis–Robinson p-value %(p)s).")
    else:
        sentence = _("Failures grow less frequent with machine age (Lewis–Robinson p-value %(p)s).")
    return sentence % {"p": p_value(test.p_value)}


def _correlation_step(fit: Fit) -> str:
    if not (test := fit.tests.correlation):
        return _("Correlation between successive times could not be tested for.")
    return correlation_sentence(test) + (
        " " + _("No stable branching process fits them.") if fit.why == "correlation_not_fitted" else ""
    )


def correlation_sentence(test: CorrelationTest) -> str:
    if test.p_value >= SIGNIFICANCE:
        sentence = _("One time between failures says little about the next (correlation %(r)s, p-value %(p)s).")
    elif test.coefficient > 0:
        sentence = _("Short times between failures tend to follow short ones (correlation %(r)s, p-value %(p)s).")
    else:
        sentence = _("Short and long times between failures tend to alternate (correlation %(r)s, p-value %(p)s).")
    return sentence % {"r": number(test.coefficient, 2), "p": p_value(test.p_value)}


def restoration(section: Reliability) -> str:
    """How much a repair restores. Empty if that could not be fitted."""
    if not (repair := section.imperfect_repair) or not section.repair_undoes:
        return ""
    low, high = repair.age_kept_interval
    least, most = min(1 - high, 0.99), max(1 - low, 0.01)
    since_last = _("A repair undoes about %(share)s (%(low)s to %(high)s) of the wear since the repair before.")
    of_all = _("A repair undoes about %(share)s (%(low)s to %(high)s) of all the wear that a machine carries.")
    return {
        "no_wear": _("The records show no wear for a repair to undo, so they cannot say how much one restores."),
        "sets_off_failures": _(
            "The risk of failure is highest just after a repair and then falls. Repairs are not undoing wear; look for "
            "faults that they miss or cause."
        ),
        "unclear": _("The machines wear, but the records cannot yet say how much of that a repair undoes."),
        "all": _("A repair leaves a machine as good as new: it very likely undoes at least %(low)s of the wear."),
        "nothing": _("A repair leaves a machine as old as it was: it very likely undoes at most %(high)s of the wear."),
        "part": since_last if repair.kind == 1 else of_all,
    }[section.repair_undoes] % {"share": percent(1 - repair.age_kept), "low": percent(least), "high": percent(most)}


def median_sentence(fit: Fit) -> str:
    sentence = _("After a repair, half of the machines run more than %(hours)s operating hours before they fail again.")
    if fit.route == "power_law":
        sentence = _(
            "At an age of %(age)s h, there is an even chance of running %(hours)s more hours without a failure."
        )
    elif isinstance(fit, GroupFit):
        sentence = _("After a repair, there is an even chance of running %(hours)s operating hours without a failure.")
    if fit.median_extrapolated:
        sentence += " " + _("No recorded run is that long, so this figure rests on the model alone.")
    return sentence % {"hours": number(fit.median_hours), "age": number(fit.age_hours)}
