"""The capital requirement and the cost-of-capital risk margin."""

import numpy as np

from calibration.infrastructure.arrays import Bools, Floats
from products.discounting import discount_factors
from products.portfolio.amounts import Ledger
from products.portfolio.book import Book

UNDERWRITING_RISKS = ("mortality", "longevity", "disability", "expense", "revision", "lapse")
MARKET_RISKS = ("interest", "property")
LEFT_OUT = (
    "catastrophe", "spread", "concentration", "counterparty default", "operational risk on premiums",
    "relief for tax",
)  # fmt: skip

# Delegated Regulation (EU) 2015/35, articles 136 and 164; Directive 2009/138/EC, annex IV.
_UNDERWRITING = np.array(
    [
        [1.0, -0.25, 0.25, 0.25, 0.0, 0.0],
        [-0.25, 1.0, 0.0, 0.25, 0.25, 0.25],
        [0.25, 0.0, 1.0, 0.5, 0.0, 0.0],
        [0.25, 0.25, 0.5, 1.0, 0.5, 0.5],
        [0.0, 0.25, 0.0, 0.5, 1.0, 0.0],
        [0.0, 0.25, 0.0, 0.5, 0.0, 1.0],
    ]
)
_PROPERTY_WITH_FALLING_RATES = 0.5  # and 0 with rising rates
_MARKET_WITH_UNDERWRITING = 0.25
_MOST_OPERATIONAL = 0.3  # of the other risks, aggregated; an assumption


def capital(book: Book, losses: Ledger, groups: Bools) -> dict[str, Floats]:
    """For the chosen groups, `[year]`: the best estimate, each risk's charge, their aggregates and the
    margin."""
    total = {name: loss[groups].sum(axis=0) for name, loss in losses.items()}
    return {
        "best_estimate": total["best_estimate"],
        **aggregated(total),
        "risk_margin": _risk_margins(book, losses, groups),
    }


def aggregated(losses: dict[str, Floats]) -> dict[str, Floats]:
    """From the loss under each stress to each risk's charge and the `capital_requirement`."""
    loss = {name: np.maximum(amount, 0.0) for name, amount in losses.items()}
    loss["lapse"] = np.max([loss["lapse_up"], loss["lapse_down"], loss["mass_lapse"]], axis=0)
    loss["interest"] = np.maximum(loss["interest_up"], loss["interest_down"])
    charges = np.array([loss[name] for name in UNDERWRITING_RISKS])
    underwriting = np.sqrt(np.einsum("i...,ij,j...->...", charges, _UNDERWRITING, charges))
    falling = loss["interest_down"] >= loss["interest_up"]
    market = _combined(loss["interest"], loss["property"], _PROPERTY_WITH_FALLING_RATES * falling)
    basic = _combined(underwriting, market, _MARKET_WITH_UNDERWRITING)
    operational = np.minimum(loss["operational"], _MOST_OPERATIONAL * basic)
    return {
        **{name: loss[name] for name in (*UNDERWRITING_RISKS, *MARKET_RISKS)},
        "underwriting": underwriting,
        "market": market,
        "operational": operational,
        "capital_requirement": basic + operational,
    }


def capital_at_issue(book: Book, losses: Ledger) -> float:
    """The requirement of the first day's policies and of each later year's sales alone, at present value."""
    joining = book.groups[["entry"]].to_numpy() == np.arange(book.years)
    required = aggregated({name: (loss * joining).sum(axis=0) for name, loss in losses.items()})
    return float(required["capital_requirement"] @ book.discount)


def _combined(first: Floats, second: Floats, correlation: Floats | float) -> Floats:
    return np.sqrt(first**2 + second**2 + 2 * correlation * first * second)


def _risk_margins(book: Book, losses: Ledger, groups: Bools) -> Floats:
    """CoC × Σ SCR(t) max(λ^t, floor) v(t + 1), over the underwriting and operational risk of the policies
    sold so far."""
    terms, entry = book.business.settings.solvency, book.groups["entry"].to_numpy()
    margins = np.zeros(book.years)
    for year in range(book.years):
        sold = groups & (entry <= year)
        later = {name: loss[sold, year:].sum(axis=0) for name, loss in losses.items()}
        hedged = dict.fromkeys(("interest_up", "interest_down", "property"), 0 * later["property"])
        ahead = aggregated(later | hedged)["capital_requirement"]
        time = np.arange(float(len(ahead)))
        weights = np.maximum(terms.taper**time, terms.taper_floor)
        discount = discount_factors(book.experience.force[year:], time + 1)
        margins[year] = terms.cost_of_capital * (ahead * weights) @ discount
    return margins
