"""What service intervals, replacement ages and spares rest on, and why there may be none."""

from django.utils.translation import gettext_lazy as _

from maintenance.refits.analysis import Caveats, Sentences

_ASSUMPTIONS: Sentences = {
    "service_renews_subsystem": _(
        "Service intervals take a service, like a repair, to leave its subsystem as good as new. Follow the maker's "
        "schedule for oil, filters and safety items whatever they say."
    ),
    "age_counted_from_observation": _(
        "With no meter reading, these machines' replacement ages count from the start of their records and not from "
        "new: %(machines)s. Record a meter reading for each."
    ),
    "todays_money": _(
        "The analyses bring repair costs and purchase prices to today's money, by the company's price index or its "
        "rate of inflation. The hourly costs of bays and downtime are taken to be today's, so keep them up to date. "
        "The key figures add up the amounts as they were recorded."
    ),
    "price_index_falls_short": _(
        "The price index does not cover the whole time from the first cost to today, and prices are taken to have been "
        "steady outside it. Add to the index, or enter the company's yearly inflation."
    ),
    "inflation_from_costs": _(
        "Repair costs rise by about %(percent)s%% a year in machines of every age. The replacement ages take that as "
        "inflation, and are in today's money. Enter the company's inflation or a price index to replace this guess."
    ),
    "purchase_dated_from_hours": _(
        "To bring their prices to today's money, these machines are taken to have been bought new, and to have always "
        "worked at their present pace: %(machines)s. Enter their dates of purchase."
    ),
    "failures_without_cost": _(
        "%(missing)s of the %(failures)s failures have no cost, so the replacement ages are later than they should be."
    ),
}

_REASONS: Sentences = {
    "policy.no_failures": _(
        "No failure is recorded, so there is nothing to base service intervals, replacement or spares on."
    ),
    "no_repair_costs": _(
        "No costs are recorded. For replacement ages, enter the cost of each repair and each machine's purchase price."
    ),
    "spares_need_forecast": _("The repairs to expect follow from the forecast, which this fleet does not have yet."),
    "no_parts": _(
        "To learn which parts to keep, record the parts that each repair uses, and how long each takes to get."
    ),
    "no_lead_times": _(
        "To learn how many of each part to keep, enter its lead time under Parts, or put a job on hold while it waits "
        "for one."
    ),
    "no_work_ahead": _("No machine is expected to work in the next twelve months, so no part needs keeping."),
}


CAVEATS = Caveats(
    _ASSUMPTIONS,
    _REASONS,
    {
        "age_counted_from_observation": "meters",
        "failures_without_cost": "repairs",
        "purchase_dated_from_hours": "machines",
    },
)
