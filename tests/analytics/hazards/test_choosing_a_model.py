from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

from analytics.errors import NotEnoughData
from analytics.hazards.choice import choose
from analytics.hazards.diagnostics import cumulative_hazards
from analytics.hazards.power_laws import compare_power_laws
from analytics.hazards.rows import Covariate, RiskRows
from analytics.synthetic import trucks

EFFECTS = {"shift": -1.03, "slope": -0.5, "noise": 0}


def fleet(seed=0, **truth):
    truth = {"machines": 40, "hours": 800, "effects": EFFECTS} | truth
    return trucks.as_risk_rows(trucks.rows(np.random.default_rng(seed), **truth), list(truth["effects"]))


def with_covariate(rows, values, levels=None, source="period"):
    return replace(rows, covariates=[*rows.covariates, Covariate("z", np.asarray(values, float), levels, source)])


def steps(choice, covariate="z"):
    return {step.code: step.details for step in choice.trail if step.details.get("covariate") == covariate}


@pytest.fixture(scope="module")
def rows():
    return fleet()


@pytest.mark.parametrize(
    ("theta", "time_effects", "model"),
    [
        (0, {}, "PHM"),
        (0, {"slope": 0.3}, "EPHM"),
        (0, {"shift": 0.6}, "SCRM"),
        (0.34, {}, "MPHM"),
        (0.34, {"slope": 0.3}, "EMPHM"),
        (0.34, {"shift": 0.6}, "MSCRM"),
    ],
)
def test_each_of_the_six_models_is_found(theta, time_effects, model):
    choices = [choose(fleet(seed, theta=theta, time_effects=time_effects)) for seed in range(25)]

    assert sum(choice.name == model for choice in choices) >= 20
    assert sum([term.name for term in choice.kept] == ["shift", "slope"] for choice in choices) >= 20
    assert all(choice.trail[-1].details == {"model": choice.name} for choice in choices)


def test_an_effect_that_averages_out_is_kept_for_its_change_over_time():
    choice = choose(fleet(effects={"slope": 0.1}, time_effects={"slope": 0.4}))

    assert choice.name == "EMPHM"


def test_a_frailty_drawn_anew_for_each_interval_ranks_no_machines():
    single = fleet(machines=1, hours=50_000, theta=0, spell_hours=1e6, effects={})
    rng, count = np.random.default_rng(0), len(single.failed)
    load = rng.normal(size=count)
    ends = np.cumsum((rng.exponential(size=count) / rng.gamma(2, 0.5, count) / np.exp(load)) ** (1 / 1.5))
    starts = np.append(0, ends[:-1])
    rows = RiskRows(single.machine, single.interval, starts, ends, starts, single.failed, [Covariate("load", load)])

    choice = choose(rows)

    assert (choice.name, choice.machines_differ) == ("MPHM", False)
    assert choice.chosen.theta == pytest.approx(0.5, abs=0.2)


def test_frailty_alone_is_fitted_to_machines_with_no_covariates():
    assert [choose(fleet(theta=theta, effects={})).name for theta in (0, 0.34)] == ["PHM", "MPHM"]


@pytest.mark.parametrize(
    ("truth", "reason"),
    [({"machines": 1, "effects": {}, "theta": 0}, "one_machine"), ({"machines": 2, "hours": 30}, "too_few_failures")],
)
def test_too_little_to_compare_is_not_enough_data(truth, reason):
    with pytest.raises(NotEnoughData) as refusal:
        choose(fleet(**truth))

    assert refusal.value.reason == reason


@pytest.mark.parametrize(
    ("values", "levels", "code"),
    [
        (lambda rows: np.full(len(rows.failed), 7), None, "constant"),
        (lambda rows: 20_000 + rows.covariates[1].values, None, "collinear"),
        (lambda rows: rows.covariates[1].values, ("a", "b", "c"), "collinear"),
        (lambda rows: ~rows.failed & (rows.machine < 9), None, "one_sided"),
        (lambda rows: ~rows.failed & (rows.machine < 9), ("dry", "fog"), "rare_levels"),
        (lambda rows: np.where(rows.failed, rows.stop_age, np.nan), None, "only_around_failures"),
        (lambda rows: np.where(rows.failed, np.nan, rows.stop_age), None, "too_few_values"),
        (lambda rows: rows.machine, tuple(map(str, range(40))), "levels_merged"),
    ],
)
def test_screening_says_what_it_did_and_the_real_effects_remain(rows, values, levels, code):
    choice = choose(with_covariate(rows, values(rows), levels))

    assert code in steps(choice)
    assert [term.name for term in choice.kept][:2] == ["shift", "slope"]


def test_a_level_with_no_failures_is_merged_and_named(rows):
    values = np.where(~rows.failed & (np.arange(len(rows.failed)) % 50 == 0), 2, rows.interval % 2)

    merged = steps(choose(with_covariate(rows, values, ("dry", "wet", "fog"))))["levels_merged"]

    assert (merged["levels"], merged["failures"]) == (["fog"], 0)


def test_missing_values_keep_their_hours_and_do_not_dilute_the_effect():
    rows = fleet(hours=3000, effects={"slope": -0.5})
    [slope] = rows.covariates
    known = np.where(rows.start_age // 48 % 5 < 2, np.nan, slope.values)

    choice = choose(replace(rows, covariates=[replace(slope, values=known)]))

    [term] = choice.kept
    assert term.missing_share == pytest.approx(0.4, abs=0.02)
    assert choice.chosen.model.spells.failures == rows.failed.sum()
    assert choice.chosen.coefficient(term.columns[0])[0] == pytest.approx(-0.5, abs=0.06)


def test_more_covariates_than_the_failures_support_are_cut_to_the_strongest():
    rows = fleet(machines=3, hours=400, theta=0, effects={f"z{n}": 1.2 * (n == 25) for n in range(30)}, spell_hours=8)

    choice = choose(rows)

    [too_many] = [step.details for step in choice.trail if step.code == "too_many"]
    assert (len(choice.terms), too_many["needed"]) == (rows.failed.sum() // 10, 300)
    assert "z25" in [term.name for term in choice.kept]


def test_a_count_of_services_that_keeps_step_with_age_is_left_out():
    rows = fleet(by_age=True, hours=2000, scale_hours=100)

    regular, irregular = rows.start_age // (96 + 384 * (rows.machine % 2)), np.minimum(rows.start_age, 500) // 48

    assert "echoes_age" in steps(choose(with_covariate(rows, regular, source="derived"), by_age=True))
    assert "echoes_age" not in steps(choose(with_covariate(rows, irregular, source="derived"), by_age=True))


def test_differences_between_few_machines_do_not_pass_for_an_effect_of_their_model():
    fleets = [fleet(seed, machines=5, hours=1500, effects={}) for seed in range(60)]

    kept = [bool(choose(with_covariate(rows, rows.machine % 2, ("A", "B"))).kept) for rows in fleets]

    assert sum(kept) <= 7


def test_a_trait_of_two_machines_cannot_be_told_from_them():
    rows = fleet(machines=2)

    assert "same_as_machine" in steps(choose(with_covariate(rows, rows.machine, ("A", "B"))))


def test_observed_and_predicted_curves_agree_and_part_by_the_hazard_ratio():
    choice = choose(fleet(theta=0, hours=4000, effects={"shift": -1.03}))

    hours, groups = cumulative_hazards(choice.chosen, choice.kept)

    day, night = groups["shift"]
    assert (day.label, night.label) == ({"at_most": 0}, {"above": 0})
    assert day.observed[3:] == pytest.approx(day.predicted[3:], rel=0.1)
    assert day.predicted[:-1] == pytest.approx((hours[:-1] / 35) ** trucks.SHAPE * np.exp(0.515), rel=0.1)
    assert np.log(night.observed / day.observed)[5:] == pytest.approx(-1.03, abs=0.15)


@pytest.mark.parametrize("first_age", [0, 300])
def test_the_power_law_tests_agree_with_a_general_optimiser(first_age):
    rows = fleet(machines=3, hours=2000, by_age=True, effects={}, scale_hours=90, spell_hours=300)
    seen = rows.start_age >= first_age
    rows = RiskRows(*(getattr(rows, name)[seen] for name in list(vars(rows))[:-1]))

    def best(shapes, scales):
        def loss(at):
            shape, scale = np.exp(at[shapes])[rows.machine], 90 * np.exp(at[3:][scales])[rows.machine]
            start, stop = rows.start_age / scale, rows.stop_age / scale
            return (stop**shape - start**shape - rows.failed * np.log(shape / scale * stop ** (shape - 1))).sum()

        return optimize.minimize(loss, np.zeros(6), method="SLSQP", bounds=[(-5, 2)] * 6, tol=1e-12).fun

    one, own = [0, 0, 0], [0, 1, 2]
    expected = [2 * (best(*tied) - best(own, own)) for tied in ((one, one), (own, one), (one, own))]

    machines, tests = compare_power_laws(rows)

    assert [test.likelihood_ratio for test in tests] == pytest.approx(expected, abs=1e-3)
    assert (machines, [test.degrees_of_freedom for test in tests]) == (3, [4, 2, 2])


def test_a_covariate_tried_unasked_needs_more_evidence_and_the_trail_says_so(rows):
    noises = np.random.default_rng(0).normal(size=(200, len(rows.machine)))
    tries = (with_covariate(rows, noise, source="derived") for noise in noises)
    removed = next(found for each in tries if (found := steps(choose(each)).get("not_significant_unasked")))
    assert 0.01 <= removed["p_value"] < 0.05
