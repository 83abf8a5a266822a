"""A contract as a set of legs: streams of payments, each in proportion to one amount that a policy holds.

    claims, annuity, life_cover   the multiple of standard cover, times the benefit index
    premiums                      the regular premium a year
    home                          the present price of the share of a home ceded
    loan                          the loan's balance

A leg steps values back a year and holdings forward a year. Both are taken after the year's lapses.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from calibration.arrays import Floats, Ints
from calibration.health.model import Care
from products.contracts.assumptions import Assumptions
from products.contracts.exponential import exponentials
from products.contracts.limits import LimitedClaims

BENEFITS = ("claims", "annuity", "life_cover")


class Leg(Protocol):
    """`used` is how much of a waiting period and pool has gone. Without those it has one place."""

    @property
    def shape(self) -> tuple[int, ...]:
        """`[year, sex, age, state, used]`."""

    def back(self, year: int, later: Floats) -> Floats:
        """Values `[sex, age, state, used]` at the year's start, from those of the same lives at its end."""

    def forward(self, year: int, sex: Ints, age: Ints, held: Floats) -> tuple[Floats, Floats, Floats]:
        """From holdings `[row, state, used]`: those at the year's end, the sum paid and its value."""

    def paid_in(self, year: int) -> Floats:
        """The year's payments `[sex, age, state]`, undiscounted, for a policy with nothing used."""


class Year(NamedTuple):
    onward: Floats  # [year, sex, age, from, to]
    payments: Floats  # [year, sex, age, state]


@dataclass(frozen=True, eq=False)
class _Stream:
    """A leg whose payments depend only on the state. `discounted_at(force)` gives its years."""

    force: Floats
    discounted_at: Callable[[Floats], Year]

    @cached_property
    def _present(self) -> Year:
        return self.discounted_at(self.force[:, None, None])

    @cached_property
    def _cash(self) -> Year:
        return self.discounted_at(np.zeros(1))

    @property
    def shape(self) -> tuple[int, ...]:
        return (*self._present.payments.shape, 1)

    def back(self, year: int, later: Floats) -> Floats:
        values: Floats = self._present.payments[year, ..., None] + self._present.onward[year] @ later
        return values

    def forward(self, year: int, sex: Ints, age: Ints, held: Floats) -> tuple[Floats, Floats, Floats]:
        amounts = held[..., 0]
        return (
            np.einsum("ri,rij->rj", amounts, self._cash.onward[year, sex, age])[..., None],
            np.einsum("ri,ri->r", amounts, self._cash.payments[year, sex, age]),
            np.einsum("ri,ri->r", amounts, self._present.payments[year, sex, age]),
        )

    def paid_in(self, year: int) -> Floats:
        return np.array(self._cash.payments[year])


def legs(basis: Assumptions) -> dict[str, Leg]:
    """The contract's legs by name. An annuity or life cover that it lacks is left out."""
    contract = basis.contract
    found = {
        "claims": _benefit(basis, basis.claim_rates[:, None, None]),
        "premiums": _premiums(basis),
        "home": _equity(basis, basis.house_force),
        "loan": _equity(basis, np.full(basis.years, np.log1p(contract.loan_rate))),
    }
    if contract.waiting_months or contract.pool:
        found["claims"] = LimitedClaims(basis)
    if contract.life_annuity:
        rates = np.full(len(basis.in_care), contract.life_annuity * basis.uprating)
        found["annuity"] = _benefit(basis, rates)
    if contract.life_cover:
        dying = basis.generators[..., :-1, -1]
        found["life_cover"] = _benefit(basis, dying * contract.life_cover * basis.uprating)
    return found


def backward(leg: Leg, staying: Floats | None = None) -> Floats:
    """V(t, x) = payments(t, x) + v(t) P(t, x) staying(x + 1) V(t + 1, x + 1), with a last year of zeros."""
    years, *rest = leg.shape
    values = np.zeros((years + 1, *rest))
    for year in reversed(range(years)):
        values[year] = leg.back(year, a_year_older(values[year + 1], staying))
    return values


def a_year_older(values: Floats, staying: Floats | None = None) -> Floats:
    """Next year's values `[sex, age, state, any]`, before its lapses, set against this year's ages."""
    later = np.zeros(values.shape)
    later[:, :-1] = values[:, 1:] if staying is None else values[:, 1:] * staying[1:, :, None]
    return later


def settlement(basis: Assumptions, net_force: Floats) -> Year:
    """Years of 1 paid on first entry to a care home or death, discounted at `net_force`."""
    outside = np.flatnonzero(np.array(basis.care) < Care.CARE_HOME)
    among = basis.generators[..., outside[:, None], outside]
    end, time = exponentials(among, net_force)
    onward = np.zeros(basis.generators[..., :-1, :-1].shape)
    onward[..., outside[:, None], outside] = end
    payments = np.zeros(onward.shape[:-1])
    payments[..., outside] = _times(time, -among.sum(axis=-1))
    return Year(onward, payments)


def _equity(basis: Assumptions, growth: Floats) -> Leg:
    """An amount that grows at the force `growth` until it is settled."""
    return _Stream(basis.force, lambda force: settlement(basis, force - growth[:, None, None]))


def _benefit(basis: Assumptions, rates: Floats) -> Leg:
    """Paid continuously at `rates` a year in each state."""
    rise = (basis.index[1:] / basis.index[:-1])[:, None, None, None, None]

    def discounted_at(force: Floats) -> Year:
        onward, time = exponentials(basis.generators[..., :-1, :-1], force)
        return Year(onward * rise, _times(time, rates))

    return _Stream(basis.force, discounted_at)


def _premiums(basis: Assumptions) -> Leg:
    """Paid in equal instalments in advance, by those not in care on the day."""
    count = basis.contract.premiums_per_year

    def discounted_at(force: Floats) -> Year:
        step = exponentials(basis.generators[..., :-1, :-1] / count, force / count)[0]
        instalment = np.broadcast_to(basis.paying / count, step.shape[:-1])
        payments = np.array(instalment)
        for _ in range(count - 1):
            payments = instalment + _times(step, payments)
        return Year(np.linalg.matrix_power(step, count), payments)

    return _Stream(basis.force, discounted_at)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    product: Floats = np.einsum("...ij,...j->...i", matrices, vectors)
    return product
