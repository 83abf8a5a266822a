"""The guarantee is not in proportion to a loan, so loans are spread over a grid of loan-to-value ratios.

Each goes to the three nodes nearest to it, by the weights of quadratic interpolation.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from calibration.infrastructure.arrays import Bools, Floats, Ints
from products.contracts.assumptions import Assumptions
from products.portfolio.holdings import loan_rates

_MOST_NODES = 64
_LEAST_LOAN_TO_VALUE = 1e-3  # below it the guarantee is worth nothing


class Loans:
    """`nodes` are logs of the ratio, carried back to the start. A cell that `has` loans has, for each of
    `rates`, a share of its balance at each node."""

    def __init__(
        self,
        policies: pd.DataFrame,
        parts: pd.DataFrame,
        balances: Floats,
        rates: Sequence[float],
        experience: Assumptions,
    ) -> None:
        self.rates, self._proceeds, self._balances = np.array(rates), experience.home_proceeds, balances
        cells = int(parts["cell"].max()) + 1
        parts = parts[policies["loan"].to_numpy()[parts["row"]] > 0]
        row = parts["row"].to_numpy()
        loan, home, entry, weight = (
            policies[name].to_numpy()[row] for name in ("loan", "home", "entry", "weight")
        )
        ratios = np.log(np.maximum(loan / home, _LEAST_LOAN_TO_VALUE) * experience.path.houses[entry])
        ratios -= entry * np.log1p(loan_rates(policies, experience.contract)[row])
        self.nodes = np.sort(pd.unique(ratios))
        if len(self.nodes) > _MOST_NODES:
            self.nodes = np.linspace(self.nodes[0], self.nodes[-1], _MOST_NODES)
        count = len(self.nodes)
        position = np.interp(ratios, self.nodes, np.arange(count))
        middle = np.clip(np.round(position), 1, max(count - 2, 1))
        step = position - middle
        spread = (
            np.array([step * (step - 1) / 2, 1 - step**2, step * (step + 1) / 2]) * parts["chance"].to_numpy()
        )
        nearest = np.minimum(middle.astype(np.int64) + np.arange(-1, 2)[:, None], count - 1)

        self.has: Bools = np.bincount(parts["cell"], minlength=cells) > 0
        self.state: Ints = np.zeros(cells, np.int64)  # in which a cell's loans start
        self.state[parts["cell"]] = parts["state"]
        self._slot = np.cumsum(self.has) - 1
        where = (self._slot[parts["cell"]] * count + nearest).ravel(), np.tile(row, 3)
        self._members = csr_array((spread.ravel(), where), (self.has.sum() * count, len(policies)))
        weighted = csr_array(((spread * weight).ravel(), where), self._members.shape)
        totals = (weighted @ balances).T.reshape(len(rates), -1, count)
        sums = totals.sum(axis=-1, keepdims=True)
        self._shares = np.divide(totals, sums, out=np.zeros(totals.shape), where=sums != 0)

    def ratios(self, years: float, houses: float) -> Floats:
        """`[rate, node]` after so many years, with the index of house prices at `houses`."""
        return np.asarray(np.exp(self.nodes) * (1 + self.rates[:, None]) ** years / houses)

    def mean(self, cells: Ints, by_node: Floats) -> Floats:
        """From `[rate, any, node]` to the means `[rate, cell, any]` over each cell's balance."""
        return np.asarray(
            self._shares.take(self._slot[cells], axis=1) @ np.ascontiguousarray(by_node.swapaxes(1, 2))
        )

    def uncovered(self, cells: Ints, years: float, houses: float) -> Floats:
        """The share `[cell, rate]` of each balance that the homes would not then repay."""
        lost = np.maximum(1 - self._proceeds / self.ratios(years, houses), 0.0)
        return self.mean(cells, lost[:, None])[..., 0].T

    def of_each_policy(self, cells: Ints, per_pound: Floats) -> Floats:
        """`[policy]`, from these cells' values `[rate, cell, node]`."""
        values = np.zeros((self.has.sum(), len(self.nodes), len(self.rates)))
        values[self._slot[cells]] = per_pound.transpose(1, 2, 0)
        each = self._members.T @ values.reshape(-1, len(self.rates))
        return np.asarray(np.einsum("pr,pr->p", each, self._balances))
