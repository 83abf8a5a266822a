"""A contract as a set of legs: streams of payments, each in proportion to one amount that a policy holds.

    claims, annuity, life_cover   the multiple of standard cover, times the benefit index
    premiums                      the regular premium a year
    home                          the present price of the share of a home ceded
    loan                          the loan's balance
    maintenance                   the number of policies, times the index of prices

A leg steps values back a year and holdings forward a year. Both are taken after the year's lapses.
Where policies have terms of their own, a leg has a place on its last axis for each variant of them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from calibration.exponential import exponentials
from calibration.health.model import Care
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.jit import jit_allocating
from products.contracts.assumptions import Assumptions
from products.contracts.contract import Contract
from products.contracts.limits import LimitedClaims

BENEFITS = ("claims", "annuity", "life_cover")


class Leg(Protocol):
    """The axis `used` has, for each variant in turn, how much of a waiting period and pool has gone."""

    @property
    def shape(self) -> tuple[int, ...]:
        """`[year, sex, age, state, used]`."""

    def back(self, year: int, later: Floats) -> Floats:
        """Values `[sex, age, state, used]` at the year's start, from those of the same lives at its end."""

    def forward(self, year: int, sex: Ints, age: Ints, held: Floats) -> tuple[Floats, Floats, Floats]:
        """From holdings `[row, state, used]`: those at the year's end, the sum paid and its value."""


class YearTransitions(NamedTuple):
    onward: Floats  # [year, sex, age, from, to]
    payments: Floats  # [year, sex, age, state], and in a leg [..., variant]


class Variants(NamedTuple):
    """The terms that a book's policies have among them."""

    claims: Sequence[Contract]
    loan_rates: Sequence[float]
    premiums_in_arrears: bool = False  # a second variant, in which each falls due one period later


@dataclass(frozen=True, eq=False)
class _Stream:
    """A leg whose payments depend only on the state. `years_of(discounted)` gives its years."""

    years_of: Callable[[bool], YearTransitions]
    rise: Floats  # [year, variant], of the amount held

    @cached_property
    def _present(self) -> YearTransitions:
        return self.years_of(True)

    @cached_property
    def _cash(self) -> YearTransitions:
        return self.years_of(False)

    @property
    def shape(self) -> tuple[int, ...]:
        return self._present.payments.shape

    def back(self, year: int, later: Floats) -> Floats:
        values: Floats = self._present.payments[year] + self._present.onward[year] @ later * self.rise[year]
        return values

    def forward(self, year: int, sex: Ints, age: Ints, held: Floats) -> tuple[Floats, Floats, Floats]:
        return _forward(
            held, sex, age, *(each[year] for each in (*self._cash, self._present.payments, self.rise))
        )


@jit_allocating
def _forward(
    held: Floats, sex: Ints, age: Ints, onward: Floats, cash: Floats, present: Floats, rise: Floats
) -> tuple[Floats, Floats, Floats]:
    end, paid, worth = np.zeros(held.shape), np.zeros(len(held)), np.zeros(len(held))
    for row in range(len(held)):
        life, years_old, money, value = sex[row], age[row], 0.0, 0.0
        for state in range(held.shape[1]):
            for variant in range(held.shape[2]):
                money += held[row, state, variant] * cash[life, years_old, state, variant]
                value += held[row, state, variant] * present[life, years_old, state, variant]
            for to in range(held.shape[1]):
                chance = onward[life, years_old, state, to]
                if chance != 0:
                    for variant in range(held.shape[2]):
                        end[row, to, variant] += held[row, state, variant] * rise[variant] * chance
        paid[row], worth[row] = money, value
    return end, paid, worth


@dataclass(frozen=True, eq=False)
class _SideBySide:
    """Legs of one shape as the variants of a single leg."""

    variants: Sequence[Leg]

    @property
    def shape(self) -> tuple[int, ...]:
        *rest, places = self.variants[0].shape
        return (*rest, places * len(self.variants))

    def back(self, year: int, later: Floats) -> Floats:
        return np.concatenate([leg.back(year, part) for leg, part in self._each(later)], axis=-1)

    def forward(self, year: int, sex: Ints, age: Ints, held: Floats) -> tuple[Floats, Floats, Floats]:
        moved = [leg.forward(year, sex, age, part) for leg, part in self._each(held)]
        ends, paid, worth = zip(*moved, strict=True)
        return np.concatenate(ends, axis=-1), np.sum(paid, axis=0), np.sum(worth, axis=0)

    def _each(self, amounts: Floats) -> list[tuple[Leg, Floats]]:
        parts = map(np.ascontiguousarray, np.split(amounts, len(self.variants), axis=-1))
        return list(zip(self.variants, parts, strict=True))


def legs(basis: Assumptions, variants: Variants | None = None) -> dict[str, Leg]:
    """The contract's legs by name. An annuity or life cover that it lacks is left out."""
    contract, states = basis.contract, len(basis.in_care)
    variants = variants or Variants([contract], [contract.loan_rate])
    by_name = {
        "claims": _claims(basis, [replace(basis, contract=each) for each in variants.claims]),
        "premiums": _premiums(basis, variants.premiums_in_arrears),
        "home": _equity(basis, basis.house_force[:, None], basis.home_proceeds),
        "loan": _equity(basis, np.tile(np.log1p(variants.loan_rates), (basis.years, 1)), 1.0),
        "maintenance": _continuous(basis, np.ones((states, 1)), basis.path.prices[:, None]),
    }
    if contract.life_annuity:
        rates = np.full((states, 1), contract.life_annuity * basis.uprating)
        by_name["annuity"] = _continuous(basis, rates, basis.index[:, None])
    if contract.life_cover:
        rates = basis.generators[..., :-1, -1:] * contract.life_cover * basis.uprating
        by_name["life_cover"] = _continuous(basis, rates, basis.index[:, None])
    return by_name


def backward(leg: Leg, persistency: Floats | None = None) -> Floats:
    """V(t, x) = payments(t, x) + v(t) P(t, x) persistency(x + 1) V(t + 1, x + 1), ending with zeros."""
    years, *rest = leg.shape
    values = np.zeros((years + 1, *rest))
    for year in reversed(range(years)):
        values[year] = leg.back(year, a_year_older(values, year, persistency))
    return values


def a_year_older(values: Floats, year: int, persistency: Floats | None = None) -> Floats:
    """Next year's values `[sex, age, state, any]`, before its lapses, set against this year's ages."""
    later = np.zeros(values.shape[1:])
    later[:, :-1] = values[year + 1, :, 1:]
    if persistency is not None:
        later[:, :-1] *= persistency[year + 1, :, 1:, :, None]
    return later


def settlement(basis: Assumptions, net_force: Floats) -> YearTransitions:
    """Years of 1 paid on first entry to a care home or death, discounted at `net_force`."""
    outside = np.flatnonzero(np.array(basis.care) < Care.CARE_HOME)
    among = basis.generators[..., outside[:, None], outside]
    end, time = exponentials(among, net_force)
    onward = np.zeros(basis.generators[..., :-1, :-1].shape)
    onward[..., outside[:, None], outside] = end
    payments = np.zeros(onward.shape[:-1])
    payments[..., outside] = _times(time, -among.sum(axis=-1))
    return YearTransitions(onward, payments)


def _equity(basis: Assumptions, growth: Floats, collected: float) -> Leg:
    """Amounts that grow at the forces `growth[year, variant]` until they are settled."""

    def years_of(discounted: bool) -> YearTransitions:
        net = (basis.force[:, None] * discounted - growth)[:, None, None]
        first = settlement(basis, net[..., 0])
        others = (settlement(basis, net[..., variant]).payments for variant in range(1, growth.shape[1]))
        return YearTransitions(first.onward, collected * np.stack([first.payments, *others], axis=-1))

    return _Stream(years_of, np.exp(growth - growth[:, :1]))


def _claims(basis: Assumptions, variants: list[Assumptions]) -> Leg:
    if basis.contract.waiting_months or basis.contract.pool:
        return _SideBySide([LimitedClaims(each) for each in variants])
    rates = np.stack([each.claim_rates for each in variants], axis=-1)
    return _continuous(basis, rates[:, None, None], np.column_stack([each.index for each in variants]))


def _continuous(basis: Assumptions, rates: Floats, index: Floats) -> Leg:
    """Paid continuously at `rates[..., state, variant]` a year, which step up with `index[year, variant]`."""

    def years_of(discounted: bool) -> YearTransitions:
        onward, time = basis.discounted_year if discounted else basis.plain_year
        return YearTransitions(onward, time @ rates)

    return _Stream(years_of, index[1:] / index[:-1])


def _premiums(basis: Assumptions, in_arrears: bool) -> Leg:
    """Paid in equal instalments, by those not in care on the day."""
    count = basis.contract.premiums_per_year

    def years_of(discounted: bool) -> YearTransitions:
        step = onward = (basis.discounted_year if discounted else basis.plain_year)[0]
        if count > 1:
            force = basis.force[:, None, None] * discounted
            step = exponentials(basis.generators[..., :-1, :-1] / count, force / count)[0]
        instalment = np.broadcast_to(basis.paying / count, step.shape[:-1])
        payments = [np.array(instalment)]
        for _ in range(count - 1):
            payments[0] = instalment + _times(step, payments[0])
        if in_arrears:
            next_years = np.append(basis.paying[1:], basis.paying[-1:], axis=0) / count
            payments.append(payments[0] - instalment + _times(onward, next_years))
        return YearTransitions(onward, np.stack(payments, axis=-1))

    return _Stream(years_of, np.ones((basis.years, 1 + in_arrears)))


def _times(matrices: Floats, vectors: Floats) -> Floats:
    product: Floats = np.einsum("...ij,...j->...i", matrices, vectors)
    return product
