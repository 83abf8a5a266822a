"""`CareModel` behaves as a Mesa user expects."""

import copy
import gc
import weakref

import mesa
import numpy as np
import pandas as pd
import pytest

from abm import CareModel, Retiree, Scenario, run
from calibration import InputError
from calibration.population import build

SMALL = Scenario(years=3, population={"people": 400}, choice={"rule": "segment"})
AGENTS = SMALL.changed({"engine": "agents"})


def lived(model):
    model.run_model()
    return model.datacollector.get_model_vars_dataframe()


@pytest.mark.parametrize("keyword", ["rng", "seed"])
def test_mesas_seed_is_the_scenarios_and_the_collector_has_the_years_table(keyword):
    expected = run(SMALL.changed({"seed": 5})).years
    assert not expected.equals(run(SMALL).years)
    pd.testing.assert_frame_equal(lived(CareModel(SMALL, **{keyword: 5})), expected, rtol=1e-12)


def test_a_generator_seeds_a_model_and_two_seeds_are_refused():
    seeds = [CareModel(SMALL, rng=np.random.default_rng(each)).scenario.seed for each in (1, 1, 2)]
    assert seeds[0] == seeds[1] != seeds[2]
    with pytest.raises(InputError, match="not both"):
        CareModel(SMALL, rng=1, seed=1)


def test_batch_run_varies_scenario_keys():
    varied = {"scenario": [SMALL], "policy.upper_capital_limit": [23_250, 200_000]}
    rows = mesa.batch_run(CareModel, varied, display_progress=False)
    runs = [run(SMALL.changed({"policy.upper_capital_limit": limit})) for limit in (23_250, 200_000)]
    assert [row["council_paid"] for row in rows] == pytest.approx(
        [each.years.council_paid[2] for each in runs]
    )


def test_batch_run_takes_seeds_as_the_manual_says_for_this_version():
    varied, seeds = {"scenario": [SMALL]}, {"rng": [5, 6]}
    if mesa.__version__.startswith("3.3."):
        rows = mesa.batch_run(CareModel, varied | seeds, display_progress=False)
    else:
        rows = mesa.batch_run(CareModel, varied, **seeds, display_progress=False)
    expected = [run(SMALL.changed({"seed": seed})).years.council_paid[2] for seed in (5, 6)]
    assert [row["council_paid"] for row in rows] == pytest.approx(expected)


def test_a_subclass_keeps_its_own_collector():
    class Counted(CareModel):
        def __init__(self):
            super().__init__(SMALL)
            self.datacollector = mesa.DataCollector({"year": "year"})

        def step(self):
            super().step()
            self.datacollector.collect(self)

    assert lived(Counted()).year.tolist() == [2027, 2028, 2029]


def test_under_run_steps_are_counted_and_each_block_has_its_own_draws(monkeypatch):
    monkeypatch.setattr(build, "BLOCK_PEOPLE", 200)
    seen = {}

    class Watcher(Retiree):
        def step(self):
            key = (self.model.entrants["person_id"][0], self.model.steps)
            seen.setdefault(key, (self.random.random(), self.rng.random()))
            super().step()

    run(SMALL, retiree_class=Watcher)
    assert sorted(steps for _, steps in seen) == [1, 1, 2, 2, 3, 3]
    assert len({draw for draws in seen.values() for draw in draws}) == 12


def test_a_new_scenario_is_refused_and_not_ignored():
    model = CareModel(SMALL)
    model.scenario = SMALL
    with pytest.raises(AttributeError, match="fixed once it is made"):
        model.scenario = AGENTS


@pytest.mark.parametrize("scenario", [SMALL, AGENTS])
def test_a_finished_model_is_freed(scenario):
    model = CareModel(scenario)
    model.run_model()
    people = weakref.ref(model.retirees)
    del model
    gc.collect()
    assert people() is None


@pytest.mark.parametrize("rule", ["segment", "utility"])
def test_a_deep_copy_goes_on_alike_with_its_own_agents(rule):
    model = CareModel(AGENTS.changed({"choice.rule": rule}))
    model.step()
    twin = copy.deepcopy(model)
    years = lived(twin)
    assert model.year == 2027 and twin.steps == 3
    assert len(set(twin.agents.get("unique_id"))) == len(twin.agents)
    pd.testing.assert_frame_equal(years, lived(model))


def test_a_retiree_who_forgets_super_still_lives_the_year():
    class Forgetful(Retiree):
        def step(self):
            self.noticed = self.age

    with pytest.warns(UserWarning, match=r"Forgetful.step did not call super\(\).step\(\)"):
        years = run(SMALL, retiree_class=Forgetful).years
    pd.testing.assert_frame_equal(years, run(SMALL).years)


def test_a_model_that_forgets_super_says_so():
    class Forgetful(CareModel):
        def step(self):
            self.noticed = self.year

    with pytest.warns(UserWarning, match="no year has passed"):
        Forgetful(SMALL).step()
