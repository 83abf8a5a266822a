"""What a user sees of councils and regions."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from abm import Result
from abm.present.tile_map import tile_map
from calibration.population.geography import COUNCIL_NAMES, TILES
from calibration.population.records import REGIONS
from tests.speed import FEW_KINDS_FLAGS

COSTS = ("council_cost", "share_of_council_tax")
QUICK = ("--no-range", "--set", "compare.cohort_people=100")


def page():
    return Path("out/report.html").read_text(encoding="utf-8")


def test_one_council(cli, says):
    out = cli("run", "--council", "rutland", "--years", 16, "--out", "out").out
    result = Result.load("out")
    years, (baseline,) = result.years.set_index("year"), result.area_baselines.itertuples()
    assert set(result.people.council) == {"Rutland"} and result.people.weight.mean() == pytest.approx(
        1, rel=1e-3
    )
    assert result.summary["choice_rule"] == "none" and not years.policies.any()
    for text in (out, page()):
        says(
            text, "Rutland reported 210 long-term clients aged 65+, where the model gives # (#%",
            baseline.clients, abs(baseline.clients / 210 - 1),
        )  # fmt: skip
        says(text, "spending of £3.71m on their care, where the model gives £#", baseline.net_spending)
    last, errors = years.loc[2040], result.standard_errors.set_index("year").loc[2040]
    spending = last.council_paid / 1.02**14
    says(page(), "By 2040-41, # live in care homes, and the cost to Rutland is £#", last.care_home, spending)
    says(
        page(), "2040-41 # # ± # # ± # # ± # £#",
        last.people, last.care_home, errors.care_home, last.paid_care_at_home, errors.paid_care_at_home,
        last.council_supported, errors.council_supported, spending,
    )  # fmt: skip
    assert "2041-42</td>" not in page()


def test_a_reform_in_one_council(cli, says):
    out = cli(
        "compare", "--council", "Bury", "--reform", "dilnot-2011", "--years", 3, *QUICK, "--out", "out"
    ).out
    result = Result.load("out")
    paid = result.difference.query("measure == 'council_paid'")
    cost, spending = paid.real_difference.mean(), (paid.baseline / paid.price_index).mean()
    for text in (out, page()):
        says(text, "Bury £#", cost)
        says(
            text, "Bury, that is #% of its net spending on older people's long-term care in those years, and "
            "#% of its",
            cost / spending, cost / 124_224_000,
        )  # fmt: skip
        assert "GDP" not in text
    last = result.difference.query("year == 2028").set_index("measure")
    paid = last.loc["council_paid"]
    says(
        page(), "2028-29 # # £# # ±", last.baseline.care_home + last.baseline.paid_care_at_home,
        last.baseline.council_supported, paid.baseline / 1.02**2, last.difference.council_supported,
    )  # fmt: skip
    says(
        page(),
        "£# ± £# #%",
        paid.real_difference,
        paid.real_standard_error,
        paid.difference / paid.baseline,
    )


def test_the_table_of_councils_sorts_in_a_browser(cli, says, browser):
    ran = cli(
        "compare",
        "--by",
        "council",
        "--people",
        30_000,
        "--years",
        2,
        "--reform",
        "nhs-style",
        *QUICK,
        "--out",
        "out",
    )
    assert "30,000 people are too few for results by council" in ran.err
    result = Result.load("out")
    table = result.area_costs.merge(result.area_baselines, on="name").set_index("name")
    kent, top = table.loc["Kent"], table.share_of_spending.idxmax()
    says(
        ran.out,
        f"{top} {table.region_x[top]} #% ± #%",
        table.share_of_spending[top],
        table.share_of_spending_standard_error[top],
    )
    says(
        page(),
        "Kent South East #% ± #% £#",
        kent.share_of_spending,
        kent.share_of_spending_standard_error,
        kent.cost_per_person,
    )
    says(
        page(),
        "£# ± £# #% ± #%",
        *kent[[f"{name}{end}" for name in COSTS for end in ("", "_standard_error")]],
    )
    says(
        page(),
        "Kent South East 8,600 # ± # £117m £#",
        kent.clients,
        kent.clients_standard_error,
        kent.net_spending,
    )

    def order_after(heading):
        button = browser.find_element("xpath", f"//button[. = '{heading}']")
        button.click()
        return browser.execute_script(
            "return [...arguments[0].closest('table').tBodies[0].rows].map(row => row.cells[0].textContent)",
            button,
        )

    browser.get(Path("out/report.html").resolve().as_uri())
    assert order_after("Council") == sorted(COUNCIL_NAMES)
    assert table.council_cost[order_after("Cost a year")].is_monotonic_decreasing
    assert table.council_cost[order_after("Cost a year")].is_monotonic_increasing
    assert order_after("Clients in 2022, published")[::152] == [
        "Lancashire",
        "Hackney",
    ]  # which made no return
    assert browser.problems("file:") == []


def test_a_run_and_a_market_by_region(cli, says):
    out = cli(
        "run", "--by", "Region", "--people", 20_000, "--years", 1, "--set", "choice.rule=none", "--out", "out"
    ).out
    london = Result.load("out").areas.set_index("name").loc["London"]
    says(out, "London £#", float(f"{london.council_paid / london.people:.3g}"))
    ran = cli(
        "market",
        *FEW_KINDS_FLAGS,
        "--by",
        "region",
        "--people",
        2000,
        "--years",
        1,
        "--out",
        "out",
        "--overwrite",
    )
    funnel = Result.load("out").funnel.query(
        "group == 'London' and market == 'stock' and segment == 'all' and method == 'all' and demand "
        "== 'central'"
    )
    people = funnel.set_index("stage").people
    for text in (ran.out, page()):
        says(text, "London #% ±", people.buy / people.people)
        says(text, "% # #", people.people, people.insurable)


@pytest.mark.parametrize("names", [COUNCIL_NAMES, REGIONS], ids=["councils", "regions"])
def test_each_tile_shows_its_own_areas_figure(names):
    values = pd.Series(np.arange(len(names)) - 3.0, names).sample(frac=1, random_state=1)
    axes = tile_map(
        "A map", "", values.rename_axis("name").reset_index(name="x"), "x", "{:.0f}".format, "units"
    ).axes[0]
    column, row = TILES[COUNCIL_NAMES.index("Camden")]
    own = values["Camden" if "Camden" in values else "London"]
    assert axes.collections[0].get_array()[row, column] == own
    texts = [text.get_text() for text in axes.texts]
    assert texts[texts.index("Camden" if "Camden" in values else "London") + 1] == f"{own:.0f}"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("run", "--council", "Surry"), "Did you mean 'Surrey'"),
        (("market", "--by", "county"), "'council' or 'region'"),
        (("validate", "--set", "population.council=Kent"), "compares all of England"),
    ],
)
def test_a_wrong_area_is_one_clear_line(cli, arguments, cause):
    ended = cli(*arguments)
    assert ended.code == 2 and cause in ended.err.splitlines()[-1]
