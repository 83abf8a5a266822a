"""The books of the councils and of the insurer."""

import math

import numpy as np

from abm.state.accounts import LEDGER, PUBLIC_ACCOUNTS
from abm.world.world import World
from calibration.infrastructure.arrays import Floats, Records
from calibration.population.records import GROUPS, SEGMENTS
from products.contracts.methods import Method

ACCOUNTS = np.dtype(
    [
        (name, np.float64)
        for name in ("expenses", "investment_income", "cash", "reserve", "net_assets", "profit")
    ]
)


class CouncilAccounts:
    """Who is in care and who paid for it, `[year, group]`."""

    def __init__(self, years: int) -> None:
        self.books = np.zeros((years, GROUPS), PUBLIC_ACCOUNTS)
        self.paid = self.supported = self.total_paid = 0.0

    def close_books(self, year: int) -> None:
        books = self.books[year]
        self.paid = float(books["council_paid"].sum())
        self.supported = float(books["supported_at_home"].sum() + books["supported_in_care_home"].sum())
        self.total_paid += self.paid


class InsurerAccounts:
    """A ledger `[year, group, segment, method]` and accounts `[year, group, method]`."""

    def __init__(self, world: World) -> None:
        self._world = world
        self.ledger = np.zeros((world.years, GROUPS, len(SEGMENTS), len(Method)), LEDGER)
        self.accounts = np.zeros((world.years, GROUPS, len(Method)), ACCOUNTS)
        self.price_factors = np.ones(world.years)
        self.price_factor = 1.0
        self.policies = self.reserve = self.net_assets = 0.0
        self.declined = 0
        self._has_sold = False

    def quotes(self, year: int) -> Floats:
        """Prices of standard cover, `[sex, age, method]`."""
        return np.asarray(self._world.prices[year] * self.price_factor)

    def values(self, year: int) -> Records:
        """The reserving values, which are not worked out until there is a policy to value."""
        self._has_sold = self._has_sold or bool(self.ledger[year]["sold"].any())
        values: Records = (self._world.values if self._has_sold else self._world.no_values)[year]
        return values

    def close_books(self, year: int, mean_weight: float) -> None:
        self.price_factors[year] = self.price_factor
        if not self._has_sold:
            return
        flows = by_method(self.ledger[year])
        before = self.accounts[year - 1] if year else np.zeros_like(self.accounts[0])
        now = self.accounts[year] = closing_accounts(before, flows, self._world.params[year])
        self.policies = float(flows["people"][:, 1:].sum())
        self.reserve, self.net_assets = float(now["reserve"].sum()), float(now["net_assets"].sum())
        if self._world.scenario.insurer.reprice:
            self._reprice(mean_weight)

    def _reprice(self, mean_weight: float) -> None:
        """1 + Z (A/E - 1). Credibility counts simulated claims, so that sampling error is not trusted."""
        actual, expected = self.ledger["new_claims"].sum(), self.ledger["expected_new_claims"].sum()
        if expected > 0:
            credibility = min(
                math.sqrt(actual / mean_weight / self._world.scenario.insurer.credibility_claims), 1.0
            )
            self.price_factor = float(1 + credibility * (actual / expected - 1))


def closing_accounts(before: Records, flows: Records, params: Records) -> Records:
    """The insurer's accounts after a year's flows."""
    now = np.zeros_like(before)
    kept, receipts = 1 - params["expense_rate"], flows["premiums"] + flows["equity_receipts"]
    initial, claims_expense = params["initial_expense"] * flows["sold"], params["claims_expense"]
    now["expenses"] = (
        params["expense_rate"] * receipts + claims_expense * flows["claims"] + flows["upkeep"] + initial
    )
    now["investment_income"] = (
        params["interest"] * (before["cash"] - initial)
        + kept * flows["interest_on_receipts"]
        - (1 + claims_expense) * flows["interest_on_claims"]
        - flows["interest_on_upkeep"]
    )
    now["cash"] = before["cash"] + receipts - now["expenses"] - flows["claims"] + now["investment_income"]
    now["reserve"] = flows["active_life_reserve"] + flows["claims_reserve"]
    now["net_assets"] = now["cash"] + flows["equity_assets"] - now["reserve"]
    now["profit"] = now["net_assets"] - before["net_assets"]
    return now


def by_method(ledger: Records) -> Records:
    """A ledger `[..., segment, method]` summed over segments."""
    summed: Records = np.einsum("...smf->...mf", as_numbers(ledger), order="C").view(LEDGER)[..., 0]
    return summed


def as_numbers(records: Records) -> Floats:
    """A view of books or a ledger, with their fields as a last axis."""
    return records[..., None].view(np.float64)
