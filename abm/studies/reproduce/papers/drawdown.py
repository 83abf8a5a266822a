"""Checks of the drawdown model. Its source has only charts, so these are its stated properties."""

from collections import deque
from collections.abc import Callable
from itertools import islice
from typing import Any

import numpy as np
from scipy.optimize import brentq

from abm.scenario.schema import Scenario
from abm.studies.shared.samples import mean_and_error
from calibration.economy.regimes import RegimeMarket, market_months
from calibration.evidence import Check
from calibration.health.model import SEXES, Care
from calibration.infrastructure.arrays import Floats
from products.discounting import present_values
from products.planning.drawdown.account import DrawdownAccount
from products.planning.drawdown.basis import monthly_basis
from products.planning.drawdown.health import five_state_model
from products.planning.drawdown.pension import assets_test, income_test
from products.planning.drawdown.settings import SLIDES, DrawdownSettings
from products.planning.drawdown.simulation import simulate
from products.planning.drawdown.strategies import strategies

TITLE = "Target-volatility drawdown"

_HEALTH = "Sherris and Wei (2021)"
_PENSION = "Age Pension cut-offs at 20 September 2025, as quoted"
_YEARS = {"female": (19.5, 2.7), "male": (16.8, 1.5)}


def checks() -> list[Check]:
    settings = DrawdownSettings()
    months = islice(
        market_months(RegimeMarket(**settings.market.model_dump()), settings.decay, 4_000, 1), 360
    )
    first_regime = float(np.mean([month.first_regime for month in months]))
    target, stock = _lived({"compare_mixes": (1.0,)})
    claims, claims_error = mean_and_error(target.claims_value)
    stock_volatility = float(np.sqrt(np.dot((3 / 7, 4 / 7), np.square(settings.market.volatility))))
    rules = settings.pension

    def cut_off(test: Callable[..., Floats], most: float) -> float:
        return float(brentq(lambda means: test(np.array(means), rules) - 1e-7, 0, most))

    return [
        *_years_lived(),
        Check("Share of time in regime 1", 3 / 7, first_regime, 0.01, SLIDES, False),
        Check("Realised volatility, target 20%", 0.2, target.realised_volatility, 0.02, SLIDES, False),
        Check("Realised volatility of the stock alone", stock_volatility, stock.realised_volatility,
        0.02, SLIDES, False),
        Check(
            "Value of claims, against the fair premium (3 standard errors)",
            target.premium, claims, 3 * claims_error, SLIDES, False,
        ),
        Check("Low death benefits, as a share of the guarantee", 1.0, _low_death_benefit(), 1e-9, SLIDES),
        Check("Income at which the pension ends", 2_575.40, cut_off(income_test, 1e4), 0.005, _PENSION,
        False),
        Check("Assets at which it ends, before rounding", 714_400, cut_off(assets_test, 1e7), 0.5, _PENSION,
        False),
    ]  # fmt: skip


def _lived(keys: dict[str, Any], **economy: float) -> list[DrawdownAccount]:
    """After 45 years: the baseline's account, and then those of any fixed mixes."""
    alone = {"compare_splits": (), "compare_targets": (), "compare_mixes": (), "years": 45}
    scenario = Scenario(drawdown=alone | keys, economy=economy)
    basis = monthly_basis(scenario.drawdown, five_state_model(), scenario.economy, scenario.start_year)
    accounts = [DrawdownAccount(strategy, basis) for strategy in strategies(scenario.drawdown)]
    deque(simulate(basis, accounts, scenario.seed), maxlen=0)
    return accounts


def _low_death_benefit() -> float:
    """The 5th percentile in a falling market, with all wealth in the death benefit and prices still."""
    keys = {"care_share": 0, "death_share": 1, "lives": 500, "market": {"drift": (-0.1, -0.1)}}
    (account,) = _lived(keys, inflation=0)
    return float(np.quantile(account.bequest, 0.05) / account.guarantee)


def _years_lived() -> list[Check]:
    compared, health = [], five_state_model()
    care = np.array(health.care)
    for sex in reversed(SEXES):
        moves = monthly_basis(
            DrawdownSettings.parse({"sex": sex}), health, Scenario().economy, 2026
        ).transitions
        for label, states, paper in zip(
            ("Years of life", "  disabled"),
            (care != Care.DEAD, care == Care.AT_HOME),
            _YEARS[sex],
            strict=True,
        ):
            # Each month counts by the mean of the states at its two ends.
            ours = (present_values(moves, states.astype(float), 1.0)[0, 0] - states[0] / 2) / 12
            compared.append(Check(f"{label} from 65, {sex}", paper, ours, 0.1, _HEALTH, False))
    return compared
