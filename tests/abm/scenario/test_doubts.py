"""Every way in refuses what cannot be simulated, and warns of a setting that may not mean what it seems."""

import json
import warnings

import pytest

import abm
from abm import CareModel, Scenario, load_scenario
from calibration import InputError
from calibration.infrastructure.errors import InputWarning

SMALL = {"years": 1, "population.people": 400, "compare.range": False, "compare.cohort_people": 40}
BLACKPOOL = SMALL | {"population.council": "Blackpool", "population.people": 3000, "output.panel": True}
WAYS_IN = {
    "run": abm.run,
    "compare": lambda keys: abm.compare(keys, "wales"),
    "market": abm.market,
    "validate": abm.validate,
    "sweep": lambda keys: abm.sweep(keys, {"upper_capital_limit": [50_000]}, workers=1),
    "a sweep's axis": lambda keys: abm.sweep(SMALL, {name: [keys[name]] for name in keys.keys() - SMALL}),
    "CareModel": CareModel,
    "CareModel's keywords": lambda keys: CareModel(**keys),
}


@pytest.mark.parametrize("term", [{"product.waiting_months": 24}, {"product.pool": 50_000}])
@pytest.mark.parametrize("way", WAYS_IN)
def test_terms_that_simulated_people_cannot_buy_are_refused(way, term):
    with pytest.raises(InputError, match=f"{next(iter(term))} can be set only for `portfolio` and `quote`"):
        WAYS_IN[way](SMALL | term)


def test_a_sweep_is_refused_even_if_its_first_point_could_run(cli):
    ended = cli("sweep", "--people", 400, "--years", 1, "--vary", "product.waiting_months=0,24")
    assert ended.code == 2 and "product.waiting_months can be set only for" in ended.err


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"policy.cap_counts": "all"}, "no effect on CareModel: policy.cap_counts"),
        ({"optimise.liquid": 5}, "no effect on CareModel: optimise.liquid"),
        ({"policy.lifetime_cap": 0.3}, "looks like a share"),
        ({"policy.reforms": [{"from_year": 2030, "state_share": 1}]}, "starts after the last year"),
    ],
)
def test_the_mesa_model_warns_as_a_study_does(keys, words):
    usual = {"years": 1, "population.people": 400, "choice.rule": "none"}
    with pytest.warns(InputWarning, match=words):
        CareModel(usual | keys)
    with warnings.catch_warnings(action="error", category=InputWarning):
        CareModel(usual)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"lifetime_cap": 0.3},
            "policy.lifetime_cap=0.3 looks like a share, but is taken as an amount: £0.30.",
        ),
        ({"lifetime_cap": {"value": 0.3}}, "looks like a share"),
        ({"personal_care_payment": 0.5}, "looks like a share"),
        ({"lifetime_cap": 86}, "is taken as £86. For thousands, give 86k."),
        ({"council_fee_rise": 5}, "is taken as 500%. For 5%, give 0.05."),
        ({"maximum_charge_in_care_home": 1200}, "Care providers bear that part of its cost."),
        ({"maximum_charge_at_home": 450}, "gives the council's rate to self-funders"),
    ],
)
def test_a_value_that_may_not_mean_what_it_seems_is_warned_of(changes, words):
    assert words in " ".join(abm.assess(changes=changes, weeks=1).warnings)


def test_ordinary_values_are_not():
    changes = {
        "lifetime_cap": 0,
        "lower_capital_limit": 1000,
        "personal_care_payment": 20,
        "attendance_allowance_weeks": 500,
        "council_fee_rise": 1,
    }
    assert list(abm.assess(changes=changes, weeks=1).warnings) == []


def weekly_cost_of_a_council_place(scenario):
    """Of those who spend the year in a residential place at the council's rate."""
    keys = {"care.nursing_share": 0, "care.continuing_healthcare_share": 0, "policy.state_share": 0}
    scenario = scenario.changed(keys | {"policy.self_funders_at_council_rate": True})
    stayers = abm.run(scenario).panel.query("health == 'care_home' and age >= 65 and not died")
    return stayers.care_cost.min() / (365.25 / 7)


@pytest.mark.parametrize("rate", [900, 995])
def test_with_one_council_the_users_fee_is_that_councils_even_at_englands_figure(rate, tmp_path):
    scenario = Scenario().changed(BLACKPOOL | {"care.residential_council_rate": rate})
    result = abm.run(scenario, out=tmp_path / "result")
    assert f"Blackpool has care.residential_council_rate={rate}." in " ".join(result.warnings)
    for each in (scenario, load_scenario(tmp_path / "result")):
        assert weekly_cost_of_a_council_place(each) == pytest.approx(rate)


def test_fees_that_are_left_alone_are_the_councils_fitted_ones_even_when_stored(tmp_path):
    result = abm.run(BLACKPOOL, out=tmp_path / "result")
    stored = json.loads((tmp_path / "result" / "run.json").read_text())["scenario"]["care"]
    assert stored["residential_council_rate"] == 995 and "own" not in " ".join(result.warnings)
    assert weekly_cost_of_a_council_place(load_scenario(tmp_path / "result")) == pytest.approx(795, abs=1)


def test_a_councils_rate_leaves_its_market_fee_where_it_was():
    usual, own = (
        CareModel(keys).rules for keys in (BLACKPOOL, BLACKPOOL | {"care.residential_council_rate": 900})
    )
    assert (own.residential_market_fee == usual.residential_market_fee).all()


def test_a_market_fee_below_the_councils_own_rate_is_held_at_it():
    surrey = BLACKPOOL | {"population.council": "Surrey", "care.residential_market_fee": 996}
    result, at_its_rate = (abm.run(surrey | {"policy.council_rate_take_up": share}) for share in (0, 1))
    assert "No self-funder pays less than its rate." in " ".join(result.warnings)
    lowest = [
        each.panel.query("health == 'care_home' and not died").care_cost.min()
        for each in (result, at_its_rate)
    ]
    assert lowest[0] == pytest.approx(lowest[1])


def test_a_fee_set_on_a_stored_result_is_the_councils_own_at_englands_figure_too():
    stored = Scenario(**Scenario().changed(BLACKPOOL).model_dump())
    changed = stored.changed({"care.residential_council_rate": 995})
    assert weekly_cost_of_a_council_place(changed) == pytest.approx(995)


@pytest.mark.parametrize("fee", [{"residential_market_fee": 950}, {"residential_council_rate": 1450}])
def test_a_councils_own_fee_is_not_held_against_englands_other_one(fee):
    assert Scenario(population={"council": "Blackpool"}, care=fee).care._fees_given() == fee
    both = {"residential_market_fee": 950, "residential_council_rate": 1450}
    for keys in ({"care": fee}, {"care": both, "population": {"council": "Blackpool"}}):
        with pytest.raises(
            InputError, match=r"residential_market_fee is below care\.residential_council_rate"
        ):
            Scenario(**keys)
