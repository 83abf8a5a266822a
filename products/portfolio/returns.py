"""What a book earns, and what it needs to be lent."""

import numpy as np
from scipy.optimize import brentq

from calibration.arrays import Bools, Floats
from products.contracts.guarantee import discount_factors
from products.portfolio.book import Book
from products.portfolio.capital import capital
from products.portfolio.projection import Ledger

_RATES = np.expm1(np.linspace(np.log(0.5), np.log(11.0), 1500))  # from -50% to 1,000% a year


def returns(book: Book, ledger: Ledger, losses: Ledger, groups: Bools) -> dict[str, float | None]:
    """Headline figures for the chosen groups. Present values are at the start, at the interest earned."""
    discount = discount_factors(book.experience.force, np.arange(float(book.years)))
    new = groups & book.groups["new"].to_numpy()
    receipts, benefits, net = (
        float(ledger[name][groups].sum(axis=0) @ discount)
        for name in ("receipts_worth", "benefits_worth", "net_worth")
    )
    at_issue = book.groups["entry"].to_numpy()[:, None] == np.arange(book.years)
    gains = _net_single_premiums(book, ledger) - losses["best_estimate"] * at_issue
    new_receipts, new_benefits = (
        ledger[name][new].sum(axis=0) @ discount for name in ("receipts_worth", "benefits_worth")
    )
    assets = invested_assets(book, ledger, groups)
    # A book whose assets run down to exactly nothing leaves rounding errors.
    need = -assets.min() if -assets.min() > 1e-9 * (receipts + benefits) else 0.0
    return {
        "present_value_of_receipts": receipts,
        "present_value_of_benefits": benefits,
        "present_value_of_cash_flows": net,
        "value_of_new_business": float(gains[new].sum(axis=0) @ discount) if new.any() else None,
        "internal_rate_of_return": internal_rate(_dividends(book, ledger, losses, new))
        if new.any()
        else None,
        "loss_ratio": float(new_benefits / new_receipts) if new_receipts > 0 else None,
        "peak_funding_need": float(need),
        "peak_funding_year": book.business.start_year + int(assets.argmin()) - 1 if need else None,
    }


def opening_assets(book: Book, ledger: Ledger, groups: Bools) -> float:
    """What backs the policies already in force: each method's net liability, where that is positive."""
    by_method = np.bincount(book.groups["method"][groups], ledger["opening_net_liability"][groups, 0])
    return float(np.maximum(by_method, 0.0).sum())


def invested_assets(book: Book, ledger: Ledger, groups: Bools) -> Floats:
    """Opening assets and cash flows with interest, at the start and at each year's end, without capital."""
    worth = ledger["net_worth"][groups].sum(axis=0)
    return accumulated(opening_assets(book, ledger, groups), worth, book.experience.force)


def accumulated(opening: float, worth: Floats, force: Floats) -> Floats:
    """A(t + 1) = (A(t) + worth(t)) × (1 + i(t)), with one more entry than there are years."""
    discount = discount_factors(force, np.arange(len(force) + 1.0))
    return np.asarray(np.append(opening, worth * discount[:-1]).cumsum() / discount)


def internal_rate(flows: Floats) -> float | None:
    """The rate at which yearly flows are worth nothing, if they start with an outlay and just one rate
    does."""

    def value(rate: Floats | float) -> Floats:
        worth: Floats = np.power.outer(1 + rate, -np.arange(float(len(flows)))) @ flows
        return worth

    values = value(_RATES)
    # Below the interest earned, dust in the last years of a book can outweigh all else, so rises are ignored.
    falls = np.flatnonzero((values[:-1] > 0) & (values[1:] <= 0))
    if len(falls) != 1 or values[-1] >= 0:
        return None
    return float(brentq(value, _RATES[falls[0]], _RATES[falls[0] + 1], xtol=1e-12))


def _dividends(book: Book, ledger: Ledger, losses: Ledger, groups: Bools) -> Floats:
    """What shareholders take out each April, leaving the larger of the reserves and the solvency
    requirement."""
    needs = capital(book, losses, groups)
    required = needs["best_estimate"] + needs["risk_margin"] + needs["capital_requirement"]
    held = np.maximum(required, ledger["liability_after_sales"][groups].sum(axis=0))
    singles = _net_single_premiums(book, ledger)[groups].sum(axis=0)
    grown = (held + ledger["net_worth"][groups].sum(axis=0) - singles) * np.exp(book.experience.force)
    flows: Floats = np.append(singles - held, 0.0) + np.append(0.0, grown)
    return flows[book.groups["entry"][groups].min() :]


def _net_single_premiums(book: Book, ledger: Ledger) -> Floats:
    return (1 - book.business.actual_expense_rate) * ledger["single_premiums"]
