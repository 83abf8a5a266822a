"""Tables against solving each person directly, and against themselves from disk."""

import os
import time

import numpy as np
import pytest

from abm import Scenario, run
from abm.choice.utility import store, tables
from abm.choice.utility.chances import occupancy, yearly_chances
from abm.choice.utility.cohort import CohortModel
from abm.choice.utility.direct import own_plans, worths
from abm.choice.utility.problem import BENEFITS, BOARD, COUNCIL, HOME_SOLD, LEFT
from abm.choice.utility.rule import UtilityRule
from abm.world.world import World
from calibration.health.kolmogorov import advance
from calibration.health.presets import health_model
from calibration.health.settings import HealthSettings

WEEKS = 365.25 / 7
LATER = {"years": 16, "choice.believed_claims_paid": 0.9, "product.equity_release": "loan"}
CAPPED = {"policy.preset": "england-2021-plan"}


@pytest.mark.parametrize(
    "keys", [{"payments": True}, LATER, CAPPED], ids=["at first", "between cohorts", "capped"]
)
def test_the_tables_choose_as_a_direct_solution_does(england, keys):
    found = england(**keys)
    rule, people, params = found.rule, found.rule.acceptable(found.people), found.params
    people = people[people["affordable"] != 0][::16]
    year, outlook = params["year"] - 2026, rule.outlook(params)
    exact = np.array([worths(outlook, year, people[[row]], rule.terms(params)) for row in range(len(people))])
    chosen, best = rule.best(people, params), np.nanargmax(exact[:, 1:], axis=1) + 1
    errors = rule.worths(people, best, params) - exact[np.arange(len(best)), best]
    assert (chosen > 0).sum() > 10 and (chosen == np.nanargmax(exact, axis=1)).mean() >= 0.95
    assert np.median(abs(errors)) < 1_200


def test_merging_states_keeps_the_chance_of_each_kind_of_care():
    model, years = health_model(HealthSettings()), 2026 + np.arange(50)
    merged, exact = occupancy(yearly_chances(model, np.ones(1), years), 0)[1, 0], np.eye(len(model.states))[0]
    for age in range(40):
        exact = advance(exact, model.intensities(1, 66.0 + age, years[age]))
        assert merged[age + 1] == pytest.approx([exact[0], exact[1], exact[2:5].sum()])


def test_a_residents_budget_by_hand(england):
    """On a pension of £12,500 with standard cover, and with either nothing or £4m."""
    found = england(**{"care.nursing_share": 0})
    outlook, terms = found.rule.outlook(found.params), {"points": 8, "most": 4e6, "oldest": 0, "together": 0}
    cohort = CohortModel(
        outlook, 0, onsets=np.ones(1), pensions=np.array([[12_500, 0]]), covers=np.ones(1), **terms
    )
    plans = own_plans(outlook, cohort, found.people[found.people["home"] == 0][0], 1)
    poor, *_, rich = cohort.prepare(plans).budgets[0, HOME_SOLD, 0, 0, 0, 0].T / WEEKS
    income, kept = (
        37_500 / WEEKS,
        found.params["personal_expenses_allowance"] + found.params["savings_disregard"],
    )
    parts, allowance = [LEFT, BOARD, COUNCIL, BENEFITS], 0.75 * 114.60
    assert poor[parts] == pytest.approx([kept, 0.85 * 300, 995 - income + kept, 0])
    assert rich[parts] == pytest.approx([income + allowance - 1400, 300, 0, allowance])


@pytest.fixture
def values(england, tmp_path, monkeypatch):
    """Some people's values from a new rule, whose tables start in an empty folder; and the plans solved."""
    found, solved, solve = england(payments=True), [], tables.solve
    monkeypatch.setenv(store.FOLDER_VARIABLE, str(tmp_path))
    monkeypatch.setattr(tables, "solve", lambda *given: solved.append(len(given[1])) or solve(*given))

    def find(people=slice(6), threads=1, **keys):
        world = found.rule._world
        rule = UtilityRule(World(world.scenario.changed(keys), world.lives), threads=threads)
        solved.clear()
        result = rule.values(found.people[people], found.params)
        rule.keep_tables()
        return result.tolist(), sum(solved)

    return find


def test_kept_tables_are_used_again_and_change_nothing(values):
    first, solved = values()
    assert solved and values() == (first, 0) == values(**{"insurer.loading": 1, "policy.opt_out_share": 0})
    assert values(slice(20), threads=2)[0][:6] == first


@pytest.mark.parametrize(
    "key", ["choice.board_value", "choice.discount_factor", "policy.upper_capital_limit"]
)
def test_other_inputs_have_other_tables(values, key):
    first, solved = values()
    other = values(**{key: 0.9 * getattr(Scenario().get(key), "value", Scenario().get(key))})
    assert other[0] != first and other[1] == solved


@pytest.mark.parametrize(
    "damage", [lambda kept: kept[:100], lambda kept: kept[:5000] + b"ltcsim" + kept[5006:]]
)
def test_a_damaged_table_is_solved_again(values, tmp_path, damage):
    first = values()
    for file in tmp_path.iterdir():
        file.write_bytes(damage(file.read_bytes()))
    assert values() == first and values()[1] == 0


def test_a_folder_that_cannot_be_written_only_costs_time(values, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv(store.FOLDER_VARIABLE, str(tmp_path / "file" / "tables"))
    assert values() == values()


def test_only_old_or_surplus_tables_are_pruned(tmp_path):
    days = {"a" * 40 + ".plans": 0, "b" * 40 + ".plans": 1, "c" * 40 + ".plans": 31, "notes.plans": 99}
    for name, old in days.items():
        (tmp_path / name).write_bytes(bytes(10))
        os.utime(tmp_path / name, 2 * (time.time() - old * 86_400,))
    for most, left in ((100, "abn"), (15, "an")):
        store.prune(tmp_path, most)
        assert "".join(sorted(file.name[0] for file in tmp_path.iterdir())) == left


def test_a_reform_is_planned_on_only_once_it_begins():
    reforms = [{"from_year": 2030, "lifetime_cap": 50_000}, {"from_year": 2032, "premium_tax_relief": 0.2}]
    world = World(Scenario(years=8, population={"people": 200}, policy={"reforms": reforms}))
    before, capped, relieved = (UtilityRule(world).outlook(world.params[year]).params for year in (3, 4, 6))
    assert np.isinf(before["lifetime_cap"]).all() and capped.tobytes() == relieved.tobytes()
    assert capped["lifetime_cap"][:8] == pytest.approx(
        world.params["lifetime_cap"][4] * 1.02 ** np.arange(-4, 4)
    )


def test_the_key_that_lost_its_meaning_names_what_replaces_it():
    keys = {"choice.unspent_wealth_value": 0.2, "years": 1, "population.people": 200}
    assert any(
        "unspent_wealth_value" in each and "discount_factor" in each
        for each in run(Scenario().changed(keys)).warnings
    )
