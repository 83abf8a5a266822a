"""What a book earns, and what it needs to be lent."""

import numpy as np
from scipy.optimize import brentq

from calibration.infrastructure.arrays import Bools, Floats
from products.contracts.methods import Method
from products.discounting import discount_factors
from products.portfolio.amounts import Ledger
from products.portfolio.book import Book
from products.portfolio.capital import aggregated, capital

_RATES = np.expm1(np.linspace(np.log(0.5), np.log(11.0), 1500))  # from -50% to 1,000% a year
_OF_NEW_BUSINESS = (
    "value_of_new_business", "cost_of_sex_mix", "cost_of_selection", "internal_rate_of_return",
    "return_with_gains_on_homes", "loss_ratio",
)  # fmt: skip


def returns(book: Book, ledger: Ledger, losses: Ledger, groups: Bools) -> dict[str, float | None]:
    """Headline figures for the chosen groups. Present values are at the start, at the interest earned."""
    new, from_homes = groups & book.groups["new"].to_numpy(), _gains_on_homes(book, ledger, losses)

    def present(amounts: Floats, chosen: Bools) -> float:
        return float(amounts[chosen].sum(axis=0) @ book.discount)

    receipts, benefits = (present(ledger[name], groups) for name in ("receipts_worth", "benefits_worth"))
    assets = invested_assets(book, ledger, groups)
    # A book whose assets run down to exactly nothing leaves rounding errors.
    need = -assets.min() if -assets.min() > 1e-9 * (receipts + benefits) else 0.0
    charges = aggregated({name: loss[groups].sum(axis=0) for name, loss in losses.items()})
    required = charges["capital_requirement"]
    figures: dict[str, float | None] = {
        "present_value_of_receipts": receipts,
        "present_value_of_benefits": benefits,
        "present_value_of_cash_flows": present(ledger["net_worth"], groups),
        "present_value_of_gains_on_homes": present(from_homes, groups),
        **dict.fromkeys(_OF_NEW_BUSINESS),
        "peak_funding_need": float(need),
        "peak_funding_year": book.business.start_year + int(assets.argmin()) - 1 if need else None,
        "peak_capital_requirement": float(required.max()),
        "peak_capital_year": book.business.start_year + int(required.argmax()) if required.any() else None,
    }
    if not new.any():
        return figures
    dividends, first = _dividends(book, ledger, losses, new), book.groups["entry"][new].min()
    unearned = np.append(0.0, from_homes[new].sum(axis=0) * np.exp(book.experience.force))
    taken = present(ledger["receipts_worth"] - from_homes / book.business.actual_expenses.kept, new)
    return figures | {
        "value_of_new_business": present(ledger["cash_at_issue"] - losses["best_estimate"] * book.sold, new),
        **{name: present(ledger[name], new) for name in ("cost_of_sex_mix", "cost_of_selection")},
        "internal_rate_of_return": internal_rate((dividends - unearned)[first:]),
        "return_with_gains_on_homes": internal_rate(dividends[first:]),
        "loss_ratio": present(ledger["benefits_worth"], new) / taken if taken > 0 else None,
    }


def _gains_on_homes(book: Book, ledger: Ledger, losses: Ledger) -> Floats:
    """What each year brings beyond the best estimate, valued at its start: houses outgrow interest less the
    deferment rate, and the guarantee is not called on as its value allows for."""
    best, equity = losses["best_estimate"], (Method.EQUITY_SHARE, Method.EQUITY_LOAN)
    gains = ledger["net_worth"] - ledger["cash_at_issue"] + best
    gains -= book.next_years(best) * np.exp(-book.experience.force)
    return np.asarray(gains * np.isin(book.groups[["method"]], equity))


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
    at_issue = ledger["cash_at_issue"][groups].sum(axis=0)
    grown = (held + ledger["net_worth"][groups].sum(axis=0) - at_issue) * np.exp(book.experience.force)
    flows: Floats = np.append(at_issue - held, 0.0) + np.append(0.0, grown)
    return flows
