"""The standard formula's stresses, as losses against the best estimate at the start of every year."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from calibration.arrays import Floats
from calibration.health.model import with_diagonal
from calibration.health.moves import deaths, recoveries, worsenings
from products.contracts.assumptions import Assumptions
from products.contracts.guarantee import Shock, discount_factors
from products.portfolio.book import Book, Position
from products.portfolio.projection import Ledger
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


def stress_losses(book: Book, ledger: Ledger) -> Ledger:
    """The `best_estimate` net liability after each year's sales, and the loss under each stress.

    Mortality, longevity and lapse stresses count only where they cause a loss. Assets other than equity
    release are cash, so nothing offsets a change in interest.
    """
    losses: Ledger = defaultdict(lambda: np.zeros((len(book.groups), book.years)))
    best, stressed = Valuation(book, book.experience), _stressed_valuations(book)
    for position, _ in book.positions():
        for name, loss in _losses(position, best, stressed).items():
            losses[name][:, position.year] = book.by_group(position.cells, loss.sum(axis=1))
    for name, shock in _SHOCKS.items():
        losses[name] += _interest_losses(book, ledger, shock)
    return dict(losses)


def _losses(position: Position, best: Valuation, stressed: dict[str, Valuation]) -> dict[str, Floats]:
    book = position.book
    sizes, rate = book.business.settings.solvency, book.business.actual_expense_rate
    values = best.of(position)
    liability = values.net_liability(rate)
    losses = {
        "best_estimate": liability,
        **dict.fromkeys(("lapse_up", "lapse_down"), np.zeros(liability.shape)),
    }
    for name, valuation in stressed.items():
        loss = valuation.of(position).net_liability(rate) - liability
        losses[name] = loss if name == "disability" else np.maximum(loss, 0.0)
    may_lapse = book.regular[position.cells, None] & book.experience.paying[position.age]
    losses["mass_lapse"] = sizes.mass_lapse * np.maximum(-liability, 0.0) * may_lapse
    losses["expense"] = sizes.expense * rate * values.receipts
    dearer = best.guarantee(position, home_prices=1 - sizes.property) - values.guarantee
    losses["property"] = (1 - rate) * (sizes.property * values.shares + dearer)
    for name, shock in _SHOCKS.items():
        losses[name] = (1 - rate) * (best.guarantee(position, shock=shock) - values.guarantee)
    return losses


def _stressed_valuations(book: Book) -> dict[str, Valuation]:
    best, sizes = book.experience, book.business.settings.solvency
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
    if best.lapse_rate and book.regular.any():
        change = best.lapse_rate * sizes.lapse
        for name, step in (("lapse_up", change), ("lapse_down", -min(change, _MOST_LAPSE_FALL))):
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
    """The fall in the value of each group's later cash flows, taken at their mean times within the year."""
    kept, count = 1 - book.business.actual_expense_rate, book.business.contract.premiums_per_year
    premiums = kept * (ledger["premiums"] - ledger["single_premiums"])
    # The guarantee is revalued apart, so loans count in full here.
    others = ledger["net_cash_flow"] - kept * ledger["premiums"] + kept * ledger["shortfall"]
    losses = np.zeros(premiums.shape)
    for year in range(book.years):
        force = book.experience.force[year:]
        for flows, within in ((premiums, (count - 1) / (2 * count)), (others, 0.5)):
            terms = np.arange(len(force)) + within
            losses[:, year] += flows[:, year:] @ (
                discount_factors(force, terms) - discount_factors(force, terms, shock)
            )
    in_force: Floats = losses * (book.groups["entry"].to_numpy()[:, None] <= np.arange(book.years))
    return in_force
