"""The engineer's tables: the tests, the chosen model, and the distributions that it was chosen from."""

from django.utils.translation import gettext as _

from maintenance.analyses.reliability.page.curves import CHANCE, band_name, rows_of
from maintenance.analyses.reliability.result import ImperfectRepair, Reliability
from maintenance.analyses.reliability.result.fits import CorrelationTest, Fit, GroupFit, TrendTest
from maintenance.analyses.reliability.result.samples import Distributions
from maintenance.analyses.reliability.words.fit import SIGNIFICANCE
from maintenance.analyses.reliability.words.names import bootstrap_p, model_name, parameter_name
from maintenance.localization.templatetags.quantities import DASH, fixed, number, p_value, percent
from maintenance.refits.messages import reason_text
from maintenance.refits.types import Refusal
from maintenance.reports.components import Axis, Chart, Figure, Table, between, listed, term


def tests_table(fit: Fit) -> Table:
    tests = {
        _("MIL-HDBK-189"): fit.tests.mil_hdbk,
        _("Laplace"): fit.tests.laplace,
        _("Lewis–Robinson"): fit.tests.lewis_robinson,
        _("Lewis–Robinson, allowing for bursts"): fit.tests.lewis_robinson_adjusted,
        _("Serial correlation"): fit.tests.correlation,
    }
    rows = [[title, *_test_cells(test)] for title, test in tests.items() if test is not None]
    headers = [_("Test"), _("Statistic"), _("Degrees of freedom"), _("p-value"), _("Finding")]
    return Table(_("Tests for trend and correlation"), headers, rows, text_columns=(0, 4))


def _test_cells(test: TrendTest | CorrelationTest | Refusal) -> list[str]:
    if not test:
        return [DASH, DASH, DASH, reason_text(test)]
    if isinstance(test, CorrelationTest):
        freedom, finding = None, _("Failures in bursts") if test.statistic > 0 else _("Times alternate")
    else:
        freedom, finding = test.degrees_of_freedom, _("Getting worse") if test.worsening else _("Getting better")
    clear = test.p_value < SIGNIFICANCE
    return [fixed(test.statistic), number(freedom), p_value(test.p_value), finding if clear else _("Nothing clear")]


def parameters_table(fit: Fit) -> Table:
    rows = [
        [
            parameter_name(name),
            number(value),
            number(fit.standard_errors[name], 2),
            between(fit.parameter_intervals[name]),
        ]
        for name, value in fit.parameters.items()
    ]
    if fit.unbiased_shape:
        rows.append([_("Shape, corrected for bias"), number(fit.unbiased_shape), DASH, DASH])
    caption = _("The chosen model: %(model)s") % {"model": model_name(fit.model)}
    return Table(caption, [_("Parameter"), _("Estimate"), _("Standard error"), term("interval")], rows)


def candidates_table(fits: Distributions, caption: str) -> Table:
    rows = [
        [
            model_name(each.model),
            fixed(each.log_likelihood, 1),
            fixed(each.aicc, 1),
            fixed(each.ks.distance, 3),
            bootstrap_p(each.ks),
            listed([f"{parameter_name(name)} {number(value)}" for name, value in each.parameters.items()]),
        ]
        for each in fits.candidates
    ]
    for family, reason in fits.refused.items():
        refusal = Refusal(status="not_enough_data", reason=reason, section=Reliability.key)
        rows.append([model_name(family), *[DASH] * 4, reason_text(refusal)])
    headers = [_("Distribution"), _("Log-likelihood"), term("aicc"), term("ks"), _("p-value"), _("Parameters")]
    return Table(caption, headers, rows, marked=[0], text_columns=(0, 5))


def brief_candidates_table(fit: GroupFit) -> Table:
    rows = [[model_name(each.model), fixed(each.aicc, 1), fixed(each.ks.distance, 3)] for each in fit.candidates]
    return Table(_("Models compared"), [_("Distribution"), term("aicc"), term("ks")], rows, marked=[0])


def kaplan_meier_figure(fits: Distributions, title: str, hours_title: str) -> Figure:
    observed, curve, name = fits.kaplan_meier, fits.curve, model_name(fits.model)
    chart = Chart(Axis(hours_title, from_zero=True), CHANCE)
    chart.band(band_name(), observed.hours, observed.low, observed.high, steps=True)
    chart.steps(_("Observed (Kaplan–Meier)"), observed.hours, observed.reliability)
    chart.line(name, curve.hours, curve.reliability)
    sentence = _("The steps are the share that lasted longer than each time. A good fit stays inside their band.")
    if fits.tied_share > 0.5:
        sentence += " " + _("Many times are equal, as when they are rounded, and that alone can fail the K-S test.")
    rows = rows_of(observed.hours, [observed.reliability, observed.low, observed.high], percent)
    headers = [hours_title, _("Observed (Kaplan–Meier)"), _("Lower bound"), _("Upper bound")]
    return Figure(title, chart, sentence, Table(title, headers, rows))


def restoration_table(repair: ImperfectRepair) -> Table:
    names = {1: _("Kijima I: part of the last run"), 2: _("Kijima II: part of the whole age")}
    rows = [
        [
            names[fit.kind],
            number(fit.shape),
            number(fit.scale),
            fixed(fit.age_kept, 3),
            between([round(end, 3) for end in fit.age_kept_interval]),
            fixed(fit.log_likelihood, 1),
        ]
        for fit in repair.fits
    ]
    headers = [
        _("What a repair removes"),
        term("shape"),
        term("scale"),
        _("Share of age kept"),
        term("interval"),
        _("Log-likelihood"),
    ]
    return Table(_("Imperfect repair"), headers, rows, marked=[repair.kind - 1])
