"""The tables with a row for each person, against the second model."""

import pandas as pd
import pytest

# The model takes like weeks together, so pence of interest differ in the week that savings run out.
POUNDS = {"atol": 2.0, "rtol": 1e-9}


def assert_same(table, by_hand, keys, **tolerance):
    """Every column of the table, with blanks as 0."""
    frames = [
        pd.DataFrame(each).reindex(columns=table.columns).set_index(keys).sort_index().reset_index()
        for each in (table, by_hand)
    ]
    ours, theirs = (
        each.apply(lambda column: column.astype(str if isinstance(column[0], str) else float)).fillna(0)
        for each in frames
    )
    money = [
        name for name in ours if ours[name].dtype == float and ours[name].max() > 3000 and name[-3:] != "_id"
    ]
    pd.testing.assert_frame_equal(ours[money], theirs[money], **POUNDS)
    pd.testing.assert_frame_equal(ours.drop(columns=money), theirs.drop(columns=money), atol=1e-6, rtol=1e-12)


def test_each_year_of_each_life(lives):
    by_hand = lives.rows.assign(weight=lives.weight, died=lives.rows.deaths)
    assert_same(lives.result.panel, by_hand, ["person_id", "year"])


def test_each_persons_totals(lives):
    rows, entry = lives.rows.set_index("person_id"), lives.entry
    flows = rows.select_dtypes("number")
    real = flows.div(rows.prices, axis=0).add_prefix("real_").groupby("person_id").sum()
    pensions = (entry.state_pension + entry.private_pension).groupby(entry.family)
    ends = pd.DataFrame(
        {
            "person_id": person.person_id,
            "choice": person.bought.way if person.bought else "none",
            "cover": person.bought and person.bought.cover,
            "purchase_year": person.bought and person.bought.year,
            "lapse_year": person.bought and person.bought.lapse_year,
            "partnered_at_purchase": person.bought and person.bought.partnered,
            "death_year": person.rows[-1]["year"] if person.state == "dead" else None,
            "estate": person.estate,
            "estate_to_partner": person.to_partner,
            "reserve": person.rows[-1]["reserve"],
            "sold_home": person.sold_for > 0,
            "deferred_fees": person.died_in_debt or (person.savings < person.kept and person.home > 0),
            "cap_year": person.cap_year,
            "years_to_cap": person.cap_year and person.weeks_metered * 7 / 365.25,
            "real_wealth_at_onset": person.onset_wealth,
        }
        for person in lives.people
    ).set_index("person_id")
    by_hand = (
        flows.groupby("person_id")
        .sum()
        .join(real)
        .assign(
            **ends,
            **entry[["group", "sex", "region", "council", "segment"]],
            household_id=entry.family,
            weight=lives.weight,
            entry_year=lives.scenario.start_year,
            entry_age=entry.age,
            partnered_at_entry=pensions.transform("size") == 2,
            real_income_at_entry=pensions.transform("mean"),
            real_savings_at_entry=entry.savings,
            real_home_at_entry=entry.home,
            real_wealth_at_entry=entry.savings + entry.home,
            equity_paid=lambda totals: totals.get("equity_receipts", 0),
        )
    )
    people = lives.result.people
    assert_same(people, by_hand.reset_index(), ["person_id"])
    assert people.death_year.isna().eq(people.person_id.map(ends.death_year).isna()).all()
    assert people.years_to_cap.isna().eq(people.cap_year.isna()).all()
    assert people.real_wealth_at_onset.isna().eq(people.years_paid == 0).all()


def test_each_policy_sold(lives):
    kind, by_hand = lives.scenario.product.equity_release, []
    for person in lives.people:
        if policy := person.bought:
            method = f"equity_{kind}" if policy.way == "equity_release" else policy.way
            price = {
                "equity_share": {"equity_share": policy.price / (policy.home or 1)},
                "equity_loan": {"loan": policy.price},
            }.get(method, {"premium": policy.price})
            by_hand.append(
                {name: getattr(person, name) for name in ("person_id", "group", "sex")}
                | {"weight": lives.weight, "issue_year": policy.year, "issue_age": policy.age}
                | {"method": method, "cover": policy.cover, "home": policy.home, **price}
            )
    assert len(lives.result.policies) == len(by_hand)
    if lives.scenario.choice.rule != "none":
        assert lives.result.policies.method.nunique() == 3
        assert_same(lives.result.policies, by_hand, ["person_id"])


def test_a_choice_rule_is_shown_the_insurable_and_their_prices(lives):
    if lives.scenario.choice.rule:
        assert lives.result.summary["choice_rule"] == lives.scenario.choice.rule and not lives.offers
        return
    names = {"regular": "regular_premium", "single": "single_premium", "equity_release": "equity_needed"}
    by_hand = lives.rows.query("offered == 1").rename(columns={f"quote_{way}": names[way] for way in names})
    assert_same(
        pd.concat(lives.offers),
        by_hand.join(lives.entry[["sex", "region", "council"]], on="person_id"),
        ["person_id", "year"],
    )
    assert f"declined {lives.rows.declined.sum():,.0f} applications" in " ".join(lives.result.warnings)


def test_the_wealth_map_puts_each_person_in_their_bands(lives):
    people = lives.entry.drop_duplicates(["household_id", "sex"])
    income = (people.state_pension + people.private_pension).groupby(people.household_id).transform("mean")
    bands = people.assign(
        income=income // 1000 * 1000 + 500, assets=(people.savings + people.home) // 10_000 * 10_000 + 5000
    )
    shares = bands.query("age >= 65").value_counts(["segment", "income", "assets"], normalize=True)
    found = lives.result.wealth_map.set_index(["segment", "income", "assets"]).share
    assert found.to_dict() == pytest.approx(shares.to_dict())
    assert lives.result.summary["income_line"] == pytest.approx(income[people.household_id == 7].iloc[0])
