"""Why profit arises: experience takes the place of the pricing basis one assumption at a time."""

from collections.abc import Iterator

import numpy as np

from products.contracts.assumptions import Assumptions
from products.contracts.legs import Leg
from products.portfolio.amounts import Ledger, net_outgo
from products.portfolio.annuitants import Valued
from products.portfolio.book import Book, Position
from products.portfolio.valuation import Valuation

# In this order. Each step's effect is a source of profit, and the last is to the buyers' own tables.
SOURCES = {
    "interest": ("interest",),
    "prices": ("inflation", "house_price_growth"),
    "lapses": ("lapse_rate",),
    "mortality": ("mortality_scale",),
    "disability": ("disability_scale",),
    "utilisation": ("utilisation_scale",),
    "selection": (),
}


class Steps:
    """The pricing basis, and then each basis on the way from it to experience."""

    def __init__(self, book: Book, reserving: Valuation) -> None:
        self._book, self._reserving = book, reserving
        *before, (self._last, _) = self._bases()
        self._steps: list[tuple[str, Assumptions, dict[str, Leg]]] = [
            (source, basis, book.legs_on(basis)) for source, basis in before
        ]

    def sources(self, position: Position, ledger: Ledger) -> Ledger:
        """For one year, given the rest of its `ledger`."""
        book, priced = self._book, self._book.business.priced_expenses
        sources, so_far = {}, ledger["profit_new_business"]
        for source, basis, leg in self._steps:
            movement = position.moved(basis, leg)
            outgo = book.by_group(position.cells, net_outgo(movement.worth, priced))
            closing = net_outgo(self._reserving.of(movement.end), priced).sum(axis=1)
            now = (ledger["opening_net_liability"] - outgo) * np.exp(basis.force[position.year])
            now -= book.by_group(movement.end.cells, closing)
            sources[f"profit_{source}"], so_far = now - so_far, now
        return sources | {f"profit_{self._last}": ledger["profit"] - ledger["profit_expenses"] - so_far}

    def _bases(self) -> Iterator[tuple[str, Assumptions]]:
        book, business = self._book, self._book.business
        basis = business.insurer.pricing
        yield "expected", book.assuming(basis)
        for source, names in SOURCES.items():
            changed = basis.model_copy(update={name: getattr(business.experience, name) for name in names})
            if changed != basis:
                yield source, book.assuming(changed)
            basis = changed
        if book.policies["buyers"].any():
            yield "selection", book.experience


def annuitants_sources(book: Book, best: Valued, reserved: Valued, ledger: Ledger) -> Ledger:
    """An annuity's are measured from the reserving basis, on which a year brings no profit after issue."""
    business, priced = book.business, book.business.priced_expenses
    assumed = np.exp(book.assuming(business.insurer.reserving).force)
    earned = np.exp(book.experience.force)
    closing = book.next_years(net_outgo(reserved.before_prices, priced))
    sources = {
        "profit_expected": ledger["profit_new_business"] * (assumed - 1),
        "profit_prices": closing - ledger["net_liability"],
    }
    if business.insurer.reserving.mortality_scale != business.experience.mortality_scale:
        outgo = net_outgo(reserved.worth, priced)
        as_reserved = outgo * np.sqrt(assumed * earned) + (ledger["liability_after_sales"] - outgo) * assumed
        sources["profit_mortality"] = as_reserved - net_outgo(best.worth, priced) * earned - closing
    explained = sum(sources.values(), ledger["profit_new_business"] + ledger["profit_expenses"])
    return sources | {"profit_interest": ledger["profit"] - explained}
