"""The value of a book on one basis, by backward recursion."""

from functools import lru_cache

import numpy as np

from calibration.infrastructure.arrays import Bools, Floats, Ints
from calibration.infrastructure.jit import jit_allocating
from products.contracts.assumptions import Assumptions
from products.contracts.guarantee import Guarantee
from products.contracts.legs import Leg, a_year_older, backward
from products.discounting import Shock
from products.portfolio.book import Book, Position


class Valuation:
    """Present values by leg of what is still to come. That of the `shortfall` is the guarantee.

    `first_year`, if given, holds for the year after each valuation date, and `basis` from then on.
    """

    def __init__(self, book: Book, basis: Assumptions, first_year: Assumptions | None = None) -> None:
        self._book, self.basis = book, basis
        leg, first = book.legs_on(basis), book.legs_on(first_year) if first_year else {}
        self._without_lapses = {name: _values(leg[name], first.get(name), None) for name in book.amounts}
        self._with_lapses: dict[str, Floats] = {}
        if np.any(basis.lapse_rate) and book.regular.any():
            names = set(book.amounts) - {"home", "loan"}
            self._with_lapses = {
                name: _values(leg[name], first.get(name), basis.persistency) for name in names
            }
        if "loan" in book.amounts:
            terms = book.business.settings.guarantee.volatility, book.business.insurer.deferment_rate
            self._guarantee = Guarantee(basis, *terms, first_year)
            self._all_endings = lru_cache(maxsize=1)(self._guarantee.endings)

    def of(self, position: Position, puts: Floats | None = None) -> dict[str, Floats]:
        """Values `[cell, state]` at a year's start, before its lapses. Valuations at the same interest can
        share their `puts`."""
        values = {
            name: self._valued(name, position, position.held[name], 1)[..., 0]
            for name in self._without_lapses
        }
        return values | {"shortfall": self.guarantee(position, self.puts(position) if puts is None else puts)}

    def by_variant(self, position: Position) -> dict[str, Floats]:
        """Values `[cell, state, variant]`, without the guarantee."""
        return {
            name: self._valued(name, position, position.held[name], amounts.shape[1])
            for name, amounts in self._book.amounts.items()
        }

    def puts(self, position: Position, *, home_prices: float = 1.0, shock: Shock | None = None) -> Floats:
        """`[cell with loans, term, rate]`: the guarantee for each pound, were loans sure to end then. House
        prices may be multiplied, or interest shocked."""
        if not len(rows := self._with_loans(position)):
            return np.zeros(0)
        by_node = self._puts(position, home_prices, shock)
        return np.ascontiguousarray(self._book.loans.mean(position.cells[rows], by_node).transpose(1, 2, 0))

    def guarantee(self, position: Position, puts: Floats) -> Floats:
        """`[cell, state]`."""
        values = np.zeros(position.held["maintenance"].shape[:2])
        if len(rows := self._with_loans(position)):
            values[rows] = np.einsum(
                "csr,csr->cs", self._endings(position, rows) @ puts, position.held["loan"][rows]
            )
        return values

    def of_each_policy(self) -> dict[str, Floats]:
        """Values `[row]` of one policy at the valuation date, or at issue if that is later."""
        book = self._book
        units: dict[str, Floats] = {name: np.zeros(book.entering[name].shape) for name in book.amounts}
        values: dict[str, Floats] = {"shortfall": np.zeros(len(book.policies))}
        for position in map(book.joining, np.unique(book.entry)):
            for name, unit in units.items():
                ones = np.ones(position.held[name].shape)
                unit[position.cells] = self._valued(name, position, ones, unit.shape[-1])
            if len(rows := self._with_loans(position)):
                cells = position.cells[rows]
                endings = self._endings(position, rows)[np.arange(len(rows)), book.loans.state[cells]]
                values["shortfall"] += book.loans.of_each_policy(cells, endings @ self._puts(position))
        for name, amounts in book.amounts.items():
            variants, places = amounts.shape[1], units[name].shape[-1]
            unit = units[name].reshape(-1, variants, places // variants).swapaxes(1, 2).reshape(-1, variants)
            values[name] = np.einsum("pv,pv->p", book.members(name).T @ unit, amounts)
        return values

    def _valued(self, name: str, position: Position, held: Floats, width: int) -> Floats:
        """The values of holdings `[cell, state, used]`, added up into `width` equal runs of `used`."""
        without, with_lapses = (
            each[position.year]
            for each in (self._without_lapses[name], self._with_lapses.get(name, self._without_lapses[name]))
        )
        regular = self._book.regular[position.cells]
        values = _weighted(held, position.sex(self.basis), position.age, regular, without, with_lapses, width)
        return values * position.persistency(self.basis)[..., None] if name in self._with_lapses else values

    def _with_loans(self, position: Position) -> Ints:
        if "loan" not in position.held:
            return np.zeros(0, np.int64)
        return np.flatnonzero(self._book.loans.has[position.cells])

    def _endings(self, position: Position, rows: Ints) -> Floats:
        return self._all_endings(position.year)[position.sex(self.basis)[rows], position.age[rows]]

    def _puts(self, position: Position, home_prices: float = 1.0, shock: Shock | None = None) -> Floats:
        """`[rate, term, node]`."""
        loans = self._book.loans
        ratios = loans.ratios(position.year, position.houses * home_prices)
        terms = zip(ratios, loans.rates, strict=True)
        return np.array([self._guarantee.puts(position.year, each, rate, shock) for each, rate in terms])


@jit_allocating
def _weighted(
    held: Floats, sex: Ints, age: Ints, regular: Bools, without: Floats, with_lapses: Floats, width: int
) -> Floats:
    values, run = np.zeros((len(held), held.shape[1], width)), held.shape[2] // width
    for row in range(len(held)):
        units = (with_lapses if regular[row] else without)[sex[row], age[row]]
        for state in range(held.shape[1]):
            for part in range(width):
                value = 0.0
                for place in range(part * run, (part + 1) * run):
                    value += held[row, state, place] * units[state, place]
                values[row, state, part] = value
    return values


def _values(leg: Leg, first_year: Leg | None, persistency: Floats | None) -> Floats:
    values = backward(leg, persistency)
    if first_year is not None:
        for year in range(len(values) - 1):
            values[year] = first_year.back(year, a_year_older(values, year, persistency))
    return values
