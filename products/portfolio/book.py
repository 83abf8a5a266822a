"""A book: policies added up into cells that behave alike."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from calibration.health.model import LAST_AGE
from calibration.infrastructure.arrays import Bools, Floats, Ints
from calibration.infrastructure.errors import InputError
from products.contracts.assumptions import AGES, Assumptions
from products.contracts.legs import Leg, legs
from products.contracts.limits import place_of, places
from products.contracts.methods import Method
from products.contracts.settings import FIRST_AGE, Basis
from products.discounting import discount_factors
from products.portfolio.annuitants import Annuitants
from products.portfolio.business import Business
from products.portfolio.holdings import holdings
from products.portfolio.loans import Loans
from products.portfolio.parts import by_age, by_stay
from products.portfolio.policy_file import IMMEDIATE
from products.portfolio.selection import Buyers, table_of, with_buyers_tables

_MOST_HOLDINGS = 30_000_000  # cells × states × places


class Book:
    """A group is a payment method and an issue year. Results are `[group, year]`.

    `experience` is what happens, and `best_estimate` the same with homes at the deferment rate. Both have the
    `buyers`' own tables, if the book has any. Immediate-needs annuities are in `annuitants`, not in cells.
    """

    def __init__(self, policies: pd.DataFrame, business: Business, buyers: Buyers | None = None) -> None:
        self.business, self.policies, self.buyers = business, policies, buyers
        youngest = np.clip(policies["age"], FIRST_AGE, LAST_AGE).astype(np.int64)
        self.years = int((policies["entry"] + LAST_AGE - youngest).max()) + 1
        self._reached = _reached(policies, self.years)
        self.experience = business.assuming(business.experience, self.years)
        if buyers is not None:
            self.experience = with_buyers_tables(self.experience, policies, buyers)
        self.experience = self._where_reached(self.experience)
        self.best_estimate = replace(self.experience, path=self.assuming(business.best_estimate).path)

        grouped = policies.groupby(["issue_year", "method", "new"], sort=True)
        self.groups: pd.DataFrame = grouped["entry"].first().reset_index()
        group, is_annuity = grouped.ngroup().to_numpy(), policies["method"].to_numpy() == IMMEDIATE
        self.annuitants = (
            Annuitants(policies, np.flatnonzero(is_annuity), group, business, self.experience)
            if is_annuity.any()
            else None
        )
        self.variants, self.amounts = holdings(policies, business, self.experience)
        self.parts = by_stay(by_age(policies, np.flatnonzero(~is_annuity)), policies, business)
        self._make_cells(group)

    def _make_cells(self, group: Ints) -> None:
        """A cell holds any mix of states, unless it must later be shared among its premiums or loans."""
        rows, row, table = self.policies, self.parts["row"].to_numpy(), table_of(self.policies)
        apart = ((rows["method"] == Method.REGULAR) | (rows["loan"] > 0)).to_numpy()[row]
        shape = len(self.groups), table.max() + 1, LAST_AGE + 1, len(self.experience.in_care)
        keys = group[row], table[row], self.parts["age"].to_numpy(), self.parts["state"].to_numpy() * apart
        self.parts["cell"], cells = pd.factorize(np.ravel_multi_index(keys, shape), sort=True)
        self.group, self.table, age, _ = np.unravel_index(cells, shape)
        if (
            len(cells) * shape[-1] * places(self.business.contract) * len(self.variants.claims)
            > _MOST_HOLDINGS
        ):
            raise InputError(
                "The book has too many issue years and ages for a contract with limits. Split it."
            )
        self.entry: Ints = self.groups["entry"].to_numpy()[self.group]
        self.new: Bools = self.groups["new"].to_numpy()[self.group]
        self.regular: Bools = self.groups["method"].to_numpy()[self.group] == Method.REGULAR
        self._age_at_start: Ints = age - self.entry - FIRST_AGE

    def assuming(self, basis: Basis) -> Assumptions:
        """On the population's tables."""
        return self._where_reached(self.business.assuming(basis, self.years))

    def _where_reached(self, basis: Assumptions) -> Assumptions:
        """Rates that nobody in the book meets are 0, which saves most of the matrix exponentials."""
        return replace(basis, generators=basis.generators * self._reached[:, None, :, None, None])

    def age(self, cells: Ints, year: int) -> Ints:
        """The cells' places on the age axis in a year."""
        return self._age_at_start[cells] + year

    def by_group(self, cells: Ints, amounts: Floats) -> Floats:
        return np.bincount(self.group[cells], amounts, len(self.groups)).astype(float)

    @cached_property
    def sold(self) -> Bools:
        """`[group, year]`: when each group of new business is issued."""
        entry, new = (self.groups[[name]].to_numpy() for name in ("entry", "new"))
        return np.asarray((entry == np.arange(self.years)) & new)

    @cached_property
    def begun(self) -> Bools:
        """`[group, year]`: from when each group has joined."""
        return np.asarray(self.groups[["entry"]].to_numpy() <= np.arange(self.years))

    @cached_property
    def discount(self) -> Floats:
        """From each year's start to the first day, at the interest earned."""
        return discount_factors(self.experience.force, np.arange(float(self.years)))

    def next_years(self, opening: Floats) -> Floats:
        """From amounts `[group, year]` at each year's start to those at its end."""
        return np.asarray(np.pad(opening[:, 1:], [(0, 0), (0, 1)]) * self.begun)

    @cached_property
    def legs(self) -> dict[str, Leg]:
        return legs(self.experience, self.variants)

    def legs_on(self, basis: Assumptions) -> dict[str, Leg]:
        if basis is self.experience:
            return self.legs
        on_basis = legs(basis, self.variants)
        return self.legs | {"home": on_basis["home"]} if basis is self.best_estimate else on_basis

    def members(self, leg: str = "") -> csr_array:
        """`[cell × state × used, policy]`: the chance that each policy starts in each place of a leg."""
        return self._claimants if leg == "claims" and places(self.business.contract) > 1 else self._members

    @cached_property
    def weights(self) -> Floats:
        return np.asarray(self.policies["weight"], float)

    def total(self, amounts: Floats, leg: str = "") -> Floats:
        """From the amounts of one policy of each row, the totals `[cell, state, used, variant]` at entry."""
        members = self.members(leg)
        weighted = members.data * self.weights[members.indices], members.indices, members.indptr
        used = places(self.business.contract) if leg == "claims" else 1
        shape = len(self.group), len(self.experience.in_care), used, amounts.shape[1]
        return np.asarray(csr_array(weighted, members.shape) @ amounts).reshape(shape)

    @cached_property
    def totals(self) -> dict[str, Floats]:
        return {name: self.total(amounts, name) for name, amounts in self.amounts.items()}

    @cached_property
    def single_premium_of_each(self) -> Floats:
        """`[row]`: any that is still to be paid."""
        rows = self.policies
        return np.where((rows["method"] == Method.SINGLE) & rows["new"], rows["premium"], 0.0)

    @cached_property
    def single_premiums(self) -> Floats:
        """`[cell]`."""
        return np.asarray(self.total(self.single_premium_of_each[:, None]).sum(axis=(1, 2, 3)))

    @cached_property
    def loans(self) -> Loans:
        return Loans(
            self.policies, self.parts, self.amounts["loan"], self.variants.loan_rates, self.experience
        )

    @cached_property
    def entering(self) -> dict[str, Floats]:
        """Holdings `[cell, state, used]` at entry, with the number of `policies`."""
        held = {}
        for name, totals in {"policies": self.total(np.ones((len(self.policies), 1))), **self.totals}.items():
            cells, states, used, variants = totals.shape
            held[name] = np.ascontiguousarray(totals.swapaxes(2, 3)).reshape(cells, states, variants * used)
        return held

    def joining(self, year: int) -> "Position":
        """The cells that join in a year."""
        cells = np.flatnonzero(self.entry == year)
        held = {name: amounts[cells] for name, amounts in self.entering.items()}
        return Position(self, year, cells, held, float(self.experience.path.houses[year]), self.table[cells])

    def positions(self) -> Iterator[tuple["Position", "Movement"]]:
        """The book as expected at each year's start, with that year's sales, and its year on experience."""
        position = self.joining(0)
        for year in range(self.years):
            movement = position.moved(self.experience, self.legs)
            yield position, movement
            position = movement.end.with_more(self.joining(year + 1))

    @cached_property
    def _members(self) -> csr_array:
        row, cell, state, chance = (
            self.parts[name].to_numpy() for name in ("row", "cell", "state", "chance")
        )
        states = len(self.experience.in_care)
        return csr_array(
            (chance, (cell * states + state, row)), (len(self.group) * states, len(self.policies))
        )

    @cached_property
    def _claimants(self) -> csr_array:
        contract, members = self.business.contract, self._members.tocoo()
        used = (self.policies[name].to_numpy()[members.col] for name in ("months_in_care", "pool_used"))
        (below, above, upper), count = place_of(contract, *used), places(contract)
        where = np.append(members.row * count + below, members.row * count + above), np.tile(members.col, 2)
        shares = np.append(members.data * (1 - upper), members.data * upper)
        return csr_array((shares, where), (members.shape[0] * count, len(self.policies)))


def _reached(policies: pd.DataFrame, years: int) -> Bools:
    """`[year, age]`. The first year is kept whole, since it also tells how residents came to be there."""
    age = np.clip(policies["age"], FIRST_AGE, LAST_AGE)
    at_start, cohort = age - policies["entry"], AGES - np.arange(years)[:, None]
    reached = (cohort > at_start.min() - 1) & (cohort < at_start.max() + 1) & (age.min() - 1 < AGES)
    reached[0] = True
    return np.asarray(reached)


@dataclass(frozen=True, eq=False)
class Position:
    """What some cells hold at a year's start, before its lapses: `[cell, state, used]` for each leg."""

    book: Book
    year: int
    cells: Ints
    held: dict[str, Floats]
    houses: float  # the index of their prices
    table: Ints

    def sex(self, basis: Assumptions) -> Ints:
        """The cells' places on that axis. A basis with no tables for buyers takes them as the population."""
        return np.asarray(self.table % basis.generators.shape[1])

    @cached_property
    def age(self) -> Ints:
        return self.book.age(self.cells, self.year)

    @cached_property
    def just_sold(self) -> Bools:
        sold: Bools = self.book.new[self.cells] & (self.book.entry[self.cells] == self.year)
        return sold

    def persistency(self, basis: Assumptions) -> Floats:
        """The share `[cell, state]` that does not lapse. Nobody lapses on the day they buy."""
        may_lapse = self.book.regular[self.cells] & ~self.just_sold
        return np.where(may_lapse[:, None], basis.persistency[self.year, self.sex(basis), self.age], 1.0)

    def at_issue(self) -> dict[str, Floats]:
        """The `single` premiums, and the policies `sold` times the index of prices, `[cell]`."""
        return {
            "single": self.book.single_premiums[self.cells] * self.just_sold,
            "sold": self.held["maintenance"].sum(axis=(1, 2)) * self.just_sold,
        }

    def moved(self, basis: Assumptions, leg: dict[str, Leg]) -> "Movement":
        """The year as expected on a basis."""
        sex, held, before = self.sex(basis), {}, self.held
        if np.any(basis.lapse_rate):
            persistency = self.persistency(basis)[..., None]
            before = {name: amounts * persistency for name, amounts in before.items()}
        paid, worth = self.at_issue(), self.at_issue()
        for name, amounts in before.items():
            # The number of policies moves as maintenance does, but for the rise in prices.
            held[name], *flows = leg["maintenance" if name == "policies" else name].forward(
                self.year, sex, self.age, amounts
            )
            if name != "policies":
                paid[name], worth[name] = flows
        held["policies"] *= basis.path.prices[self.year] / basis.path.prices[self.year + 1]
        growth = float(np.exp(basis.house_force[self.year]))
        if "loan" in held:
            paid["shortfall"], worth["shortfall"] = np.zeros((2, len(self.cells)))
            rows = np.flatnonzero(self.book.loans.has[self.cells])
            lost = self.book.loans.uncovered(self.cells[rows], self.year + 0.5, self.houses * growth**0.5)
            _, paid["shortfall"][rows], worth["shortfall"][rows] = leg["loan"].forward(
                self.year, sex[rows], self.age[rows], self.held["loan"][rows] * lost[:, None]
            )
        end = replace(self, year=self.year + 1, held=held, houses=self.houses * growth)
        end = end.only(self.age < len(AGES) - 1)
        return Movement(end, paid, worth)

    def only(self, chosen: Bools) -> "Position":
        held = {name: amounts[chosen] for name, amounts in self.held.items()}
        return replace(self, cells=self.cells[chosen], held=held, table=self.table[chosen])

    def with_more(self, joining: "Position") -> "Position":
        if not len(joining.cells):
            return self
        held = {name: np.concatenate([amounts, joining.held[name]]) for name, amounts in self.held.items()}
        return replace(
            self,
            cells=np.append(self.cells, joining.cells),
            held=held,
            table=np.append(self.table, joining.table),
        )


@dataclass(frozen=True, eq=False)
class Movement:
    """A year's payments `[cell]` by leg, with those `at_issue` and the `shortfall` of homes against loans."""

    end: Position
    paid: dict[str, Floats]
    worth: dict[str, Floats]  # at the year's start
