"""The tables of the `drawdown` study."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from abm.output.columns import Column, Columns
from abm.studies.shared.samples import mean_and_error, spread, spread_columns
from calibration.infrastructure.arrays import Floats
from products.planning.drawdown.account import DrawdownAccount, Month
from products.planning.drawdown.basis import MonthlyBasis

_REAL, _AT_START = "AUD, start-year prices", "AUD, present value"
_OUTCOMES = {
    "consumption": Column(_REAL, "Mean consumption, with the pension, for each year lived."),
    "pension": Column(_REAL, "Mean Age Pension for each year lived."),
    "bequest": Column(_REAL, "Mean estate. Survivors count at what they would leave at the end."),
    "ran_out": Column("share", "The chance that liquid wealth runs out in life, within the years run."),
    "unfunded_care": Column(_REAL, "Mean lifetime care costs that neither cover nor liquid wealth met."),
    "claims_value": Column(_AT_START, "Mean care claims for life, at the interest in the price of cover."),
    "guarantee_cost": Column(_AT_START, "Mean top-up of the death benefit, discounted at the bond's rate."),
    "guarantee_price": Column(_AT_START, "The same if the stock earns the bond's rate: the cost of hedging."),
}


class DrawdownRecord:
    """Watches the accounts month by month, and makes the tables at the end."""

    def __init__(self, basis: MonthlyBasis, accounts: Sequence[DrawdownAccount]) -> None:
        self._basis, self._accounts = basis, accounts
        lives = basis.settings.lives
        self._years_lived = np.zeros(lives)
        self._died_in_year = np.zeros(lives, dtype=bool)
        self._totals_a_year_ago = np.zeros((len(accounts), 2, lives))
        self._bands: list[dict[str, Any]] = []
        self._ages: list[dict[str, Any]] = []

    def add(self, month: Month) -> None:
        self._years_lived[month.living] += 1 / 12
        self._died_in_year[month.dying] = True
        if month.number % 12 == 11:
            for account, before in zip(self._accounts, self._totals_a_year_ago, strict=True):
                self._end_year(account, before, month)
                before[:] = account.consumption, account.pension
            self._died_in_year[:] = False

    def tables(self) -> dict[str, pd.DataFrame]:
        outcomes = [self._outcomes(account) for account in self._accounts]
        differences = [
            (account.strategy.name, measure, *mean_and_error(values - outcomes[0][measure]))
            for account, own in zip(self._accounts[1:], outcomes[1:], strict=True)
            for measure, values in own.items()
        ]
        return {
            "strategies": pd.DataFrame(map(_strategy_row, self._accounts, outcomes)).astype(
                {"target_volatility": float, "fixed_mix": float}
            ),
            "differences": pd.DataFrame(differences, columns=list(COLUMNS["differences"])),
            "bands": pd.DataFrame(self._bands),
            "ages": pd.DataFrame(self._ages),
        }

    def _end_year(self, account: DrawdownAccount, before: Floats, month: Month) -> None:
        settings, living, prices = self._basis.settings, month.living, self._basis.prices[month.number]
        place = {"strategy": account.strategy.name, "age": settings.age + month.number // 12}
        measures = {
            "consumption": (account.consumption - before[0])[living],
            "pension": (account.pension - before[1])[living],
            "liquid_wealth": account.liquid[living] / prices,
            "wealth": (account.liquid + account.fund)[living] / prices,
            "bequest": account.bequest[self._died_in_year],
        }
        self._bands += [place | {"measure": name} | spread(values) for name, values in measures.items()]
        ran_out, error = mean_and_error(account.ran_out.astype(float))
        alive = len(living) / settings.lives
        self._ages.append(place | {"alive": alive, "ran_out": ran_out, "ran_out_standard_error": error})

    def _outcomes(self, account: DrawdownAccount) -> dict[str, Floats]:
        """For each outcome, one figure a life whose mean estimates it."""
        figures = {name: np.asarray(getattr(account, name), dtype=float) for name in _OUTCOMES}
        return figures | {name: self._a_year(figures[name]) for name in ("consumption", "pension")}

    def _a_year(self, totals: Floats) -> Floats:
        """The ratio of totals to years lived, linearised so that each life carries its part of the error."""
        ratio = totals.sum() / self._years_lived.sum()
        return np.asarray(ratio + (totals - ratio * self._years_lived) / self._years_lived.mean())


def _strategy_row(account: DrawdownAccount, outcomes: dict[str, Floats]) -> dict[str, Any]:
    row = {
        "strategy": account.strategy.name,
        **asdict(account.strategy),
        "cover_premium": account.premium,
        "cover": account.cover,
        "guarantee": account.guarantee,
        "stock_share": account.mean_stock_share,
        "realised_volatility": account.realised_volatility,
    }
    for name, values in outcomes.items():
        row[name], row[f"{name}_standard_error"] = mean_and_error(values)
    bequests = spread(account.bequest)
    return row | {f"bequest_{point}": bequests[point] for point in ("p5", "median", "p95")}


_STRATEGY = {"strategy": Column("", "The riders and the allocation. The first is the baseline.")}
_AGE = {"age": Column("age", "The year of age. Stocks are as at its end.")}
_ERRORS = {
    f"{name}_standard_error": Column(column.unit, f"The sampling error of {name}.")
    for name, column in _OUTCOMES.items()
}
COLUMNS: dict[str, Columns] = {
    "strategies": {
        **_STRATEGY,
        "care_share": Column("share", "The share of wealth offered for care cover."),
        "death_share": Column("share", "The share of wealth put in the guaranteed death benefit."),
        "target_volatility": Column("a year", "The volatility aimed at; missing for a fixed mix."),
        "fixed_mix": Column("share", "The fixed share in the stock; missing for a target."),
        "cover_premium": Column(_REAL, "The sum spent on care cover: at most the price of full cover."),
        "cover": Column("share", "The share of care costs covered."),
        "guarantee": Column("AUD, nominal", "The least death benefit."),
        "stock_share": Column("share", "The mean share in the stock."),
        "realised_volatility": Column("a year", "The volatility of the fund's monthly log returns."),
        **_OUTCOMES,
        **_ERRORS,
        "bequest_p5": Column(_REAL, "The 5th percentile of the estate."),
        "bequest_median": Column(_REAL, "The median estate."),
        "bequest_p95": Column(_REAL, "The 95th percentile of the estate."),
    },
    "differences": {
        **_STRATEGY,
        "measure": Column("", "A column of the strategies table."),
        "difference": Column("that of the measure", "This strategy less the baseline, on the same paths."),
        "standard_error": Column("that of the measure", "The sampling error of the difference."),
    },
    "bands": {
        **_STRATEGY,
        **_AGE,
        "measure": Column(
            "",
            "consumption, pension, liquid_wealth or wealth (with the death benefit's fund) of those who "
            "live through the year; bequest of those who die in it.",
        ),
        **spread_columns(_REAL),
    },
    "ages": {
        **_STRATEGY,
        **_AGE,
        "alive": Column("share", "The share of all lives still living."),
        "ran_out": Column("share", "The share of all lives whose liquid wealth has run out so far."),
        "ran_out_standard_error": _ERRORS["ran_out_standard_error"],
    },
}
