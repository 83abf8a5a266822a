"""Our side of the published costings, against plain comparisons."""

import pytest

from abm import compare, validate
from abm.studies.shared.commands import describe

KEYS = {"population.people": 4000, "years": 14, "start_year": 2025}


@pytest.fixture(scope="module")
def result():
    return validate({"population.people": 4000, "years": 1, "policy.preset": "wales"})


def compared(preset, year, keys=(), **changes):
    """By measure and year, in 2023-24 prices."""
    scenario = KEYS | {"compare.range": False, "compare.cohort_people": 40} | dict(keys)
    table = compare(scenario, preset, changes=changes, from_year=year).difference.set_index(
        ["measure", "year"]
    )
    return table.drop(columns="reform").assign(
        real=table.difference / table.price_index * 131.68 / 139.41 / 1e9
    )


def test_each_costing_is_a_comparison_on_its_own_start_and_prices(result):
    ours = result.costings[["councils", "net"]].to_numpy()
    april_2025, april_2026 = (compared("england-2021-plan", year) for year in (2025, 2026))
    plan, free, nhs = (
        (april_2025 + april_2026) / 2,
        compared("free-personal-care", 2026),
        compared("nhs-style", 2026),
    )
    for row, (table, year) in enumerate(
        [(plan, 2026), (plan, 2035), (free, 2026), (free, 2035), (nhs, 2035)]
    ):
        assert ours[row] == pytest.approx(
            [table.real[name, year] for name in ("council_paid", "public_cost")]
        )
    for row, people in ((5, plan.baseline.xs(2025, level=1)), (6, plan.value.xs(2031, level=1))):
        users = people.supported_at_home + people.self_funding_at_home + people.care_home
        assert ours[row] * users == pytest.approx(
            [people.council_supported, people.council_supported + people.nhs_funded]
        )
    last = plan.xs(2038, level=1)
    spent = last.baseline.public_cost + last.baseline.inheritance_tax
    assert ours[7] == pytest.approx(
        [last.difference.council_paid / last.baseline.council_paid, last.difference.public_cost / spent]
    )


def test_a_large_gap_is_explored_one_assumption_at_a_time(result):
    gaps = result.costing_gaps.set_index(["figure", "assumption"]).net[
        "The 2021 plan from October 2025, £bn in 2035-36"
    ]
    flat_fees = [compared("england-2021-plan", year, {"economy.fee_growth": 0}) for year in (2025, 2026)]
    assert gaps["fees rise only with prices"] == pytest.approx(
        sum(each.real["public_cost", 2035] for each in flat_fees) / 2
    )
    assert "all care at home is personal care" not in gaps


def test_the_terminal_shows_them(result, capsys, says):
    describe(result)
    out, row, gap = capsys.readouterr().out, result.costings.iloc[4], result.costing_gaps.iloc[0]
    ours = ["councils", "councils_standard_error", "net", "net_standard_error"]
    words = "NHS-style care, £bn in 2035-36 Health Foundation, 2024 17.00 # ± # # ± # #%, #%"
    says(out, words, *row[ours], row.councils / 17 - 1, row.net / 17 - 1)
    says(out, f"{gap.figure} {gap.assumption} # ± # # ± #", *gap[ours])
