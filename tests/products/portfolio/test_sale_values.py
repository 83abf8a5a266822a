"""Sales valued one by one, against the projection of a book that holds them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from calibration.economy.settings import EconomySettings
from calibration.health.classes import risk_classes
from calibration.health.presets import health_model
from calibration.health.settings import HealthSettings
from products.contracts.contract import Contract
from products.contracts.methods import Method
from products.contracts.settings import InsurerSettings
from products.portfolio.book import Book
from products.portfolio.business import Business
from products.portfolio.new_business import value_of_each_sale
from products.portfolio.policies import DEFAULTS
from products.portfolio.sale_values import SaleValues, sale_values
from products.portfolio.selection import Buyers
from products.portfolio.settings import PortfolioSettings

HOME = 150_000.0
PRICES = {
    Method.REGULAR: 3_000,
    Method.SINGLE: 40_000,
    Method.EQUITY_SHARE: 70_000,
    Method.EQUITY_LOAN: 60_000,
}


@pytest.mark.parametrize(("year", "last_premium_age", "lapse_rate"), [(0, None, 0), (3, 84, 0), (0, 90, 0.1)])
def test_each_sale_is_worth_what_a_book_finds_for_it(year, last_premium_age, lapse_rate):
    """Each buyer has tables of their own in the book, so it shares out nothing. Partners matter a lot."""
    settings = HealthSettings(no_partner_care_home_ratio=5)
    health, economy = health_model(settings), EconomySettings()
    contract = Contract(equity_release="loan", last_premium_age=last_premium_age)
    basis = PortfolioSettings(
        experience={"mortality_scale": 0.9, "expense_scale": 2, "lapse_rate": lapse_rate}
    )
    business = Business(contract, InsurerSettings(), basis, health, economy, 2026)
    buyers = Buyers(risk_classes(settings, health, 2026), 0.03, 0.5)
    rows = pd.DataFrame(
        [
            (way, PRICES[way], *buyer)
            for way in PRICES
            for buyer in ((1, 0, 70, 2), (1, 1, 76, 13), (0, 1, 80, 7))
        ],
        columns=["method", "price", "partnered", "sex", "age", "risk_class"],
    ).assign(home=HOME, cover=1.5)
    policies = rows.assign(**DEFAULTS).assign(
        buyers=np.arange(len(rows)) + 1, weight=1.0, new=True, entry=year, issue_year=2026 + year,
        premium=rows.price * (rows.method <= Method.SINGLE),
        equity_share=rows.price / HOME * (rows.method == Method.EQUITY_SHARE),
        loan=1.0 * rows.price * (rows.method == Method.EQUITY_LOAN),
    )  # fmt: skip
    sales = SaleValues(business, buyers, 1.02 ** np.arange(year + 1), np.unique(rows.age))
    ours = sales.profits(rows.to_records(), *(rows[name].to_numpy() for name in ("method", "cover", "price")))
    booked = value_of_each_sale(Book(policies, business, buyers)) * 1.04**year
    assert ours == pytest.approx(booked, rel=1e-6)


def test_values_that_are_kept_follow_an_edit_to_the_interest_curve(tmp_path):
    settings, curve = HealthSettings(), tmp_path / "curve.csv"
    health = health_model(settings)
    business = Business(Contract(), InsurerSettings(), PortfolioSettings(), health, EconomySettings(), 2026)
    business = replace(business, economy=EconomySettings(interest_curve=str(curve)))
    buyers = Buyers(risk_classes(settings, health, 2026), 0.0, 0.0)
    buyer, claims = pd.DataFrame([{"risk_class": 0, "partnered": 0, "sex": 1, "age": 80}]), []
    for rate in (0.02, 0.06):
        curve.write_text(f"term,rate\n1,{rate}\n")
        values = sale_values(business, buyers, np.ones(1), np.array([80]))
        claims.append(values.units(buyer, np.zeros(1, bool))["claims"][0])
    assert claims[1] < 0.9 * claims[0]
