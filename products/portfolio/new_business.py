"""What each sale is worth, and what it costs that buyers are not the people whom the price assumes."""

from dataclasses import replace

import numpy as np

from calibration.health.model import FEMALE, MALE
from calibration.infrastructure.arrays import Floats
from products.contracts.methods import Method
from products.portfolio.amounts import Ledger, net_outgo
from products.portfolio.book import Book
from products.portfolio.sale_values import sale_values
from products.portfolio.selection import Buyers
from products.portfolio.valuation import Valuation


def value_of_each_sale(book: Book) -> Floats:
    """`[row]`: the part of the value of new business that one policy brings. It leaves out annuitants."""
    rows, entry = book.policies, book.policies["entry"].to_numpy()
    at_issue = {"single": book.single_premium_of_each, "sold": book.amounts["maintenance"][:, 0]}
    values = Valuation(book, book.best_estimate).of_each_policy() | at_issue
    if book.buyers:
        values |= _by_own_risk(book, book.buyers, values)
    return np.asarray(-net_outgo(values, book.business.actual_expenses) * book.discount[entry] * rows["new"])


def _by_own_risk(book: Book, buyers: Buyers, values: dict[str, Floats]) -> dict[str, Floats]:
    """A cell is valued on its buyers' mean rates, which hides how much they differ. This shares each cell's
    total among them by their own class and partner, as those matter to someone who buys in the first year."""
    bought = book.policies["buyers"].to_numpy() > 0
    rows = book.policies[bought]
    sales = sale_values(book.business, buyers, np.ones(1), np.unique(rows["age"].to_numpy(np.int64)))
    units = sales.units(rows, rows["method"].to_numpy() == Method.REGULAR)
    cells, shared_out = rows.groupby(["buyers", "sex", "entry", "age"]).ngroup().to_numpy(), {}
    for leg in units.keys() & values.keys():
        pooled, shared_out[leg] = values[leg][bought], values[leg].copy()
        own = pooled * units[leg]
        wanted, total = (np.bincount(cells, each * book.weights[bought])[cells] for each in (pooled, own))
        shared_out[leg][bought] = np.divide(own * wanted, total, out=pooled, where=total != 0)
    return shared_out


def costs_of_the_buyers(book: Book, best: Valuation) -> Ledger:
    """At issue: the `cost_of_selection`, of their own health and lapses over the population's; and the
    `cost_of_sex_mix`, of their own sexes over the mix in a unisex price."""
    insurer, expenses = book.business.insurer, book.business.actual_expenses
    own, population, men, women = liabilities = np.zeros((4, len(book.groups), book.years))
    for year in np.unique(book.entry[book.new]):
        sold = book.joining(year)
        tables = sold.table, sold.table % 2, np.full_like(sold.table, MALE), np.full_like(sold.table, FEMALE)
        for liability, table in zip(liabilities, tables, strict=True):
            values = net_outgo(best.of(replace(sold, table=table)), expenses).sum(axis=1)
            liability[:, year] = book.by_group(sold.cells, values * sold.just_sold)
    selection = own - population
    if book.annuitants:
        population += net_outgo(book.annuitants.best_estimate.values, expenses) * book.sold
        men += net_outgo(book.annuitants.new_business(MALE), expenses)
        women += net_outgo(book.annuitants.new_business(FEMALE), expenses)
    priced = men + insurer.female_share * (women - men)
    return {"cost_of_selection": selection, "cost_of_sex_mix": (population - priced) * insurer.unisex}
