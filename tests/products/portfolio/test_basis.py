"""Cases on England's rates that the basis once got wrong, and the manual's worked policy."""

import re
from math import exp, log
from pathlib import Path

import numpy as np
import pytest

from abm import Scenario, portfolio
from calibration import InputError
from calibration.infrastructure.errors import InputWarning

CASES, ROOT = Path(__file__).with_name("cases"), Path(__file__).parents[3]
FAIR = {"insurer.loading": 0, "insurer.unisex": False}


def valued(file, keys=()):
    return portfolio({"portfolio.policies": file, "portfolio.risk.scenarios": 0} | dict(keys))


def test_a_mass_lapse_loses_on_the_dear_policy_and_gains_nothing_on_the_cheap_one():
    result = valued(CASES / "lapse_netting.csv")
    cheap, dear = result.policies.reserve
    assert cheap > 0 > dear and result.summary["capital"]["lapse"] == pytest.approx(-0.4 * dear)


def test_a_loan_that_loses_money_earns_less_than_interest():
    found = valued(CASES / "one_loan.csv").summary
    assert found["value_of_new_business"] < 0 and found["internal_rate_of_return"] < 0.04


def test_a_fair_price_makes_no_profit_by_any_method(tmp_path):
    methods = ["regular", "single", "equity_share", "equity_loan", "immediate"]
    rows = [
        f"{way},F,{year},90,{way},9000000,{0.5 * (way == 'immediate')}"
        for way in methods
        for year in (2026, 2028)
    ]
    rows = [f"{number}{row}" for number, row in enumerate(rows)]
    (file := tmp_path / "book.csv").write_text(
        "\n".join(["id,sex,issue_year,issue_age,method,home,capital_protection", *rows])
    )
    result = valued(file, FAIR | {"economy.house_price_growth": 1.04 * exp(-0.035) - 1})
    assert list(result.returns.method) == ["all", *methods]
    assert list(result.returns.value_of_new_business) == pytest.approx([0] * 6, abs=0.01)
    assert list(result.returns.internal_rate_of_return) == pytest.approx([0.04] * 6)
    assert abs(result.projection.profit).max() < 0.01


def test_the_guarantees_old_rate_becomes_the_one_deferment_rate():
    with pytest.warns(InputWarning, match=r"replaced by insurer\.deferment_rate"):
        scenario = Scenario(portfolio={"guarantee": {"deferment_rate": 0.01}})
    assert scenario.changed({"seed": 2}).insurer.deferment_rate == 0.01
    with pytest.raises(InputError, match="Set only that"):
        scenario.changed({"portfolio.guarantee.deferment_rate": 0.02})


def spreadsheet():
    """The manual's formulas, a row for each year of age from 95 to 115."""
    healthy, in_care, rows = 1.0, 0.0, []
    for t in range(21):
        onset, a, b = (0.10, 0.25, 0.40) if t < 20 else (0, 50, 50)
        share = onset / (b - a) if onset else 0

        def flows(force, t=t, a=a, b=b, share=share, healthy=healthy, in_care=in_care):
            f_a, f_b = ((1 - exp(-x - force)) / (x + force) for x in (a, b))
            cared_for = in_care * f_b + healthy * share * (f_a - f_b)
            premiums, claims = 4_000 * healthy, 30_000 * 1.03**t * cared_for
            return (
                premiums,
                claims,
                0.05 * premiums + 0.02 * claims + 40 * 1.02**t * (healthy * f_a + cared_for),
            )

        premiums, claims, expenses = flows(log(1.04))
        rows.append([2026 + t, healthy, in_care, *flows(0), claims + expenses - premiums])
        healthy, in_care = healthy * exp(-a), in_care * exp(-b) + healthy * share * (exp(-a) - exp(-b))
    reserve = 0
    for row in reversed(rows):
        row.append(reserve := row[-1] + reserve / 1.04)
    return np.array(rows)


def test_the_manuals_worked_policy_follows_from_its_formulas_and_is_what_ltcsim_finds():
    page = (ROOT / "docs" / "portfolio.md").read_text(encoding="utf-8")
    lines = re.findall(r"^\| 20\d\d \|.*", page.replace(",", "").replace("−", "-"), re.MULTILINE)
    shown, rebuilt = np.array([line.strip("|").split("|") for line in lines], float), spreadsheet()
    assert shown[:, 1:3] == pytest.approx(rebuilt[:, 1:3], abs=5e-5) and shown == pytest.approx(
        rebuilt, abs=0.5
    )
    result = portfolio(ROOT / "runs" / "worked-policy.toml")
    names = ["year", "no_care", "care_home", "premiums", "claims", "expenses"]
    assert result.years[names].to_numpy() == pytest.approx(rebuilt[:, :6])
    assert [result.summary["reserve"], *result.years.net_liability[:-1]] == pytest.approx(rebuilt[:, -1])
