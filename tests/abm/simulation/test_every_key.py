"""Every modelling key moves some output in some scenario."""

from functools import cache
from pathlib import Path
from typing import Literal, get_args, get_origin

import numpy as np
import pytest

import abm
from abm import Scenario
from abm.output.jsonable import to_json
from abm.scenario.policy.amount import Amount
from abm.scenario.unused_keys import MARKET_ONLY, among
from abm.simulation.running import simulate
from abm.studies.optimise.basis import life_cycle_problem
from abm.world.world import World
from calibration import InputError
from calibration.infrastructure.settings import key_notes
from products.planning.life_cycle.problem import Purchase
from products.planning.life_cycle.solver import Solver

POLICIES = str(Path(__file__).parents[3] / "runs" / "data" / "policies.csv")
SMALL = {"years": 8, "population.people": 3000, "choice.rule": "segment", "health.onset_scale": 2.0}
BOOK = {"portfolio.policies": POLICIES, "portfolio.risk.scenarios": 2, "portfolio.risk.lives": 200}
BOOK |= {"start_year": 2026}  # the date of that file
PATHS = {
    "drawdown.lives": 100,
    "drawdown.compare_splits": (),
    "drawdown.compare_targets": (),
    "drawdown.years": 12,
}
CAP, RANDOM = {"policy.lifetime_cap": 30_000}, {"economy.stochastic": True}
REIMBURSED = {"product.benefit_type": "reimbursement"}
# What else must be set for keys that begin so to matter.
CONTEXTS = {
    "policy.cap_": CAP,
    "policy.daily_living": CAP,
    "policy.deferred_payment": {"household.deferred_payment_take_up": 0.9},
    "policy.residence_band_taper": {"policy.residence_band_taper": 400_000},
    "care.cap_response": CAP,
    "care.expected_years": CAP,
    "policy.take_up": {"policy.state_share": 1},
    "policy.phase_in": {"policy.state_share": 1},
    "policy.home_limits": {"policy.upper_capital_limit_with_home": 90_000},
    "care.personal_care": {"policy.preset": "scotland"},
    "policy.only_personal_care": {"policy.free_care_at_home": 1},
    "product.loan_rate": {"product.equity_release": "loan"},
    "product.utilisation": REIMBURSED,
    "insurer.credibility": {"insurer.reprice": True},
    "insurer.largest": {"insurer.largest_equity_share": 0.1},
    "insurer.pricing.utilisation": REIMBURSED,
    "insurer.reserving.utilisation": REIMBURSED,
    "portfolio.experience.utilisation": REIMBURSED,
    "portfolio.solvency.lapse": {
        "portfolio.experience.lapse_rate": 0.05,
        "portfolio.solvency.mass_lapse": 0.0,
    },
    "portfolio.solvency.mortality": {"product.life_cover": 80_000},
    "choice.lapse": {
        "choice.largest_regular_premium": 0.5,
        "population.people": 30_000,
        "choice.lapse_rate_after_income_fall": 0.9,
    },
    "choice.largest_home": {"choice.uses_home_share": 0.9},
    "choice.uses_home": {"choice.uses_home_share": 0.9},
    "policy.opt_out": {"policy.default_enrolment": True},
    "population.uprate": {"population.preset": "elsa-2014"},
    "optimise.sex": {"optimise.preset": "england"},
    "drawdown.pension": {"drawdown.wealth": 420_000},
    "drawdown.pension.": {"drawdown.pension.free_income": 100, "drawdown.wealth": 500_000},
    **{f"economy.{name}": RANDOM for name in ("inflation_", "interest_", "fee_vol", "house_price_vol")},
}
VALUES = {
    "policy.capital_limit_uprating": "frozen",
    "policy.preset": "wales",
    "policy.cap_uprating": "earnings",
    "policy.phase_in_years": 3,
    "policy.council_rate_take_up": 0.5,
    "policy.lifetime_cap": 30_000,
    "policy.maximum_charge_at_home": 50,
    "policy.maximum_charge_in_care_home": 500,
    "policy.lower_capital_limit_at_home": 5_000,
    "policy.lower_capital_limit_with_home": 5_000,
    "policy.upper_capital_limit_at_home": 90_000,
    "policy.upper_capital_limit_with_home": 90_000,
    "product.last_premium_age": 75,
    "product.pool": 40_000,
    "product.life_annuity": 1_000,
    "product.life_cover": 1_000,
    "insurer.youngest_age": 70,
    "insurer.oldest_age": 70,
    "choice.covers": (1.0,),
    "pathways.shares": (0.4, 0.2, 0.2, 0.2),
    "bundle.care_benefits": (0, 1, 2, 3, 4, 5),
    "bundle.annuity": 1_000,
    "bundle.life_cover": 1_000,
    "optimise.last_age": 98,
    "drawdown.pension.age": 70,
    "drawdown.age": 70,
}


def books(scenario):
    totals = simulate(World(scenario), threads=1)
    return b"".join(each.tobytes() for each in (totals.books, totals.ledger, totals.accounts))


def tables(result):
    return "".join(result[name].to_csv() for name in result.tables)


def plan(scenario):
    return Solver(life_cycle_problem(scenario), 50).solve(Purchase(0.2, 0.3)).value()


STUDIES = {
    "book": (BOOK, lambda scenario: tables(abm.portfolio(scenario))),
    "run": (SMALL, books),
    "choice": (
        SMALL | {"choice.rule": "utility", "years": 3, "choice.considers_after_widowhood": 0.6},
        books,
    ),
    "compare": (
        SMALL | {"compare.range": False},
        lambda scenario: tables(abm.compare(scenario, "england-2021-plan")),
    ),
    "pathways": ({}, lambda scenario: to_json(abm.quote(scenario, basis="pathways").summary)),
    "immediate": ({}, lambda scenario: abm.quote(scenario, age=80, in_care="nursing").summary["immediate"]),
    "bundle": ({"bundle.trials": 1000}, lambda scenario: tables(abm.bundle(scenario))),
    "optimise": ({}, plan),
    "drawdown": (PATHS, lambda scenario: tables(abm.drawdown(scenario))),
}


def study_of(name):
    section, _, rest = name.partition(".")
    simulated = ("benefit_at_home", "benefit_care_home", "premiums", "last_", "equity_release", "loan_rate")
    if (
        section == "portfolio"
        or "utilisation" in name
        or (section == "product" and not rest.startswith(simulated))
    ):
        return "book"
    if section == "choice" and rest.startswith(("lapse", "largest_regular", "largest_single")):
        return "run"
    if rest in ("default_enrolment", "opt_out_share"):
        return "choice"
    return section if section in STUDIES else "run"


def other_values(name, field, value):
    if name in VALUES:
        return [VALUES[name]]
    if isinstance(value, bool):
        return [not value]
    if get_origin(field.annotation) is Literal:
        return [option for option in get_args(field.annotation) if option != value]
    if value is None:
        return [0.1, 3_000]
    if isinstance(value, tuple):
        return [tuple(type(each)(each * 0.5) for each in value)]
    value = value.value if isinstance(value, Amount) else value
    return [value + 1, value - 1] if isinstance(value, int) else [value * 0.6 or 0.02, value * 1.2]


@cache
def output(study, scenario):
    return STUDIES[study][1](scenario)


def generated(seed):
    draws = np.random.default_rng(seed)
    return Scenario(seed=int(draws.integers(1000)), start_year=int(draws.integers(2026, 2031))).changed(
        {
            "economy.inflation": draws.uniform(0.01, 0.03),
            "economy.interest": draws.uniform(0.03, 0.05),
            "economy.fee_growth": draws.uniform(0.005, 0.025),
            "health.mortality_scale": draws.uniform(0.9, 1.1),
            "care.nursing_share": draws.uniform(0.2, 0.5),
        }
    )


# A key is tried in each in turn, until it moves something.
SCENARIOS = [generated(seed) for seed in range(3)]
# `choice.low` and `choice.high` are tried in pairs below, since each try sizes a whole market.
# The take-up of annuities is tried with their funnel.
MODELLING_KEYS = {
    name: field
    for name, field in Scenario.declared_keys()
    if key_notes(field)["source"] != "setting" and not among(name, MARKET_ONLY)
}


@pytest.mark.parametrize("name", list(MODELLING_KEYS))
def test_the_key_moves_an_output(name):
    study, keys = study_of(name), {}
    for prefix, context in CONTEXTS.items():
        keys |= context if name.startswith(prefix) else {}
    for scenario in (each.changed(STUDIES[study][0] | keys) for each in SCENARIOS):
        for value in other_values(name, MODELLING_KEYS[name], scenario.get(name)):
            try:
                changed = scenario.changed({name: value})
            except InputError:
                continue
            if output(study, changed) != output(study, scenario):
                return
    pytest.fail(f"{name} moved nothing")


# Short lives and one level of cheap cover make a market that is quick to size, and has buyers at either end.
MARKET = {"years": 1, "population.people": 3000, "choice.covers": (1,), "insurer.oldest_age": 70}
MARKET |= {"health.mortality_scale": 10, "health.onset_scale": 5, "health.private_risk_spread": 0}
MARKET |= {"choice.least_risk_aversion": 5, "choice.uses_home_share": 0, "choice.bequest_motive_share": 1}
LATER_OFFERS = ["considers_later", "considers_after_widowhood"]


@cache
def buyers(scenario):
    found = abm.market(scenario.changed(MARKET | {"insurer.loading": -0.3}), threads=1).summary
    return np.array([found["policies"][0]["stock"]["all"][f"buy_{end}"] for end in ("low", "high")])


@pytest.mark.parametrize(
    "name", [name for name in Scenario().choice.low.model_dump() if name not in LATER_OFFERS]
)
def test_the_key_moves_low_and_high_demand(name):
    scenario, keys = SCENARIOS[0], [f"choice.{end}.{name}" for end in ("low", "high")]
    if name == "largest_regular_premium":  # or else people only change the way that they pay
        low = {"largest_single_premium": 0, "believed_risk": 1, "largest_regular_premium": 0.1}
        scenario = scenario.changed({f"choice.low.{key}": value for key, value in low.items()})
    changed = scenario.changed({key: 0.3 * scenario.get(key) or 0.9 for key in keys})
    assert (buyers(changed) != buyers(scenario)).all()


def test_later_offers_are_named_as_idle_in_low_and_high_demand():
    keys = {f"choice.{end}.{name}": 0.9 for end in ("low", "high") for name in LATER_OFFERS}
    warnings = " ".join(abm.market(SCENARIOS[0].changed(MARKET | keys), threads=1).warnings)
    assert all(name in warnings for name in keys) and "count only the first offer" in warnings


def test_an_unknown_key_suggests_the_nearest():
    with pytest.raises(InputError, match=r"Did you mean 'policy\.upper_capital_limit'"):
        Scenario(policy={"uper_capital_limit": 1})
