"""Results by council and region, against sums over each simulated person."""

import numpy as np
import pandas as pd
import pytest

from abm import Scenario, compare, market, run
from abm.output.measures import YEAR_COLUMNS
from abm.studies.shared.areas import sized_for_areas
from abm.world.fees import fees_by_place
from calibration.population.geography import COUNCIL_NAMES, REGION_OF
from calibration.population.parameters import shipped_parameters
from tests.speed import FEW_KINDS

COUNCILS = shipped_parameters().councils
SMALL = Scenario().changed(
    {"years": 4, "population.people": 20_000, "choice.rule": "segment", "output.panel": True}
)
REFORM = {"upper_capital_limit": 200_000}
MEASURES = list(YEAR_COLUMNS)[2:]


def errors(values, people, *by):
    """Of a total, from its 40 groups."""
    return (values * people.weight).groupby([*by, people.group]).sum().unstack(fill_value=0).reindex(
        columns=range(40), fill_value=0
    ).std(axis=1) * 40**0.5


def panel_of(result):
    people = result.people.set_index("person_id")[["council", "region", "group"]].astype(
        {"council": str, "region": str}
    )
    return result.panel.join(people, on="person_id").query("age >= 65")


@pytest.mark.parametrize("by", ["council", "region"])
def test_areas_add_up_to_england_and_to_their_own_people(by):
    plain, result = run(SMALL), run(SMALL.changed({"output.by": by}))
    assert list(result.areas) == ["code", "name", "region", *plain.years]
    assert result.areas.code.nunique() == {"council": 153, "region": 9}[by]
    for table in ("years", "standard_errors", "insurer", "segments"):
        pd.testing.assert_frame_equal(result[table], plain[table], rtol=1e-9, atol=1e-3)
    assert plain.years.insurer_profit.all() and plain.years.reserve.all()
    assert np.allclose(
        result.areas.groupby("year")[MEASURES].sum(), plain.years[MEASURES], rtol=1e-9, atol=1e-3
    )

    panel, areas = panel_of(plain).assign(people=1.0), result.areas.set_index(["name", "year"])
    spread = result.area_standard_errors.set_index(["name", "year"])
    for name in ("people", "council_paid", "care_cost", "premiums", "claims"):
        own = (panel[name] * panel.weight).groupby([panel[by], panel.year]).sum()
        assert areas[name][own.index].to_numpy() == pytest.approx(own.to_numpy(), abs=1e-3)
        error = errors(panel[name], panel, panel[by], panel.year)
        assert spread[name][error.index].to_numpy() == pytest.approx(error.to_numpy(), abs=1e-3)
    ends = (areas.people + areas.entrants - areas.deaths).groupby("name").shift().dropna()
    assert areas.people[ends.index].to_numpy() == pytest.approx(ends.to_numpy(), abs=1e-6)


def test_engines_threads_and_blocks_give_the_same_areas(monkeypatch):
    monkeypatch.setattr("calibration.population.build.BLOCK_PEOPLE", 400)
    scenario = SMALL.changed({"population.people": 1000, "output.by": "region", "output.panel": False})
    result = run(scenario, threads=1)
    assert np.allclose(result.areas.groupby("year")[MEASURES].sum(), result.years[MEASURES], atol=1e-3)
    for other in (run(scenario, threads=3), run(scenario.changed({"engine": "agents"}))):
        pd.testing.assert_frame_equal(other.areas, result.areas, check_exact=True)


@pytest.mark.parametrize("threads", [1, 2])
def test_policies_that_share_each_block_give_what_they_give_alone(monkeypatch, threads):
    monkeypatch.setattr("calibration.population.build.BLOCK_PEOPLE", 400)
    keys = {
        "population.people": 1000,
        "output.by": "region",
        "compare.range": False,
        "compare.cohort_people": 40,
    }
    scenario, done = SMALL.changed(keys | {"output.panel": False}), []
    found = compare(scenario, changes=REFORM, from_year=2027, threads=threads, progress=done.append).areas
    assert done == sorted(done) and done[-1] == 1
    reformed = scenario.changed({"policy.reforms": [{"from_year": 2027, **REFORM}]})
    for column, alone in (("baseline", scenario), ("value", reformed)):
        paid = found.query("measure == 'council_paid'").set_index(["name", "year"])[column]
        assert paid.to_dict() == run(alone).areas.set_index(["name", "year"]).council_paid.to_dict()


def test_a_reforms_cost_to_each_region():
    scenario = SMALL.changed({"choice.rule": "none", "compare.range": False, "compare.cohort_people": 40})
    keys = {"output.by": "region", "compare.headline_years": 2, "output.price_year": 2024}
    result = compare(scenario.changed(keys), changes=REFORM, from_year=2027)
    assert list(result.areas) == ["reform", "code", "name", "region", *list(result.difference)[1:]]
    added = result.areas.groupby(["year", "measure"])[["baseline", "difference"]].sum()
    england = result.difference.query("measure != 'price_index'").set_index(["year", "measure"])
    assert np.allclose(added.loc[england.index], england[["baseline", "difference"]], atol=1e-3)

    before = panel_of(run(scenario))
    after = panel_of(run(scenario.changed({"policy.reforms": [{"from_year": 2027, **REFORM}]})))
    to_2024 = 134.78 / 142.22  # consumer prices
    real = before.year.isin([2027, 2028]) / 1.02 ** (before.year - 2026) * to_2024 / 2

    def yearly(values):
        return (values * before.weight).groupby(before.region).sum()

    gap = (after.council_paid - before.council_paid) * real
    cost, spending = yearly(gap), yearly(before.council_paid * real)
    tax = pd.Series(COUNCILS.column("council_tax")).groupby(REGION_OF).sum().set_axis(result.area_costs.name)
    expected = {
        "council_cost": cost,
        "council_cost_standard_error": errors(gap, before, before.region),
        "baseline_spending": spending,
        "share_of_spending": cost / spending,
        "share_of_spending_standard_error": errors(
            gap - before.region.map(cost / spending) * before.council_paid * real, before, before.region
        )
        / spending,
        "cost_per_person": cost / yearly(before.year.isin([2027, 2028]) / 2),
        "share_of_council_tax": cost / tax / to_2024,
    }
    found = result.area_costs.set_index("name")
    for name, values in expected.items():
        assert found[name].to_dict() == pytest.approx(values.to_dict(), rel=1e-3), name
    assert found.council_cost.sum() == pytest.approx(result.summary["reforms"][0]["council_cost"])


def test_the_baseline_is_put_in_the_people_and_fees_of_2022():
    result = run({"population.council": "Birmingham", "population.people": 5000, "years": 1})
    (found,), first = result.area_baselines.itertuples(), result.years.iloc[0]
    scale = 154_406 * 10_629_755 / 10_981_092 / first.people
    fees_then = 8.29 / (3.44 * 995 / 747 + 1.70 * (1335 - 267.68) / 810 + 3.15 * 370 / 270)
    assert (found.published_clients, found.published_net_spending) == (6970, 106_766_000)
    assert found.clients == pytest.approx((first.council_supported + first.full_cost_clients_at_home) * scale)
    assert found.residents == pytest.approx(first.supported_in_care_home * scale)
    assert found.net_spending == pytest.approx(first.council_paid * scale * fees_then * 5.910 / 7.065)
    assert found.residents_standard_error == pytest.approx(
        result.standard_errors.supported_in_care_home[0] * scale, rel=0.01
    )


def test_a_region_counts_a_council_with_no_return_at_the_rate_of_the_rest():
    found = run(SMALL.changed({"output.by": "region", "years": 1})).area_baselines.set_index("name")
    clients, people = (COUNCILS.column(name)[REGION_OF == 6] for name in ("clients", "people"))
    hackney = COUNCILS.column("people")[COUNCIL_NAMES.index("Hackney")]
    assert found.published_clients["London"] == pytest.approx(
        np.nansum(clients) / (1 - hackney / people.sum())
    )


def test_the_market_in_each_council_adds_up_to_its_regions():
    result = market(FEW_KINDS | {"population.people": 2000, "years": 1, "output.by": "council"})
    assert list(result.areas) == ["policy", "code", "name", "region", *list(result.funnel)[1:]]
    keys, measures = ["market", "stage", "demand", "segment", "method"], ["people", "single_premium"]
    regions = result.funnel.query("by == 'region'").groupby(["group", *keys])[measures].sum()
    assert (
        np.allclose(result.areas.groupby(["region", *keys])[measures].sum(), regions) and regions.any().all()
    )


@pytest.mark.parametrize("name", ["Tower Hamlets", "Sunderland", "Dorset"])
def test_a_councils_older_people_grow_as_projected_against_englands(shared, name):
    published = pd.read_csv(shared / "data" / "councils.csv").set_index("name")
    keys = {
        "start_year": 2024,
        "years": 20,
        "choice.rule": "none",
        "output.people": False,
        "population.people": 20_000,
    }
    ours, england = (run(keys | {"population.council": each}).years.people for each in (name, None))
    assert ours[0] / england[0] == pytest.approx(
        published.filter(regex="^pop_(male|female)").loc[name].sum() / 10_981_092, rel=0.01
    )
    for year in (2030, 2035, 2043):
        now, then = published.proj_65plus_2024, published[f"proj_65plus_{year}"]
        projected = then[name] / now[name] / (then.sum() / now.sum())
        assert (ours / ours[0] / (england / england[0]))[year - 2024] == pytest.approx(projected, rel=0.02)


def test_fees_average_to_englands_and_a_file_holds_for_a_whole_region(tmp_path):
    def in_councils(**keys):
        regional, local = fees_by_place(Scenario(care=keys).care, COUNCILS)
        return {
            name: fees[REGION_OF] * local["_".join([*name.split("_")[:-2], "level"])]
            for name, fees in regional.items()
        }

    usual, people = in_councils(), COUNCILS.column("people")
    assert [np.average(fees, weights=people) for fees in usual.values()] == pytest.approx(
        [995, 1400, 1335, 1740, 370]
    )
    by_region = np.bincount(REGION_OF, usual["nursing_market_fee"] * people) / np.bincount(REGION_OF, people)
    assert by_region[7] / by_region[0] == pytest.approx(1570 / 1088)
    no_premium = in_councils(residential_market_fee=995)
    assert no_premium["residential_market_fee"] == pytest.approx(usual["residential_council_rate"])
    assert in_councils(regional_fee_power=0)["nursing_market_fee"] == pytest.approx(1740)
    (tmp_path / "fees.csv").write_text("region,nursing_market_fee\nLondon,2500\n")
    given = in_councils(regional_fees=tmp_path / "fees.csv")["nursing_market_fee"]
    assert given == pytest.approx(np.where(REGION_OF == 6, 2500, usual["nursing_market_fee"]))


@pytest.mark.parametrize(
    ("keys", "people"),
    [
        ({"output.by": "council"}, 5_000_000),
        ({"output.by": "council", "population.people": 100_000}, 100_000),
        ({"output.by": "region"}, 100_000),
        ({"population.council": "Kent"}, "all"),
    ],
)
def test_the_sample_suits_the_areas_unless_it_is_given(keys, people):
    assert sized_for_areas(Scenario().changed(keys)).population.people == people


def test_the_default_sample_measures_a_cap_in_a_council_of_the_median_size():
    """Halfway down the list by size is about 46,000 people, of whom the default sample holds 5 in 11."""
    keys = {"population.council": "Bolton", "population.people": 46_000 * 5 // 11, "years": 10}
    keys |= {"compare.range": False, "compare.cohort_people": 40}
    (reform,) = compare(keys, changes={"lifetime_cap": 86_000}).summary["reforms"]
    assert 0.02 < reform["council_cost_standard_error"] / reform["council_cost"] < 0.1
