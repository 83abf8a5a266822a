"""A book's expected cash flows, reserves and profit, year by year."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from calibration.health.model import Care
from calibration.infrastructure.arrays import Floats
from products.portfolio.amounts import (
    Amounts,
    Ledger,
    all_expenses,
    benefits,
    net_outgo,
    receipts,
    reserve,
    total,
)
from products.portfolio.annuitants import Annuitants, Valued
from products.portfolio.book import Book, Movement, Position
from products.portfolio.sources import SOURCES, Steps, annuitants_sources
from products.portfolio.valuation import Valuation

_SETTINGS = {"no_care": Care.NONE, "care_at_home": Care.AT_HOME, "care_home": Care.CARE_HOME}


def project(
    book: Book, reserving: Valuation, annuities: Valued | None, watch: Callable[[Position], None]
) -> Ledger:
    """Policies at each year's start, cash flows and profit over it, and values at its end.

    `annuities` are the book's annuitants on the reserving basis. `watch` is shown each year's start.
    """
    ledger: Ledger = defaultdict(lambda: np.zeros((len(book.groups), book.years)))
    steps, priced, in_care = Steps(book, reserving), book.business.priced_expenses, book.experience.in_care
    closing: Floats = np.zeros(len(book.groups))
    for position, movement in book.positions():
        watch(position)
        joining, end = book.joining(position.year), movement.end
        joined = net_outgo(reserving.of(joining), priced).sum(axis=1)
        opening = closing + book.by_group(joining.cells, joined * ~joining.just_sold)
        after_sales = closing + book.by_group(joining.cells, joined)
        values = reserving.of(end)
        closed = _closing_values(
            book,
            *(
                {name: book.by_group(end.cells, each @ states) for name, each in values.items()}
                for states in (~in_care, in_care)
            ),
        )
        closing = closed["net_liability"]
        paid, worth = (
            {name: book.by_group(position.cells, each) for name, each in amounts.items()}
            for amounts in (movement.paid, movement.worth)
        )
        entries = _policies(position, movement) | _cash_flows(book, paid, worth) | closed
        entries |= _profits(book, worth, opening, after_sales, closing, book.experience.force[position.year])
        entries |= steps.sources(position, entries)
        for name, amounts in entries.items():
            ledger[name][:, position.year] = amounts
    if book.annuitants and annuities:
        for name, amounts in _annuitants(book, book.annuitants, annuities).items():
            ledger[name] += amounts
    return dict(ledger)


def _policies(position: Position, movement: Movement) -> Ledger:
    book, held = position.book, position.held["policies"][..., 0]
    care = np.array(book.experience.care[:-1])
    counts = {
        "policies": held.sum(axis=1),
        **{name: held[:, care == setting].sum(axis=1) for name, setting in _SETTINGS.items()},
        "new_policies": held.sum(axis=1) * position.just_sold,
        "lapses": (held * (1 - position.persistency(book.experience))).sum(axis=1),
    }
    totals = {name: book.by_group(position.cells, count) for name, count in counts.items()}
    left = book.by_group(movement.end.cells, movement.end.held["policies"].sum(axis=(1, 2)))
    return totals | {"deaths": totals["policies"] - totals["lapses"] - left}


def _cash_flows(book: Book, paid: Amounts, worth: Amounts) -> Ledger:
    expenses = book.business.actual_expenses
    return {
        "premiums": total(paid, "single", "premiums"),
        "home_sales": total(paid, "home", "loan") - total(paid, "shortfall"),
        "claims": paid["claims"],
        "annuities": total(paid, "annuity"),
        "death_benefits": total(paid, "life_cover"),
        "expenses": all_expenses(paid, expenses),
        "net_cash_flow": -net_outgo(paid, expenses),
        "regular_premiums": total(paid, "premiums"),
        "share_sales": total(paid, "home"),
        "shortfall": total(paid, "shortfall"),
        "cash_at_issue": -net_outgo(_at_issue(paid), expenses),
        "receipts_worth": receipts(worth),
        "benefits_worth": benefits(worth),
        "maintenance_worth": worth["maintenance"],
        "net_worth": -net_outgo(worth, expenses),
    }


def _at_issue(amounts: Amounts) -> Amounts:
    return {name: amounts[name] for name in ("single", "sold")}


def _closing_values(book: Book, active: Amounts, claiming: Amounts) -> Ledger:
    priced = book.business.priced_expenses
    both = {name: total(active, name) + each for name, each in claiming.items()}
    return {
        "active_life_reserve": reserve(active, priced),
        "claims_reserve": reserve(claiming, priced),
        "equity_shares": priced.kept * total(both, "home"),
        "equity_loans": priced.kept * total(both, "loan"),
        "guarantee": priced.kept * total(both, "shortfall"),
        "net_liability": net_outgo(both, priced),
    }


def _profits(
    book: Book, worth: Amounts, opening: Floats, after_sales: Floats, closing: Floats, force: Floats
) -> Ledger:
    """Profit = (1 + i) × (opening net liability + value of the year's cash flows) - closing net liability."""
    priced = book.business.priced_expenses
    profit, as_priced = (
        (opening - net_outgo(worth, expenses)) * np.exp(force) - closing
        for expenses in (book.business.actual_expenses, priced)
    )
    return {
        "opening_net_liability": opening,
        "liability_after_sales": after_sales,
        "profit": profit,
        "profit_new_business": opening - after_sales - net_outgo(_at_issue(worth), priced),
        **{f"profit_{source}": 0 * profit for source in ("expected", *SOURCES)},
        "profit_expenses": profit - as_priced,
    }


def _annuitants(book: Book, annuitants: Annuitants, reserved: Valued) -> Ledger:
    best, at_issue = annuitants.best_estimate, annuitants.at_issue
    worth, after_sales = best.worth | at_issue, net_outgo(reserved.values, book.business.priced_expenses)
    closing = {name: book.next_years(each) for name, each in reserved.values.items()}
    ledger = {
        **dict.fromkeys(("policies", "care_home"), best.in_force),
        "new_policies": at_issue["new_policies"],
        "deaths": best.in_force - book.next_years(best.in_force),
        **_cash_flows(book, annuitants.paid() | at_issue, worth),
        **_closing_values(book, {"claims": 0 * after_sales}, closing),
    }
    opening = after_sales * ~book.sold
    ledger |= _profits(book, worth, opening, after_sales, ledger["net_liability"], book.experience.force)
    return ledger | annuitants_sources(book, best, reserved, ledger)
