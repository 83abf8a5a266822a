"""The value of a book on one basis, by backward recursion."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from calibration.arrays import Floats
from products.contracts.assumptions import Assumptions
from products.contracts.guarantee import Guarantee, Shock
from products.contracts.legs import BENEFITS, Leg, a_year_older, backward, legs
from products.contracts.methods import Method
from products.contracts.settings import FIRST_AGE
from products.portfolio.book import Book, Position, benefits


@dataclass(frozen=True, eq=False)
class Values:
    """Present values of what is still to come. Receipts are before the expenses on them."""

    benefits: Floats
    premiums: Floats
    shares: Floats
    loans: Floats
    guarantee: Floats

    @property
    def receipts(self) -> Floats:
        return self.premiums + self.shares + self.loans - self.guarantee

    def reserve(self, expense_rate: float) -> Floats:
        """Benefits less regular premiums net of expenses. It may be negative."""
        return self.benefits - (1 - expense_rate) * self.premiums

    def net_liability(self, expense_rate: float) -> Floats:
        """The reserve less equity shares and loans."""
        return self.benefits - (1 - expense_rate) * self.receipts


class Valuation:
    """`first_year`, if given, holds for the year after each valuation date, and `basis` from then on."""

    def __init__(self, book: Book, basis: Assumptions, first_year: Assumptions | None = None) -> None:
        self._book, self._basis = book, basis
        leg = book.legs if basis is book.experience else legs(basis)
        first = legs(first_year) if first_year else {}
        held = [name for name in leg if book.amounts[name].any() or name in BENEFITS]

        def values(name: str, staying: Floats | None) -> Floats:
            return _values(leg[name], first.get(name), staying)

        self._staying = {name: values(name, None) for name in held}
        self._lapsing = dict(self._staying)
        if basis.lapse_rate and book.regular.any():
            self._lapsing |= {
                name: values(name, basis.staying) for name in held if name not in ("home", "loan")
            }
        terms = book.business.settings.guarantee
        self._guarantee = (
            Guarantee(basis, terms.volatility, terms.deferment_rate, first_year) if "loan" in held else None
        )

    def of(self, position: Position) -> Values:
        """Values `[cell, state]` at a year's start, before its lapses."""
        regular, staying = self._book.regular[position.cells], position.staying(self._basis)
        found: dict[str, Floats] = {name: np.zeros(staying.shape) for name in position.held}
        for name, values in self._staying.items():
            unit = values[position.year, position.sex, position.age]
            if self._lapsing[name] is not values:
                unit[regular] = self._lapsing[name][
                    position.year, position.sex[regular], position.age[regular]
                ]
            found[name] = np.einsum("csu,csu->cs", unit, position.held[name]) * staying
        return Values(
            benefits(found), found["premiums"], found["home"], found["loan"], self.guarantee(position)
        )

    def guarantee(
        self, position: Position, *, home_prices: float = 1.0, shock: Shock | None = None
    ) -> Floats:
        """The guarantee `[cell, state]`, if need be with house prices multiplied or interest shocked."""
        balances, loans = position.held["loan"][..., 0], self._book.loans
        found, rows = np.zeros(balances.shape), np.flatnonzero(balances.any(axis=1))
        if self._guarantee and len(rows) and len(loans.nodes):
            table = self._guarantee.per_pound(
                position.year, np.exp(loans.nodes + position.drift) / home_prices, shock
            )
            unit = np.einsum(
                "csn,cn->cs",
                table[position.sex[rows], position.age[rows]],
                loans.shares[position.cells[rows]],
            )
            found[rows] = unit * balances[rows]
        return found

    def of_each_policy(self) -> Values:
        """Values `[row]` of one policy at the valuation date, or at issue if that is later."""
        book, rows = self._book, self._book.policies
        where = _coordinates(rows)
        regular = (rows["method"] == Method.REGULAR).to_numpy()
        staying = np.where(regular & ~rows["new"], self._basis.staying[where[2], where[3]], 1.0)
        found: dict[str, Floats] = {name: np.zeros(len(rows)) for name in book.amounts}
        for name, values in self._staying.items():
            below, above, upper = book.used if name == "claims" else (0, 0, 0.0)
            low, high = (
                np.where(regular, self._lapsing[name][*where, place], values[*where, place])
                for place in (below, above)
            )
            found[name] = (low + upper * (high - low)) * book.amounts[name] * staying
        return Values(
            benefits(found), found["premiums"], found["home"], found["loan"], self._each_guarantee()
        )

    def _each_guarantee(self) -> Floats:
        book, loans = self._book, self._book.loans
        found = np.zeros(len(book.policies))
        if self._guarantee is None:
            return found
        entry, *where = _coordinates(book.policies.iloc[loans.rows])
        for year in np.unique(entry):
            table = self._guarantee.per_pound(year, np.exp(loans.nodes + book.drift[year]))
            sex, age, state, below, above, upper = (each[entry == year] for each in (*where, *loans.between))
            low, high = table[sex, age, state, below], table[sex, age, state, above]
            found[loans.rows[entry == year]] = low + upper * (high - low)
        return found * book.amounts["loan"]


def _values(leg: Leg, first_year: Leg | None, staying: Floats | None) -> Floats:
    values = backward(leg, staying)
    if first_year is not None:
        for year in range(len(values) - 1):
            values[year] = first_year.back(year, a_year_older(values[year + 1], staying))
    return values


def _coordinates(rows: pd.DataFrame) -> tuple[np.ndarray, ...]:
    return tuple(
        each.to_numpy() for each in (rows["entry"], rows["sex"], rows["age"] - FIRST_AGE, rows["state"])
    )
