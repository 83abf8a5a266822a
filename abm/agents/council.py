"""England's councils, as one agent."""

import mesa
import numpy as np

from abm.engine.records import BOOKS
from calibration.population.records import GROUPS


class Council(mesa.Agent):  # type: ignore[misc]
    """Keeps the public books: who is in care, and who paid for it.

    `paid` and `supported` are those of the last year lived, and `total_paid` the cash paid since the start.
    """

    def __init__(self, model: mesa.Model, years: int) -> None:
        super().__init__(model)
        self.books = np.zeros((years, GROUPS), BOOKS)
        self.paid = self.supported = self.total_paid = 0.0

    def close_books(self, year: int) -> None:
        books = self.books[year]
        self.paid = float(books["council_paid"].sum())
        self.supported = float(books["supported_at_home"].sum() + books["supported_in_care_home"].sum())
        self.total_paid += self.paid
