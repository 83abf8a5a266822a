"""A book's immediate-needs annuities, as amounts `[group, year]` by the names of the contract's legs."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from calibration.infrastructure.arrays import Floats, Ints, Records
from products.contracts.assumptions import Assumptions
from products.immediate.annuities import INCOME, MAINTENANCE, REFUNDS, annuities, project, values
from products.immediate.pricing import prices
from products.immediate.survival import AnnuityBasis, annuity_basis
from products.portfolio.amounts import Ledger
from products.portfolio.business import Business
from products.portfolio.holdings import benefits_at_entry
from products.portfolio.parts import by_age

_NAMES = {"claims": INCOME, "life_cover": REFUNDS, "maintenance": MAINTENANCE}


class Valued(NamedTuple):
    """For those who are expected, on experience, to be in force at each year's start."""

    in_force: Floats
    worth: Ledger  # of the year's payments
    values: Ledger  # of those and all later ones
    each: dict[str, Floats]  # [policy], when it joins
    before_prices: Ledger  # `values`, had prices risen in the last year as the basis assumes


class Annuitants:
    """`parts` has one for each of two ages and two kinds of stay, and `rows` the annuity of each part."""

    def __init__(
        self, policies: pd.DataFrame, chosen: Ints, group: Ints, business: Business, experience: Assumptions
    ) -> None:
        self._business, self._experience = business, experience
        self._count, self._groups = len(policies), int(group.max()) + 1
        self._lived = self._basis(experience)
        parts = by_age(policies, chosen)
        given = policies.drop(columns="policy_id").iloc[parts["row"]]
        escalation = given["escalation"].fillna(float(experience.index[1] - 1)).to_numpy()
        today = benefits_at_entry(given, experience)["benefit_care_home"]
        rows = annuities(
            self._lived,
            sex=given["sex"],
            age=parts["age"],
            purchase_age=given["issue_age"],
            benefit=today / (1 + escalation) ** np.floor(given["held"].to_numpy()),
            escalation=escalation,
            **{name: given[name].to_numpy() for name in ("deferred_years", "nursing", "held", "entry")},
        )
        linked = given["escalation"].isna().to_numpy() & (business.contract.indexation is None)
        premium, share = given["premium"].to_numpy(copy=True), given["capital_protection"].to_numpy()
        if (blank := np.isnan(premium)).any():
            pricing = business.assuming(business.insurer.pricing, experience.years)
            quoted = _on(rows[blank], linked[blank], pricing)
            quoted["age"] = quoted["purchase_age"]
            premium[blank] = prices(quoted, self._basis(pricing), business.insurer, share[blank])
        rows["protected"] = share * premium

        both = parts.assign(
            linked=linked, single=premium * given["new"].to_numpy(), new=given["new"].to_numpy()
        )
        chances = (1 - rows["nursing"], rows["nursing"])
        stays = [both.assign(chance=both["chance"] * chance) for chance in chances]
        self.parts, self.rows = pd.concat(stays, ignore_index=True), np.concatenate([rows, rows])
        self.rows["nursing"] = np.repeat([0.0, 1.0], len(rows))
        self._row = self.parts["row"].to_numpy()
        self._group = group[self._row]
        self._weight = self.parts["chance"].to_numpy() * policies["weight"].to_numpy()[self._row]

    @cached_property
    def best_estimate(self) -> Valued:
        return self._valued(self._experience, self._lived)

    def on(self, basis: Assumptions) -> Valued:
        ours, lived = self._basis(basis), self._lived
        pairs = (
            (ours.deaths[:, :2], lived.deaths[:, :2]),
            (ours.force, lived.force),
            (ours.prices, lived.prices),
        )
        return (
            self.best_estimate if all(np.array_equal(*pair) for pair in pairs) else self._valued(basis, ours)
        )

    def paid(self) -> Ledger:
        return self._valued(self._experience, replace(self._lived, force=0 * self._lived.force)).worth

    @cached_property
    def at_issue(self) -> Ledger:
        """The `single` premiums, the `new_policies`, and those `sold` times the index of prices."""
        new = self._at_entry(self.parts["new"].to_numpy(float))
        single = self._at_entry(self.parts["single"].to_numpy())
        return {"single": single, "new_policies": new, "sold": new * self._lived.prices}

    def new_business(self, sex: int) -> Ledger:
        """The values at issue of the annuities sold, were every buyer of this sex."""
        new = self.parts["new"].to_numpy()
        rows, by_leg = self.rows[new], np.zeros((len(new), len(_NAMES)))
        rows["sex"] = sex
        by_leg[new] = values(rows, self._lived)
        return {name: self._at_entry(by_leg[:, leg]) for name, leg in _NAMES.items()}

    def _at_entry(self, amounts: Floats) -> Floats:
        totals = np.zeros((self._groups, self._experience.years))
        np.add.at(totals, (self._group, self.rows["entry"]), self._weight * amounts)
        return totals

    def _basis(self, assumed: Assumptions) -> AnnuityBasis:
        return annuity_basis(assumed, self._business.health, self._business.immediate)

    def _valued(self, assumed: Assumptions, basis: AnnuityBasis) -> Valued:
        """What follows prices starts each year from their actual level, and rises from there as assumed."""
        linked, years = self.parts["linked"].to_numpy(), self._experience.years
        level = self._experience.path.prices / assumed.path.prices
        rows = _on(self.rows, linked, assumed)
        rows["benefit"] /= np.where(linked, level[rows["entry"]], 1.0)
        projection = project(
            rows, basis, self._group + self._groups * linked, self._weight, experience=self._lived
        )

        def ledger(totals: Floats, levels: Floats) -> Ledger:
            fixed, follows = _padded(totals, 2 * self._groups).reshape(2, self._groups, years, -1)
            both = fixed + follows
            return {
                "claims": fixed[..., INCOME] + levels * follows[..., INCOME],
                "life_cover": both[..., REFUNDS],
                "maintenance": levels * both[..., MAINTENANCE],
            }

        each = projection.values * self.parts[["chance"]].to_numpy()
        each[:, INCOME] *= np.where(linked, level[rows["entry"]], 1.0)
        each[:, MAINTENANCE] *= level[rows["entry"]]
        return Valued(
            _padded(projection.in_force, 2 * self._groups).reshape(2, self._groups, years).sum(axis=0),
            ledger(projection.worth, level[:-1]),
            ledger(projection.reserves, level[:-1]),
            {
                name: np.bincount(self._row, each[:, leg], self._count).astype(float)
                for name, leg in _NAMES.items()
            },
            ledger(projection.reserves, np.append(1.0, level[:-2])),
        )


def _on(rows: Records, linked: np.ndarray, basis: Assumptions) -> Records:
    """With the income of those `linked` to prices rising from today's at the basis's inflation."""
    rebased = rows.copy()
    rebased["escalation"][linked] = basis.path.prices[1] - 1
    rebased["benefit"] *= ((1 + rows["escalation"]) / (1 + rebased["escalation"])) ** np.floor(rows["held"])
    return rebased


def _padded(totals: Floats, groups: int) -> Floats:
    return np.concatenate([totals, np.zeros((groups - len(totals), *totals.shape[1:]))])
