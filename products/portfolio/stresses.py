"""The standard formula's stresses, as losses against the best estimate at the start of every year."""

from dataclasses import replace

import numpy as np

from calibration.health.model import with_diagonal
from calibration.health.moves import deaths, recoveries, worsenings
from calibration.infrastructure.arrays import Bools, Floats
from products.contracts.assumptions import Assumptions
from products.discounting import Shock, discount_factors
from products.portfolio.amounts import Amounts, Ledger, all_expenses, net_outgo, reserve, total
from products.portfolio.book import Book, Position
from products.portfolio.one_by_one import OneByOne
from products.portfolio.valuation import Valuation

# Changes in spot rates, as shares, by term. Delegated Regulation (EU) 2015/35, articles 166 and 167.
_TERMS = (*range(1, 21), 90)
_UP = (70, 70, 64, 59, 55, 52, 49, 47, 44, 42, 39, 37, 35, 34, 33, 31, 30, 29, 27, 26, 20)
_DOWN = (75, 65, 56, 50, 46, 42, 39, 36, 33, 31, 30, 29, 28, 28, 27, 28, 28, 28, 29, 29, 20)
_LEAST_RISE = 0.01
_MOST_LAPSE_FALL = 0.2  # PRA Rulebook, 3C16


def rates_up(terms: Floats, spot: Floats) -> Floats:
    rise: Floats = np.maximum(spot * np.interp(terms, _TERMS, _UP) / 100, _LEAST_RISE)
    return spot + rise


def rates_down(terms: Floats, spot: Floats) -> Floats:
    fall: Floats = np.maximum(spot, 0.0) * np.interp(terms, _TERMS, _DOWN) / 100
    return spot - fall


_SHOCKS: dict[str, Shock] = {"interest_up": rates_up, "interest_down": rates_down}
_LOSSES = (
    "best_estimate", "mortality", "longevity", "disability", "expense", "revision", "lapse_up", "lapse_down",
    "mass_lapse", *_SHOCKS, "property", "operational",
)  # fmt: skip


class Stresses:
    """Mortality, longevity and lapse stresses count only where they cause a loss. Assets other than equity
    release are cash, so nothing offsets a change in interest."""

    def __init__(self, book: Book, best: Valuation) -> None:
        self._book, self._best, self._stressed = book, best, _stressed_valuations(book)
        self._losses: Ledger = {name: np.zeros((len(book.groups), book.years)) for name in _LOSSES}
        floored = [name for name in self._stressed if name != "disability"]
        self._one_by_one = OneByOne(book, ["mass_lapse", *floored])

    def add(self, position: Position) -> None:
        """Stress the book as it stands at one year's start."""
        book, best = self._book, self._best
        sizes, expenses = book.business.settings.solvency, book.business.actual_expenses
        puts = best.puts(position)
        values, regular = best.of(position, puts), position.only(book.regular[position.cells])
        losses, by_variant = _in_proportion(book, values, book.experience.in_care), best.by_variant(regular)
        in_cells = ~np.outer(book.regular[position.cells], ~book.experience.in_care)
        for name, valuation in self._stressed.items():
            losses[name] = net_outgo(valuation.of(position, puts), expenses) - losses["best_estimate"]
            if name != "disability":
                losses[name] = np.maximum(losses[name], 0.0) * in_cells
                changes = {leg: each - by_variant[leg] for leg, each in valuation.by_variant(regular).items()}
                self._one_by_one.add(name, regular, changes)
        lapsing = sizes.mass_lapse * book.experience.paying[regular.age, :, None]
        self._one_by_one.add(
            "mass_lapse", regular, {leg: -lapsing * each for leg, each in by_variant.items()}
        )
        dearer = (
            best.guarantee(position, best.puts(position, home_prices=1 - sizes.property))
            - values["shortfall"]
        )
        losses["property"] = expenses.kept * (sizes.property * total(values, "home") + dearer)
        for name, shock in _SHOCKS.items():
            losses[name] = expenses.kept * (
                best.guarantee(position, best.puts(position, shock=shock)) - values["shortfall"]
            )
        for name, loss in losses.items():
            self._losses[name][:, position.year] = book.by_group(position.cells, loss.sum(axis=1))

    def losses(self, ledger: Ledger) -> Ledger:
        """Once every year is added: the `best_estimate` net liability after each year's sales, and the loss
        under each stress."""
        book = self._book
        parts = [self._losses, self._one_by_one.losses(), {"expense": _expense_inflation(book, ledger)}]
        parts.append({name: _interest_losses(book, ledger, shock) for name, shock in _SHOCKS.items()})
        if book.annuitants:
            of_annuitants = _in_proportion(book, book.annuitants.best_estimate.values, in_care=True)
            longer = book.annuitants.on(self._stressed["longevity"].basis).values
            of_annuitants["longevity"] = (
                net_outgo(longer, book.business.actual_expenses) - of_annuitants["best_estimate"]
            )
            parts.append(of_annuitants)
        return {name: np.sum([part[name] for part in parts if name in part], axis=0) for name in _LOSSES}


def _in_proportion(book: Book, values: Amounts, in_care: Bools | bool) -> Ledger:
    """The best estimate, and the charges that are shares of its parts."""
    sizes, expenses = book.business.settings.solvency, book.business.actual_expenses
    return {
        "best_estimate": net_outgo(values, expenses),
        "expense": sizes.expense * all_expenses(values, expenses),
        "revision": sizes.revision * expenses.cost(values["claims"], 0.0) * in_care,
        "operational": sizes.operational * reserve(values, expenses),
    }


def _stressed_valuations(book: Book) -> dict[str, Valuation]:
    best, sizes = book.best_estimate, book.business.settings.solvency
    dying = deaths(best.care)
    stressed = {
        "mortality": Valuation(book, _with_rates_times(best, 1 + sizes.mortality * dying)),
        "longevity": Valuation(book, _with_rates_times(best, 1 - sizes.longevity * dying)),
        "disability": Valuation(
            book,
            _more_disabled(best, sizes.disability, sizes.recovery),
            _more_disabled(best, sizes.disability_first_year, sizes.recovery),
        ),
    }
    if np.any(best.lapse_rate) and book.regular.any():
        change = best.lapse_rate * sizes.lapse
        for name, step in (("lapse_up", change), ("lapse_down", -np.minimum(change, _MOST_LAPSE_FALL))):
            stressed[name] = Valuation(book, replace(best, lapse_rate=best.lapse_rate + step))
    return stressed


def _more_disabled(basis: Assumptions, rise: float, recovery_stress: float) -> Assumptions:
    """Every move to a worse state counts as a disability rate."""
    recovering = recoveries(basis.care)
    intensity = np.maximum((basis.generators * recovering).sum(axis=-1, keepdims=True), 1e-300)
    rate = -np.expm1(-intensity)
    stressed = np.where(
        rate < 0.5,
        -np.log1p(-rate * (1 - recovery_stress) * (rate < 0.5)),
        intensity - np.log1p(recovery_stress),
    )
    return _with_rates_times(
        basis, np.where(recovering, stressed / intensity, 1 + rise * worsenings(basis.care))
    )


def _with_rates_times(basis: Assumptions, factors: Floats) -> Assumptions:
    generators = with_diagonal(basis.generators * factors)
    generators[:, :, -1] = basis.generators[:, :, -1]  # death at the last age stays certain
    return replace(basis, generators=generators)


def _interest_losses(book: Book, ledger: Ledger, shock: Shock) -> Floats:
    """The fall in the value of each group's later cash flows, taken at their mean times within the year.

    A share of a home at the deferment rate is worth the same at any interest, so it hedges nothing.
    """
    business, count = book.business, book.business.contract.premiums_per_year
    kept = business.actual_expenses.kept
    premiums = kept * ledger["regular_premiums"]
    # The guarantee is revalued apart, so loans count in full here.
    others = ledger["net_cash_flow"] - ledger["cash_at_issue"] - premiums + kept * ledger["shortfall"]
    if business.best_estimate.house_price_growth is None:
        others -= kept * ledger["share_sales"]
    late = 0.0
    if book.variants.premiums_in_arrears:
        by_timing = book.weights @ book.amounts["premiums"]
        late = by_timing[1] / max(by_timing.sum(), 1e-300)
    losses = np.zeros(premiums.shape)
    for year in range(book.years):
        force = book.experience.force[year:]
        for flows, within in ((premiums, ((count - 1) / 2 + late) / count), (others, 0.5)):
            terms = np.arange(len(force)) + within
            losses[:, year] += flows[:, year:] @ (
                discount_factors(force, terms) - discount_factors(force, terms, shock)
            )
    return losses * book.begun


def _expense_inflation(book: Book, ledger: Ledger) -> Floats:
    """The cost of the yearly expenses, already raised by the stress, then growing faster."""
    sizes, inflation = book.business.settings.solvency, book.experience.path.prices[1] - 1
    yearly = (1 + sizes.expense) * book.business.actual_expenses.yearly * ledger["maintenance_worth"]
    losses = np.zeros(yearly.shape)
    for year in range(book.years):
        terms = np.arange(float(book.years - year))
        faster = (1 + sizes.expense_inflation / (1 + inflation)) ** terms - 1
        losses[:, year] = yearly[:, year:] @ (faster * discount_factors(book.experience.force[year:], terms))
    return losses * book.begun
