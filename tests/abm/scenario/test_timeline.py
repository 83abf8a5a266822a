"""Stages, phasing, uprating, repeal and the baseline's own steps, alone and over generated timelines."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from abm import Scenario, assess, compare, load_scenario, run
from abm.scenario.policy.steps import TERMS
from abm.scenario.reforms import named_reforms, own_reforms
from abm.studies.compare.sentences import reform_headline
from abm.world.parameters import params_by_band
from abm.world.schedule import POLICY_FIELDS
from calibration import InputError
from calibration.economy.paths import central_path

CASES = Path(__file__).parent / "cases"
YEARS, PRICES = np.arange(2026, 2040), 1.02 ** np.arange(14)
BASE = Scenario(years=14, population={"people": 2000}, compare={"range": False, "cohort_people": 200})
HOUSEHOLDS = (np.arange(120) + 0.5) / 120  # places in the order of claiming
RULES = [name for name in POLICY_FIELDS if name not in TERMS]


def faced(scenario, reform=None, **options):
    """The rules that each household is under, `[household, year]`."""
    if reform is not None:
        scenario = named_reforms(scenario, reform, **options)[0].applied_to(scenario)
    bands = params_by_band(scenario, central_path(scenario.economy, len(YEARS)))
    band = (HOUSEHOLDS[:, None, None] < bands["claiming"]).argmax(axis=1)
    return {name: bands[name][band, np.arange(len(YEARS))] for name in RULES}


def differences(one, other, years=slice(None)):
    return [name for name in RULES if not np.allclose(one[name][:, years], other[name][:, years], rtol=1e-12)]


def baseline(*steps, **opening):
    return BASE.changed({"policy": opening | {"reforms": steps}})


TERMS_GIVEN = {
    "amounts": st.sampled_from(["as_announced", "uprated"]),
    "take_up": st.sampled_from([0.25, 0.6, 1.0]),
    "phase_in_years": st.sampled_from([0, 2, 3, 5]),
}
UPRATING = {name: st.sampled_from(["frozen", "earnings"]) for name in ("uprating", "capital_limit_uprating")}
LEVERS = UPRATING | {
    "upper_capital_limit": st.sampled_from([60_000, {"value": 90_000, "price_year": 2023}]),
    "personal_expenses_allowance": st.sampled_from([31.8, 60]),
    "state_share": st.sampled_from([0.2, 0.5]),
    "attendance_allowance_lower": st.just(90),
}
NO_CAP = st.sampled_from(["scotland", "free-personal-care", "england-frozen-limits", "half-and-half"])
ANY_PRESET = NO_CAP | st.sampled_from(["england-2021-plan", "dilnot-2011"])


def stages(presets=ANY_PRESET, least=1, **required):
    keys = st.fixed_dictionaries(required, optional=LEVERS | TERMS_GIVEN | {"preset": presets})
    dated = st.dictionaries(st.integers(2026, 2034), keys, min_size=least, max_size=3)
    return dated.map(lambda found: [{"from_year": year, **found[year]} for year in sorted(found)])


def baselines(presets=ANY_PRESET):
    opening = st.fixed_dictionaries({}, optional=UPRATING | TERMS_GIVEN | {"preset": presets})
    return st.builds(lambda keys, steps: baseline(*steps, **keys), opening, stages(presets, least=0))


def as_reform(steps):
    return {"name": "reform", "reforms": steps}


@given(baselines(NO_CAP), st.integers(2026, 2036), st.fixed_dictionaries({}, optional=TERMS_GIVEN))
@settings(max_examples=60)
def test_a_cap_that_cannot_bind_changes_no_other_rule_on_any_baseline(scenario, year, terms):
    before, after = faced(scenario), faced(scenario, {"lifetime_cap": 1e8, **terms}, from_year=year)
    used = before["state_share"] > 0  # living costs matter only here, or at the cap
    assert (after["daily_living_costs"][used] == before["daily_living_costs"][used]).all()
    assert set(differences(before, after)) <= {"lifetime_cap", "meter_uprating", "daily_living_costs"}


@given(baselines(NO_CAP), st.fixed_dictionaries({}, optional=TERMS_GIVEN))
@settings(max_examples=5)
def test_and_so_it_costs_nothing(scenario, terms):
    result = compare(scenario, {"lifetime_cap": 1e8, **terms}, from_year=2028, threads=1)
    assert not result.difference["difference"].any() and not result.gains["mean_gain"].any()


@given(baselines(), stages(), st.integers(1, 3), st.booleans(), st.fixed_dictionaries({}, optional=LEVERS))
@settings(max_examples=60)
def test_after_a_repeal_the_rules_are_the_baselines(scenario, steps, later, by_name, changes):
    year = steps[-1]["from_year"] + later
    repeal = {"preset": scenario.policy.in_force(year).preset} if by_name else {"repeal": True}
    after = faced(scenario, as_reform([*steps, {"from_year": year, **repeal}]), changes=changes)
    assert differences(faced(scenario), after, np.flatnonzero(year <= YEARS)) == []


@given(baselines(), stages(), st.data())
@settings(max_examples=60)
def test_splitting_a_stage_in_two_of_the_same_year_changes_nothing(scenario, steps, data):
    split = []
    for step in steps:
        # A preset that is written later would override, and be warned of.
        moved = data.draw(st.sets(st.sampled_from(sorted(step)))) - {"preset"} | {"from_year"}
        first = {name: step[name] for name in step if name == "from_year" or name not in moved}
        split += [first, {name: step[name] for name in moved}]
    assert differences(faced(scenario, as_reform(steps)), faced(scenario, as_reform(split))) == []


@given(baselines(), stages(home_disregard_weeks=st.just(26)), st.integers(0, 6), st.integers(1, 4))
@settings(max_examples=60)
def test_a_slower_phase_in_never_has_more_people_claiming(scenario, steps, years, longer):
    steps = [step | {"home_disregard_weeks": 26 + place} for place, step in enumerate(steps)]
    quick, slow = (
        faced(scenario, as_reform(steps), changes={"phase_in_years": each})["home_disregard_weeks"]
        for each in (years, years + longer)
    )
    assert (slow <= quick).all() and quick.max() > 12


@given(baselines())
def test_a_scenarios_own_steps_are_the_same_as_a_reform_laid_over_it(scenario):
    laid_over = faced(*own_reforms(scenario))
    assert differences(faced(scenario), laid_over) == []


@given(baselines(), st.integers(2026, 2036), st.sampled_from(["state_share", "free_care_at_home"]))
@settings(max_examples=100)
def test_restating_a_rule_changes_nothing_however_few_have_claimed_it(scenario, year, name):
    after = faced(scenario, {name: getattr(scenario.policy.in_force(year), name)}, from_year=year)
    next_step = min(
        (step.from_year for step in scenario.policy.reforms if step.from_year > year), default=2040
    )
    assert differences(faced(scenario), after, np.flatnonzero(next_step > YEARS)) == []


def share_with(rules, name, value):
    return np.isclose(rules[name], value).mean(axis=0)


def test_a_later_stage_does_not_start_the_phasing_again():
    rules = faced(BASE, CASES / "staged_phase_in.toml", changes={"phase_in_years": 4})
    assert share_with(rules, "upper_capital_limit", 50_000 * PRICES)[:6] == pytest.approx(
        [0, 0.25, 0.5, 0.75, 1, 1]
    )
    assert share_with(rules, "free_care_at_home", 1)[3:6].tolist() == [0, 1, 1]


def test_a_stage_with_a_phase_in_of_its_own_starts_from_the_stage_before():
    steps = [
        {"from_year": 2027, "state_share": 0.2},
        {"from_year": 2029, "state_share": 0.5, "phase_in_years": 2},
    ]
    assert faced(BASE, as_reform(steps))["state_share"].mean(axis=0)[:5] == pytest.approx(
        [0, 0.2, 0.2, 0.35, 0.5]
    )


def test_a_reform_and_the_baselines_own_step_each_have_their_own_take_up():
    scenario = baseline({"from_year": 2027, "state_share": 0.5, "take_up": 0.25})
    rules = faced(scenario, {"tariff_income": 2, "phase_in_years": 2}, from_year=2028)
    assert share_with(rules, "state_share", 0.5)[:4].tolist() == [0, 0.25, 0.25, 0.25]
    assert share_with(rules, "tariff_income", 2)[:4].tolist() == [0, 0, 0.5, 1]


@pytest.mark.parametrize(("terms", "share"), [({}, 0.25), ({"take_up": 0.6}, 0.6)])
def test_a_change_to_a_partly_claimed_scheme_reaches_its_claimants_unless_it_has_a_take_up(terms, share):
    scenario = baseline({"from_year": 2027, "state_share": 0.5, "take_up": 0.25})
    reform = {"from_year": 2029, "state_share": 0.4, "tariff_income": 2, **terms}
    rules = faced(scenario, reform)
    assert [share_with(rules, "state_share", each)[3] for each in (0.4, 0)] == [share, 1 - share]
    assert share_with(rules, "tariff_income", 2)[3] == share
    warnings = " ".join(assess(scenario, reform).warnings)
    assert ("reaches only those who claim that scheme" in warnings) == (not terms)


@pytest.mark.parametrize(
    "reform",
    [
        {"upper_capital_limit": 150_000, "lower_capital_limit": 50_000},
        {"preset": "england-2021-plan", "lifetime_cap": 50_000},
        {"upper_capital_limit": 150_000, "reforms": [{"from_year": 2030, "lifetime_cap": 50_000}]},
    ],
)
def test_those_outside_the_scheme_get_no_part_of_a_reform_that_amends_it(reform):
    scenario = baseline({"from_year": 2027, "upper_capital_limit": 50_000, "take_up": 0.25})
    before, after = faced(scenario), faced(scenario, reform, from_year=2029)
    changed = np.any([~np.isclose(before[name], after[name]) for name in RULES], axis=(0, 2))
    assert changed.tolist() == (HOUSEHOLDS < 0.25).tolist()


def test_a_scheme_that_everyone_has_come_to_claim_brings_no_warning():
    scenario = baseline(
        {"from_year": 2027, "state_share": 0.5, "take_up": 0.25}, {"from_year": 2028, "take_up": 1}
    )
    assert "reaches only" not in " ".join(assess(scenario, {"from_year": 2029, "state_share": 0.4}).warnings)


def test_a_reform_starts_from_the_take_up_that_the_baseline_has_reached():
    scenario = baseline({"from_year": 2027, "take_up": 0.75}, state_share=0.5, take_up=0.25)
    rules = faced(scenario, {"free_care_at_home": 1}, from_year=2030)
    assert share_with(rules, "free_care_at_home", 1)[4] == 0.75


@pytest.mark.parametrize(("terms", "shares"), [({}, [0.25, 1]), ({"take_up": 0.5}, [0.5, 0.5])])
def test_a_later_rise_in_the_baselines_take_up_leaves_a_reforms_own_alone(terms, shares):
    scenario = baseline({"from_year": 2031, "take_up": 1}, state_share=0.5, take_up=0.25)
    rules = faced(scenario, {"free_care_at_home": 1, **terms}, from_year=2028)
    assert share_with(rules, "free_care_at_home", 1)[4:6].tolist() == shares


def test_households_in_the_simulation_fall_into_those_bands():
    keys = {"years": 1, "population.people": 100_000}
    allowance, tariff = {"from_year": 2026, "personal_expenses_allowance": 60}, {"tariff_income": 1.0001}
    whole, part = (
        compare(
            baseline(tariff | {"from_year": 2026, "take_up": 0.3}).changed(keys), allowance | terms
        ).summary["reforms"][0]["council_cost"]
        for terms in ({}, {"take_up": 0.6})
    )
    assert part / whole == pytest.approx(0.6, abs=0.05)


def test_opening_rules_that_nobody_claims_leave_everyones_past_and_present_as_it_was():
    england, unclaimed = (
        run(baseline(**keys).changed({"years": 2, "choice.rule": "none"})).years
        for keys in ({}, {"preset": "wales", "take_up": 0})
    )
    assert unclaimed.equals(england)


@pytest.mark.parametrize(
    "scenario",
    [
        baseline(state_share=0.5, take_up=0.25),
        baseline({"from_year": 2026, "state_share": 0.5, "take_up": 0.25}),
    ],
)
def test_a_reform_of_take_up_alone_raises_that_of_the_baselines_scheme_until_it_is_repealed(scenario):
    steps = [{"from_year": 2027, "take_up": 0.75}, {"from_year": 2029, "repeal": True}]
    assert share_with(faced(scenario, as_reform(steps)), "state_share", 0.5)[:4].tolist() == [
        0.25,
        0.75,
        0.75,
        0.25,
    ]


@pytest.mark.parametrize("options", [{"as_announced": True}, {"changes": {"phase_in_years": 3}}])
def test_a_reforms_terms_stay_out_of_the_baselines_later_step(options):
    scenario = load_scenario(CASES / "planned_baseline.toml")
    rules = faced(scenario, {"lifetime_cap": 1e7}, from_year=2028, **options)
    assert np.allclose(rules["personal_expenses_allowance"][:, 6:], 60 * PRICES[6:])


@pytest.mark.parametrize(
    ("opening", "limit"),
    [
        ({}, 25_167),
        ({"capital_limit_uprating": "frozen"}, 23_250),
        ({"preset": "england-frozen-limits"}, 23_250),
    ],
)
def test_a_repeal_brings_back_the_baselines_limit(opening, limit):
    limits = faced(baseline(**opening), CASES / "repeal.toml", as_announced=True)["upper_capital_limit"][0]
    assert limits[[2, 4]] == pytest.approx([100_000, limit], abs=0.5)


@pytest.mark.parametrize(("opening", "limit"), [({}, 25_167), ({"uprating": "frozen"}, 23_250)])
def test_an_amount_that_a_new_preset_gives_back_is_not_taken_as_announced(opening, limit):
    steps = [{"from_year": 2028, "preset": "england-2021-plan"}, {"from_year": 2030, "preset": "nhs-style"}]
    limits = faced(baseline(**opening), as_reform(steps), as_announced=True)["upper_capital_limit"][0]
    assert limits[4] == pytest.approx(limit, abs=0.5)


def test_an_amount_that_is_named_again_starts_afresh():
    steps = [
        {"from_year": year, "upper_capital_limit": limit}
        for year, limit in ((2027, 1e5), (2029, 5e4), (2033, 1e5))
    ]
    limits = faced(baseline(capital_limit_uprating="frozen"), as_reform(steps))["upper_capital_limit"][0]
    assert limits[[1, 7]] == pytest.approx(1e5 * PRICES[[1, 7]])


@pytest.mark.parametrize(
    ("years", "shares"),
    [(0, [0.25, 0.5, 1, 1, 1]), (3, [0.25, 0.5, 1, 1, 1]), (8, [0.25, 0.5, 0.5, 0.5, 0.625])],
)
def test_phasing_alone_speeds_up_or_slows_down_a_scheme_that_is_coming_in(years, shares):
    first, second = {"from_year": 2026, "state_share": 0.5, "phase_in_years": 4}, {"phase_in_years": years}
    as_a_stage, as_a_reform = (
        faced(baseline(first, second | {"from_year": 2028})),
        faced(baseline(first), second, from_year=2028),
    )
    for rules in (as_a_stage, as_a_reform):
        assert share_with(rules, "state_share", 0.5)[:5].tolist() == shares


UNDONE = [
    {"from_year": 2027, "personal_expenses_allowance": 60},
    {"from_year": 2028, "preset": "england-2021-plan"},
    {"from_year": 2031, "preset": "england"},
]


def test_among_a_scenarios_own_steps_a_preset_replaces_only_the_last_preset():
    rules = faced(baseline(*UNDONE))
    assert rules["personal_expenses_allowance"][0, 5] == pytest.approx(60 * PRICES[5])
    assert rules["upper_capital_limit"][0, 5] == pytest.approx(23_250 * PRICES[5])


def test_in_a_reform_it_is_a_repeal_and_says_what_else_goes():
    assert faced(BASE, as_reform(UNDONE))["personal_expenses_allowance"][0, 5] == pytest.approx(
        31.8 * PRICES[5]
    )
    assert "so it also withdraws personal_expenses_allowance." in " ".join(
        assess(None, as_reform(UNDONE)).warnings
    )
    kept = faced(BASE, as_reform([*UNDONE[:2], UNDONE[2] | {"repeal": False}]))
    assert differences(kept, faced(baseline(*UNDONE))) == []


def test_a_new_reform_on_a_stored_result_says_that_its_terms_are_not_kept(tmp_path):
    assess(changes={"state_share": 0.5}, from_year=2027, as_announced=True).save(tmp_path / "first")
    assert "add --from 2027 --as-announced." in " ".join(assess(tmp_path / "first", "wales").warnings)
    assert not assess(tmp_path / "first").warnings


def test_an_amount_that_two_presets_share_goes_on_rising():
    plan = "england-2021-plan"
    steps = [{"from_year": 2028, "preset": plan}, {"from_year": 2030, "preset": f"{plan}-in-full"}]
    limits = faced(BASE, as_reform(steps), as_announced=True)["upper_capital_limit"][0]
    assert limits[4] == pytest.approx(100_000 * 1.02**2)


def test_progress_towards_a_cap_ends_with_its_repeal():
    cap = {"lifetime_cap": 500_000}
    steps = [{"from_year": 2026, **cap}, {"from_year": 2027, "repeal": True}, {"from_year": 2028, **cap}]
    meter = assess(None, as_reform(steps), savings=2e6, weeks=156, flat=True).reform_bills["meter"]
    assert meter.tolist() == pytest.approx([52 * 795, 0, 52 * 795])


def test_limits_need_be_in_order_only_once_a_year_has_all_its_changes():
    lower, upper = {"lower_capital_limit": 50_000}, {"upper_capital_limit": 90_000}
    assert baseline({"from_year": 2028, **lower}, {"from_year": 2028, **upper}).policy.in_force(2028)
    with pytest.raises(InputError, match=r"reform from 2028: lower_capital_limit \(50,000\) is above"):
        baseline({"from_year": 2028, **lower}, {"from_year": 2029, **upper})


@pytest.mark.parametrize(
    ("stage", "words"),
    [
        ({"from_year": 2027, "repeal": True}, "no earlier stage"),
        ({"from_year": 2030, "repeal": "yes"}, "true or false"),
        ({"from_year": 2030, "repeal": True, "take_up": 2}, "take_up"),
    ],
)
def test_a_repeal_that_makes_no_sense_is_refused(stage, words):
    with pytest.raises(InputError, match=words):
        baseline({"from_year": 2028, "state_share": 0.5}, stage)


@pytest.mark.parametrize(
    ("years", "words"),
    [
        (10, "2040 starts after the last year, 2035, so it is in no yearly cost"),
        (16, "after the 10 years of the"),
    ],
)
def test_a_stage_that_the_headline_leaves_out_is_warned_of(years, words):
    assert words in " ".join(
        compare(BASE.changed({"years": years}), CASES / "stage_after_horizon.toml").warnings
    )


def test_englands_rules_on_another_baseline_are_not_mistaken_for_a_repeal():
    result = compare(baseline(preset="wales"), CASES / "repeal.toml")
    assert "From 2030, 'repeal' has England's rules, and not the baseline's" in " ".join(result.warnings)


def test_the_answer_names_every_stage(cli):
    result = compare(
        BASE, {"upper_capital_limit": 1e5, "reforms": [{"from_year": 2029, "lifetime_cap": 2e4}]}
    )
    assert (
        "an upper capital limit of £100,000 followed by a lifetime cap of £20,000 from 2029-30 costs"
        in reform_headline(result, result.summary["reforms"][0])
    )
    ended = cli("compare", "--reform", CASES / "repeal.toml", "--people", 500, "--years", 6, "--no-range")
    assert "From 2030-31 it is repealed." in ended.out
