"""Care claims under a waiting period or a pool of money, which depend on what a policy has already used.

The axis `used` has a place for each month of waiting, then even steps through the pool. A month is taken as
half its health moves, its benefit in the state then reached, and the other half. A payment that ends between
two steps of the pool is shared between them.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calibration.exponential import exponentials
from calibration.infrastructure.arrays import Bools, Floats, Ints
from calibration.infrastructure.jit import jit, jit_allocating
from products.contracts.assumptions import Assumptions
from products.contracts.contract import Contract

MONTHS = 12
_POOL_STEPS = 100


def places(contract: Contract) -> int:
    """The length of the axis `used`."""
    return contract.waiting_months + 1 + (_POOL_STEPS if contract.pool else 0)


def place_of(contract: Contract, months_in_care: Floats, pool_used: Floats) -> tuple[Ints, Ints, Floats]:
    """The places below and above a policy's position, and the share that goes to the upper one."""
    position = np.minimum(months_in_care, contract.waiting_months)
    if contract.pool:
        position = np.where(pool_used > 0, contract.waiting_months + pool_used * _POOL_STEPS, position)
    below = position.astype(np.int64)
    return below, np.minimum(below + 1, places(contract) - 1), position - below


@dataclass(frozen=True, eq=False)
class LimitedClaims:
    """The claims leg of a contract with limits."""

    basis: Assumptions

    @property
    def shape(self) -> tuple[int, ...]:
        return (*self._half_month.shape[:-1], places(self.basis.contract))

    def back(self, year: int, later: Floats) -> Floats:
        rows, size = later.reshape(-1, *later.shape[2:]) * self._rise[year], later.shape[2]
        half_month, month = (each[year].reshape(-1, size, size) for each in (self._half_month, self._month))
        values = _year_back(rows, half_month, month, *self._claims(year), self.basis.force[year])
        return values.reshape(later.shape)

    def forward(self, year: int, sex: Ints, age: Ints, held: Floats) -> tuple[Floats, Floats, Floats]:
        half_month, month = self._half_month[year, sex, age], self._month[year, sex, age]
        end, paid, worth = _year_forward(held, half_month, month, *self._claims(year), self.basis.force[year])
        return end * self._rise[year], paid, worth

    @cached_property
    def _half_month(self) -> Floats:
        return exponentials(self.basis.generators[..., :-1, :-1] / (2 * MONTHS))[0]

    @cached_property
    def _month(self) -> Floats:
        return self._half_month @ self._half_month

    @cached_property
    def _rise(self) -> Floats:
        return self.basis.index[1:] / self.basis.index[:-1]

    @cached_property
    def _rates(self) -> Floats:
        return self.basis.claim_rates

    def _claims(self, year: int) -> tuple[Bools, Floats, Ints, Floats]:
        """Who claims; and by `[state, used]` a month's payment, the place reached and the share beyond it."""
        contract = self.basis.contract
        place = np.arange(places(contract))
        waiting = place < contract.waiting_months
        payment = np.outer(self._rates[year] / MONTHS, ~waiting)
        reached = place + np.outer(self.basis.in_care, waiting).astype(float)
        if contract.pool:
            step = contract.pool * self.basis.uprating / _POOL_STEPS
            payment = np.minimum(payment, (place[-1] - place) * step)
            reached = np.minimum(reached + payment / step, place[-1])
        below = np.minimum(reached.astype(np.int64), place[-1] - 1)
        return self.basis.in_care, payment, below, reached - below


@jit
def _mix(matrix: Floats, source: Floats, out: Floats) -> None:
    """out = matrix @ source."""
    for row in range(len(matrix)):
        for place in range(source.shape[1]):
            out[row, place] = matrix[row, 0] * source[0, place]
        for inner in range(1, len(matrix)):
            share = matrix[row, inner]
            for place in range(source.shape[1]):
                out[row, place] += share * source[inner, place]


@jit_allocating
def _year_back(
    later: Floats,
    half_month: Floats,
    month: Floats,
    in_care: Bools,
    payment: Floats,
    below: Ints,
    beyond: Floats,
    force: float,
) -> Floats:
    values = np.empty(later.shape)
    discount = np.exp(-force * (np.arange(MONTHS) + 0.5) / MONTHS)
    for row in range(len(later)):
        value, other = later[row] * np.exp(-force), np.empty(later.shape[1:])
        for step in range(MONTHS - 1, -1, -1):
            _mix(half_month[row] if step == MONTHS - 1 else month[row], value, other)
            value, other = other, value
            for state in range(len(in_care)):
                if not in_care[state]:
                    continue
                for place in range(payment.shape[1]):
                    other[state, place] = value[state, place]
                for place in range(payment.shape[1]):
                    low, high = other[state, below[state, place]], other[state, below[state, place] + 1]
                    onward = low + beyond[state, place] * (high - low)
                    value[state, place] = discount[step] * payment[state, place] + onward
        _mix(half_month[row], value, values[row])
    return values


@jit_allocating
def _year_forward(
    held: Floats,
    half_month: Floats,
    month: Floats,
    in_care: Bools,
    payment: Floats,
    below: Ints,
    beyond: Floats,
    force: float,
) -> tuple[Floats, Floats, Floats]:
    end, paid, worth = np.empty(held.shape), np.zeros(len(held)), np.zeros(len(held))
    discount = np.exp(-force * (np.arange(MONTHS) + 0.5) / MONTHS)
    for row in range(len(held)):
        now, other = held[row].copy(), np.empty(held.shape[1:])
        for step in range(MONTHS):
            _mix(half_month[row].T if step == 0 else month[row].T, now, other)
            now, other = other, now
            total = 0.0
            for state in range(len(in_care)):
                if not in_care[state]:
                    continue
                for place in range(payment.shape[1]):
                    other[state, place] = now[state, place]
                    now[state, place] = 0.0
                for place in range(payment.shape[1]):
                    amount = other[state, place]
                    total += amount * payment[state, place]
                    now[state, below[state, place]] += amount * (1 - beyond[state, place])
                    now[state, below[state, place] + 1] += amount * beyond[state, place]
            paid[row] += total
            worth[row] += total * discount[step]
        _mix(half_month[row].T, now, end[row])
    return end, paid, worth
