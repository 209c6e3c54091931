"""A sample of times as it is: its descriptive statistics, and its histogram under the fitted density."""

from collections.abc import Mapping
from itertools import pairwise

from django.utils.translation import gettext as _

from maintenance.analyses.reliability.result.samples import Distributions
from maintenance.analyses.reliability.words.names import model_name
from maintenance.localization.templatetags.quantities import fixed, number, percent
from maintenance.reports.components import Axis, Chart, Figure, Table, between


def description_table(samples: Mapping[str, Distributions]) -> Table | None:
    """A column for each sample."""
    if not (described := {name: each.description for name, each in samples.items() if each.description}):
        return None
    labels = {
        "count": _("Times that ended"),
        "mean": _("Mean (h)"),
        "standard_error": _("Standard error of the mean (h)"),
        "sd": _("Standard deviation (h)"),
        "cv": _("Coefficient of variation"),
        "minimum": _("Shortest (h)"),
        "lower_quartile": _("Lower quartile (h)"),
        "median": _("Median (h)"),
        "upper_quartile": _("Upper quartile (h)"),
        "maximum": _("Longest (h)"),
        "skewness": _("Skewness"),
        "kurtosis": _("Excess kurtosis"),
    }
    rows = [
        [
            label,
            *(
                (fixed if key in ("skewness", "kurtosis") else number)(getattr(each, key))
                for each in described.values()
            ),
        ]
        for key, label in labels.items()
    ]
    return Table(_("Descriptive statistics"), [_("Statistic"), *described], rows)


def histogram_figure(sample: Distributions, title: str, hours_title: str) -> Figure | None:
    if not (bins := sample.histogram):
        return None
    spans, name = list(pairwise(bins.edges)), model_name(sample.model)
    chart = Chart(Axis(hours_title, from_zero=True), Axis(_("Density (per hour)"), from_zero=True))
    chart.bars(_("Observed"), [(low + high) / 2 for low, high in spans], bins.density)
    chart.line(name, bins.hours, bins.fitted_density)
    rows = [
        [between(span), number(count), percent(round(density * bins.edges[1], 6)), percent(fitted)]
        for span, count, density, fitted in zip(spans, bins.counts, bins.density, bins.fitted_shares, strict=True)
    ]
    sentence = _("The bars are the records, and the line is the fitted distribution. A good fit follows the bars.")
    if bins.beyond:
        rows.append([between((bins.edges[-1], None)), number(bins.beyond), "", ""])
        sentence += " " + _("Longer times that are not drawn: %(count)s.") % {"count": number(bins.beyond)}
    return Figure(title, chart, sentence, Table(title, [hours_title, _("Times that ended"), _("Observed"), name], rows))
