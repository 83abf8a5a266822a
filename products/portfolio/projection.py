"""A book's expected cash flows, reserves and profit, year by year."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from calibration.arrays import Floats
from calibration.health.model import Care
from products.contracts.assumptions import Assumptions
from products.contracts.legs import Leg, legs
from products.contracts.settings import Basis
from products.portfolio.book import Book, Movement, Position, benefits, receipts
from products.portfolio.valuation import Valuation

Ledger = dict[str, Floats]  # each [group, year]

# Experience takes the place of the pricing basis in this order. Each step's effect is a source of profit.
SOURCES = {
    "interest": ("interest",),
    "prices": ("inflation", "house_price_growth"),
    "lapses": ("lapse_rate",),
    "mortality": ("mortality_scale",),
    "disability": ("disability_scale",),
    "utilisation": ("utilisation_scale",),
}
_SETTINGS = {"no_care": Care.NONE, "care_at_home": Care.AT_HOME, "care_home": Care.CARE_HOME}


class _Step(NamedTuple):
    source: str
    basis: Assumptions
    legs: dict[str, Leg]


def project(book: Book, reserving: Valuation) -> Ledger:
    """Policies at each year's start, cash flows and profit over it, and values at its end."""
    ledger: Ledger = defaultdict(lambda: np.zeros((len(book.groups), book.years)))
    steps = list(_steps(book))
    for position, movement in book.positions():
        entries = _policies(position, movement) | _cash_flows(position, movement)
        entries |= _closing_values(movement.end, reserving) | _profits(position, movement, reserving, steps)
        for name, amounts in entries.items():
            ledger[name][:, position.year] = amounts
    return dict(ledger)


def _policies(position: Position, movement: Movement) -> Ledger:
    book, held = position.book, position.held["policies"][..., 0]
    care = np.array(book.experience.care[:-1])
    counts = {
        "policies": held.sum(axis=1),
        **{name: held[:, care == setting].sum(axis=1) for name, setting in _SETTINGS.items()},
        "new_policies": held.sum(axis=1) * position.just_sold,
        "lapses": (held * (1 - position.staying(book.experience))).sum(axis=1),
    }
    totals = {name: book.by_group(position.cells, count) for name, count in counts.items()}
    left = book.by_group(movement.end.cells, movement.end.held["policies"].sum(axis=(1, 2)))
    return totals | {"deaths": totals["policies"] - totals["lapses"] - left}


def _cash_flows(position: Position, movement: Movement) -> Ledger:
    paid, worth, rate = movement.paid, movement.worth, position.book.business.actual_expense_rate
    nothing = np.zeros(len(position.cells))
    flows = {
        "premiums": paid["single"] + paid["premiums"],
        "home_sales": paid["home"] + paid["loan"] - paid["shortfall"],
        "claims": paid["claims"],
        "annuities": paid.get("annuity", nothing),
        "death_benefits": paid.get("life_cover", nothing),
        "expenses": rate * receipts(paid),
        "net_cash_flow": (1 - rate) * receipts(paid) - benefits(paid),
        "shortfall": paid["shortfall"],
        "single_premiums": paid["single"],
        "receipts_worth": receipts(worth),
        "benefits_worth": benefits(worth),
        "net_worth": (1 - rate) * receipts(worth) - benefits(worth),
    }
    return {name: position.book.by_group(position.cells, flow) for name, flow in flows.items()}


def _closing_values(end: Position, reserving: Valuation) -> Ledger:
    book, values = end.book, reserving.of(end)
    rate, in_care = book.business.insurer.expense_rate, book.experience.in_care
    closing = {
        "active_life_reserve": values.reserve(rate) * ~in_care,
        "claims_reserve": values.reserve(rate) * in_care,
        "equity_shares": (1 - rate) * values.shares,
        "equity_loans": (1 - rate) * values.loans,
        "guarantee": (1 - rate) * values.guarantee,
        "net_liability": values.net_liability(rate),
    }
    return {name: book.by_group(end.cells, value.sum(axis=1)) for name, value in closing.items()}


def _profits(position: Position, actual: Movement, reserving: Valuation, steps: list[_Step]) -> Ledger:
    """Profit = (1 + i) × (opening net liability + value of the year's cash flows) - closing net liability."""
    book, cells, year = position.book, position.cells, position.year
    priced_rate, actual_rate = book.business.insurer.expense_rate, book.business.actual_expense_rate
    liability = reserving.of(position).net_liability(priced_rate).sum(axis=1)
    opening = book.by_group(cells, liability * ~position.just_sold)
    at_issue = book.by_group(
        cells, (1 - priced_rate) * actual.paid["single"] - liability * position.just_sold
    )

    def profit(movement: Movement, basis: Assumptions, expense_rate: float) -> Floats:
        worth = book.by_group(cells, (1 - expense_rate) * receipts(movement.worth) - benefits(movement.worth))
        closing = reserving.of(movement.end).net_liability(priced_rate).sum(axis=1)
        grown: Floats = (opening + worth) * np.exp(basis.force[year])
        return grown - book.by_group(movement.end.cells, closing)

    sources = {"new_business": at_issue, **dict.fromkeys(("expected", *SOURCES), np.zeros(len(opening)))}
    so_far = at_issue
    for source, basis, leg in steps:
        now = profit(actual if basis is book.experience else position.moved(basis, leg), basis, priced_rate)
        sources[source], so_far = now - so_far, now
    total = profit(actual, book.experience, actual_rate)
    sources["expenses"] = total - so_far
    return {
        "opening_net_liability": opening,
        "liability_after_sales": book.by_group(cells, liability),
        "profit": total,
        **{f"profit_{source}": amount for source, amount in sources.items()},
    }


def _steps(book: Book) -> Iterator[_Step]:
    """The pricing basis, and then each basis on the way from it to experience."""
    experience, basis = book.business.settings.experience, book.business.insurer.pricing
    last = Basis(**experience.model_dump(include=set(Basis.model_fields)))
    for source, names in {"expected": (), **SOURCES}.items():
        changed = basis.model_copy(update={name: getattr(experience, name) for name in names})
        if changed == last:
            yield _Step(source, book.experience, book.legs)
            return
        if changed != basis or not names:
            assumed = book.business.assuming(changed, book.years)
            yield _Step(source, assumed, legs(assumed))
        basis = changed
