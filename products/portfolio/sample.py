"""A systematic sample of a book's policies, as lives to be lived one by one."""

import numpy as np
import pandas as pd

from calibration.infrastructure.arrays import Floats, Ints, Records
from products.contracts.methods import Method
from products.contracts.settings import FIRST_AGE
from products.immediate.annuities import protection_left
from products.immediate.survival import long_stays, underwriting
from products.portfolio.annuitants import Annuitants
from products.portfolio.book import Book
from products.portfolio.holdings import benefits_at_entry, first_years_rise, loan_rates, wait_for_premium
from products.portfolio.lives import LIFE
from products.portfolio.selection import table_of


class Sampler:
    """The parts of policies in order, such that neighbours are alike. Annuitants come last."""

    def __init__(self, book: Book) -> None:
        self._book, columns = book, ["row", "age", "state", "chance"]
        parts = [book.parts[columns], *([book.annuitants.parts[columns]] if book.annuitants else [])]
        self._parts = pd.concat(parts, ignore_index=True)
        self._policies = book.policies.drop(columns="policy_id")
        row, age, state, chance = (self._parts[name].to_numpy() for name in columns)
        method, entry, sex = (book.policies[name].to_numpy()[row] for name in ("method", "entry", "sex"))
        keys = method, state, entry, age, sex
        size = benefits_at_entry(book.policies, book.experience)["benefit_care_home"][row]
        alike = np.ravel_multi_index(keys, [each.max() + 1 for each in keys])
        self._order = np.argsort(alike + size / (size.max() + 1), kind="stable")
        self._reached = (chance * book.weights[row])[self._order].cumsum()
        self.policies = float(self._reached[-1])

    def lives(self, points: Floats) -> Records:
        """Those at these shares of the way through the book."""
        book, chosen = self._book, self._order[np.searchsorted(self._reached, points * self.policies)]
        parts, business = self._parts.iloc[chosen], book.business
        rows, lives = self._policies.iloc[parts["row"]], np.zeros(len(chosen), LIFE)
        for name in ("cover", "escalation", "home", "loan", "pool_used", "entry", "new"):
            lives[name] = rows[name]
        lives["sex"], lives["age"], lives["state"] = table_of(rows), parts["age"] - FIRST_AGE, parts["state"]
        rise, benefits = (
            first_years_rise(rows, business, book.experience),
            benefits_at_entry(rows, book.experience),
        )
        lives["at_home"], lives["care_home"] = (rise * each for each in benefits.values())
        lives["cover"] *= rise
        lives["regular"] = rows["method"] == Method.REGULAR
        lives["premium"], lives["premium_wait"] = rows["premium"], wait_for_premium(rows, business.contract)
        lives["single"] = rows["premium"] * ((rows["method"] == Method.SINGLE) & rows["new"])
        lives["ceded"], lives["frailty"] = rows["equity_share"] * rows["home"], 1.0
        lives["loan_force"] = np.log1p(loan_rates(rows, business.contract))
        to_wait = np.maximum(business.contract.waiting_months - rows["months_in_care"], 0.0) / 12
        lives["waiting"] = to_wait * (rows["pool_used"] == 0)
        if book.annuitants:
            theirs = chosen >= len(book.parts)
            lives[theirs] = self._annuitants(lives[theirs], book.annuitants, chosen[theirs] - len(book.parts))
        return lives

    def _annuitants(self, lives: Records, annuitants: Annuitants, parts: Ints) -> Records:
        business, rows = self._book.business, annuitants.rows[parts]
        lives["annuitant"], lives["cover"], lives["premium"] = True, 0.0, 0.0
        lives["single"] = annuitants.parts["single"].to_numpy()[parts]
        lives["state"] = np.array(long_stays(business.health, self._book.experience.generators))[
            rows["nursing"].astype(np.int64)
        ]
        lives["frailty"] = underwriting(business.immediate, rows["purchase_age"])
        lives["waiting"] = np.maximum(rows["deferred_years"] - rows["held"], 0.0)
        lives["protected"] = protection_left(rows)
        return lives
