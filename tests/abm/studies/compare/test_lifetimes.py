"""Lifetime costs, winners and losers, worked out from the people of two runs."""

import numpy as np
import pandas as pd
import pytest

from abm.studies.compare.lifetimes import gain_table

# The thresholds are keys in 2026 prices, and the study starts in 2028.
HIGH_COST, LEAST_GAIN = 60_000 * 1.02**2, 2_000 * 1.02**2


def ratio(people, top, bottom=1.0):
    """A ratio of totals over people of equal weight, and its linearised standard error over the 40 groups."""
    amounts = people[["group"]].assign(top=top, bottom=bottom).astype(float)
    groups = amounts.groupby("group").sum().reindex(range(40), fill_value=0)
    if not groups.bottom.any():
        return np.nan, np.nan
    estimate = groups.top.sum() / groups.bottom.sum()
    return estimate, 40**0.5 * (groups.top - estimate * groups.bottom).std() / groups.bottom.sum()


def percentile(people, values, level):
    """With Woodruff's standard error. The level is nudged, since equal weights put it on a step."""

    def at(share):
        return np.quantile(values, np.clip(share, 0, 1), method="inverted_cdf")

    for estimate in (at(level - 1e-9), at(level + 1e-9)):
        spread = ratio(people, values <= estimate)[1]
        yield pytest.approx((estimate, (at(level + 2 * spread) - at(level - 2 * spread)) / 4))


def places(values, count):
    """From 1, among so many equal groups. The people table is in order of `person_id`, which breaks ties."""
    return pd.qcut(values.rank(method="first"), count, labels=False) + 1


def wealth(people):
    return people.real_savings_at_entry + people.real_home_at_entry


@pytest.fixture(params=["baseline", "mixed"])
def policy(request):
    return request.param


@pytest.fixture
def people(study, policy):
    return (study.before if policy == "baseline" else study.after).people


def test_each_lifetime_measure(study, policy, people):
    own, capped = people.real_person_paid, people.cap_year.notna()
    expected = {
        "mean_care_cost": ratio(people, people.real_care_cost),
        "mean_own_cost": ratio(people, own),
        "has_paid_care": ratio(people, people.care_cost > 0),
        "enters_care_home": ratio(people, people.years_in_care_home > 0),
        "care_cost_is_high": ratio(people, people.real_care_cost > HIGH_COST),
        "own_cost_is_high": ratio(people, own > HIGH_COST),
        "sells_home": ratio(people, people.sold_home),
        "defers_fees": ratio(people, people.deferred_fees & ~people.sold_home),
        "reaches_cap": ratio(people, capped),
        "years_to_cap": ratio(people, people.years_to_cap.fillna(0), capped),
        "buys_cover": ratio(people, people.cover > 0),
    }
    table = study.result.lifetime.query("policy == @policy").set_index("measure")
    found = dict(zip(table.index, zip(table.value, table.standard_error, strict=True), strict=True))
    for name, level in (
        ("median_own_cost", 0.5),
        *((f"own_cost_{n}th_percentile", n / 100) for n in (90, 99)),
    ):
        assert found.pop(name) in list(percentile(people, own, level)), name
    assert found == {name: pytest.approx(both, nan_ok=True) for name, both in expected.items()}
    assert policy == "baseline" or all(value > 0 for value, _ in found.values())


def test_the_shares_above_each_cost(study, policy, people):
    table = study.result.distribution.query("policy == @policy").drop(columns="policy")
    assert table.cost.tolist() == list(range(0, 500_001, 5_000))
    for cost, *found in table.to_numpy()[::10]:
        expected = (people.real_care_cost > cost).mean(), *ratio(people, people.real_person_paid > cost)
        assert found == pytest.approx(expected)


def test_the_share_of_wealth_lost_in_each_tenth(study, policy, people):
    held = people.real_wealth_at_onset.fillna(wealth(people)).clip(lower=0)
    lost, tenths = np.minimum(people.real_capital_spent.clip(lower=0), held), places(wealth(people), 10)
    table = study.result.depletion.query("policy == @policy")
    assert len(table) == 20
    for row in table.itertuples():
        among = (tenths == row.tenth) & ((people.years_in_care_home > 0) | (row.among == "everyone"))
        expected = wealth(people)[tenths == row.tenth].mean(), *ratio(people, lost * among, held * among)
        assert (row.wealth, row.share_lost, row.standard_error) == pytest.approx(expected)


def test_winners_and_losers_gain_or_lose_more_than_the_least_that_counts(study):
    before, after = study.before.people, study.after.people
    gain = before.real_net_cost - after.real_net_cost
    with_heirs = gain + before.real_inheritance_tax - after.real_inheritance_tax
    outcomes = {
        "mean_gain": gain,
        "winners": gain > LEAST_GAIN,
        "losers": gain < -LEAST_GAIN,
        "losers_with_more_care": (gain < -LEAST_GAIN) & (after.years_paid - before.years_paid > 1e-4),
        "mean_gain_after_inheritance_tax": with_heirs,
        "winners_after_inheritance_tax": with_heirs > LEAST_GAIN,
        "losers_after_inheritance_tax": with_heirs < -LEAST_GAIN,
    }
    assert (with_heirs - gain).abs().max() > LEAST_GAIN
    assert gain.between(1, LEAST_GAIN).any() and gain.between(-LEAST_GAIN, -1).any()
    assert 0 < outcomes["losers_with_more_care"].sum() < outcomes["losers"].sum()
    kinds = before[["segment", "region", "sex"]].assign(
        all="all",
        wealth_quintile=places(wealth(before), 5),
        income_quintile=places(before.real_income_at_entry, 5),
        tenure=before.segment.isin(["C", "D"]).map({True: "owner", False: "tenant"}),
        couple=before.household_id.duplicated(keep=False).map({True: "couple", False: "single"}),
    )
    gains, everyone = study.result.gains, study.result.gains.people[0]
    assert len(gains) == kinds.nunique().sum()
    for _, row in gains.iterrows():
        among = kinds[row["by"]].astype(str) == row["group"]
        assert row["people"] == pytest.approx(everyone * among.mean())
        for name, values in outcomes.items():
            expected = ratio(before, values * among, among)
            assert (row[name], row[f"{name}_standard_error"]) == pytest.approx(expected), (row["by"], name)
        expected = ratio(before, gain * among, wealth(before) * among)
        assert (row["share_of_wealth"], row["share_of_wealth_standard_error"]) == pytest.approx(expected)


def test_each_column_of_gains_counts_its_own_taxes():
    """Each tax carries someone across the least gain of £100, and every weight marks one person."""
    people = pd.DataFrame(
        [
            (1, 300, 0, -250, 0),  # wins, until inheritance tax
            (2, 50, 100, 0, 0),  # wins by income tax
            (4, 0, 0, 500, 0),  # wins only after inheritance tax
            (8, -300, 0, 250, 1),  # loses with more care, until inheritance tax
            (16, -50, -100, 0, 1),  # loses with more care, by income tax
            (32, 0, 0, -500, 1),  # loses only after inheritance tax
            (64, -200, 0, 0, 0),  # loses with no more care
        ],
        columns=["weight", "real_net_cost", "real_income_tax", "real_inheritance_tax", "years_paid"],
    ).assign(person_id=range(7), group=range(7), segment="C", region="London", sex="female")
    people = people.assign(
        real_savings_at_entry=400, real_home_at_entry=600, real_income_at_entry=1, partnered_at_entry=False
    )
    before, after = people.assign(years_paid=0), people.copy()
    after[["real_net_cost", "real_income_tax", "real_inheritance_tax"]] = 0
    gain, to_heirs = 300 + 300 - 2_400 - 2_400 - 12_800, -250 + 2_000 + 2_000 - 16_000
    totals = {
        "mean_gain": gain,
        "winners": 1 + 2,
        "losers": 8 + 16 + 64,
        "losers_with_more_care": 8 + 16,
        "share_of_wealth": gain / 1_000,
        "mean_gain_after_inheritance_tax": gain + to_heirs,
        "winners_after_inheritance_tax": 2 + 4,
        "losers_after_inheritance_tax": 16 + 32 + 64,
    }
    everyone = gain_table(before, after, least_gain=100).iloc[0]
    assert everyone[list(totals)].to_dict() == pytest.approx({name: totals[name] / 127 for name in totals})
