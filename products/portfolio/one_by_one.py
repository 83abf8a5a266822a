"""Losses that count policy by policy.

Two regular-premium policies in one cell may have reserves of opposite signs. A stress then costs the insurer
on one and not on the other, and the gain must not offset the loss (EIOPA, Q&A 2173).
"""

import numpy as np

from products.portfolio.amounts import Amounts, Ledger, net_outgo
from products.portfolio.book import Book, Position


class OneByOne:
    """For regular-premium policies that are not on claim. It keeps each year's losses for each unit that was
    held at entry, and so can share them among a cell's policies at the end."""

    def __init__(self, book: Book, stresses: list[str]) -> None:
        self._book, self._stresses = book, stresses
        self._cells, self._slot = np.flatnonzero(book.regular), np.cumsum(book.regular) - 1
        self._active = ~book.experience.in_care
        self._legs = [name for name in book.amounts if name not in ("home", "loan")]
        self._totals = np.hstack([book.totals[name].sum(axis=(1, 2)) for name in self._legs])[self._cells]
        self._losses = np.zeros((*self._totals.shape, len(stresses), book.years, self._active.sum()))

    def add(self, stress: str, regular: Position, changes: Amounts) -> None:
        """From the changes in the regular-premium cells' values, `[cell, state, variant]`."""
        expenses = self._book.business.actual_expenses
        losses = [net_outgo({name: changes[name][:, self._active]}, expenses) for name in self._legs]
        place = self._slot[regular.cells], slice(None), self._stresses.index(stress), regular.year
        self._losses[place] = np.concatenate(losses, axis=-1).swapaxes(1, 2)

    def losses(self) -> Ledger:
        book, members = self._book, self._book.members()
        by_group = np.zeros((len(book.groups), *self._losses.shape[2:]))
        for cell, totals, losses in zip(self._cells, self._totals, self._losses, strict=True):
            span = slice(*members.indptr[len(self._active) * np.array([cell, cell + 1])])
            rows, felt = members.indices[span], losses.any(axis=0)
            held = np.hstack([book.amounts[name][rows] for name in self._legs])
            each = np.divide(held, totals, out=np.zeros(held.shape), where=totals != 0) @ losses[:, felt]
            by_group[book.group[cell]][felt] += (members.data[span] * book.weights[rows]) @ np.maximum(
                each, 0, out=each
            )
        return dict(zip(self._stresses, by_group.sum(axis=-1).swapaxes(0, 1), strict=True))
