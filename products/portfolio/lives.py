"""Policies lived one by one, in continuous time. It shares no arithmetic with the recursion, so checks it."""

import math
from typing import NamedTuple

import numpy as np

from calibration.health.model import Care
from calibration.infrastructure import streams
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.draws import normal, person_key, uniform
from calibration.infrastructure.jit import jit_allocating, jit_inline
from calibration.infrastructure.records import Record, Rows, dtype_of


class Life(Record):
    cover: float  # of a life annuity, life cover and a pool
    at_home: float  # a year's benefit at entry
    care_home: float
    escalation: float  # NaN if benefits follow the contract's index
    premium: float
    premium_wait: float  # as a share of the time between two
    single: float
    ceded: float
    loan: float
    loan_force: float
    home: float
    waiting: float  # years of care before benefits start
    pool_used: float
    protected: float  # repaid at death, less the benefits paid from now
    frailty: float  # multiplies every intensity
    sex: int  # a place on that axis
    age: int  # a place on the age axis
    state: int
    entry: int
    new: bool
    regular: bool
    annuitant: bool


LIFE = dtype_of(Life)
FLOWS = ("premiums", "home", "claims", "uncovered", "maintenance", "sold")  # named as the legs that they join
PREMIUMS, HOME_SALES, BENEFITS, SHORTFALL, MAINTENANCE, SOLD = range(len(FLOWS))
_FLOWS = len(FLOWS)

_NO_CARE, _CARE_HOME = int(Care.NONE), int(Care.CARE_HOME)


class ContractTerms(NamedTuple):
    """The contract. Amounts are for standard cover in the first year."""

    annuity: float
    life_cover: float
    pool: float
    instalments: int
    last_premium_age: int  # a place on the age axis
    home_proceeds: float
    home_volatility: float
    care: Ints


class Future(NamedTuple):
    """One scenario, by year."""

    generators: Floats  # [year, sex, age, from, to]
    factors: Floats  # [year, from, to]: multiplies them, and is 0 on the diagonal
    persistency: Floats  # [year, sex, age, state]
    utilisation: Floats  # [year, state]
    force: Floats
    mean_discount: Floats  # over the year; it saves an exponential in most years of most lives
    prices: Floats
    benefit_index: Floats
    log_houses: Floats
    surprise: Floats  # the benefit index over that expected; it scales the price of later sales
    house_surprise: Floats


@jit_allocating
def live(
    lives: Rows[Life], terms: ContractTerms, future: Future, seed: int, first_number: int
) -> tuple[Floats, Floats]:
    """Cash flows `[half, year, kind]`, and their values at each year's start. Alternate lives form the
    halves."""
    paid = np.zeros((2, len(future.force), _FLOWS))
    worth = np.zeros(paid.shape)
    for row in range(len(lives)):
        _life(lives[row], terms, future, person_key(seed, first_number + row), paid[row % 2], worth[row % 2])
    return paid, worth


@jit_inline
def _life(life: Life, terms: ContractTerms, future: Future, key: int, paid: Floats, worth: Floats) -> None:
    dead, last_age = len(terms.care) - 1, future.generators.shape[2] - 1
    state, settled = life.state, life.ceded + life.loan == 0
    waiting, protected = life.waiting, life.protected * future.surprise[life.entry]
    pool = math.inf if life.annuitant else terms.pool * life.cover * (1 - life.pool_used)
    premium = life.premium * future.surprise[life.entry]
    _pay(paid, worth, life.entry, PREMIUMS, life.single * future.surprise[life.entry], 1.0)
    _pay(paid, worth, life.entry, SOLD, life.new * future.prices[life.entry], 1.0)
    moves, hazard = 0, -math.log(uniform(key, 0, streams.POLICY_MOVE_TIME))

    for year in range(life.entry, life.entry + last_age - life.age + 1):
        age, force = life.age + year - life.entry, future.force[year]
        premiums_due = life.regular and age <= terms.last_premium_age
        may_lapse = premiums_due and terms.care[state] == _NO_CARE and not (life.new and year == life.entry)
        if (
            may_lapse
            and uniform(key, year, streams.POLICY_LAPSE) < 1 - future.persistency[year, life.sex, age, state]
        ):
            return
        cover, time = life.cover * future.benefit_index[year], 0.0
        index = future.benefit_index[year] / future.benefit_index[life.entry]
        if not math.isnan(life.escalation):
            index = (1 + life.escalation) ** (year - life.entry)
        index *= future.surprise[life.entry]
        while True:
            total = 0.0
            for to in range(dead + 1):
                total += _intensity(future, year, life, age, state, to)
            moving = hazard < total * (1 - time)
            until = time + hazard / total if moving else 1.0

            if until - time == 1:
                _pay(paid, worth, year, MAINTENANCE, future.prices[year], future.mean_discount[year])
            else:
                _pay_over(
                    paid, worth, year, MAINTENANCE, future.prices[year], start=time, end=until, force=force
                )
            if terms.annuity:
                _pay_over(
                    paid, worth, year, BENEFITS, cover * terms.annuity, start=time, end=until, force=force
                )
            if terms.care[state] != _NO_CARE:
                waited = min(waiting, until - time)
                waiting -= waited
                rate = index * (life.care_home if terms.care[state] == _CARE_HOME else life.at_home)
                rate *= 1.0 if life.annuitant else future.utilisation[year, state]
                if rate > 0:
                    drawn = rate / future.benefit_index[year]
                    start = time + waited
                    end = min(until, start + pool / drawn)
                    pool, protected = max(pool - (end - start) * drawn, 0.0), protected - (end - start) * rate
                    _pay_over(paid, worth, year, BENEFITS, rate, start=start, end=end, force=force)
            elif premiums_due:
                count, wait = terms.instalments, life.premium_wait
                for due in range(math.ceil(time * count - wait), math.ceil(until * count - wait)):
                    # A late last instalment may fall after the birthday that ends premiums.
                    owed = 1 - wait * (age == terms.last_premium_age and due == count - 1)
                    _pay(
                        paid,
                        worth,
                        year,
                        PREMIUMS,
                        owed * premium / count,
                        math.exp(-force * (due + wait) / count),
                    )
            if not moving:
                hazard -= total * (1 - time)
                break

            point, target = total * uniform(key, moves, streams.POLICY_NEXT_STATE), 0
            while target < dead:
                point -= _intensity(future, year, life, age, state, target)
                if point < 0:
                    break
                target += 1
            state, time, moves = target, until, moves + 1
            hazard = -math.log(uniform(key, moves, streams.POLICY_MOVE_TIME))
            if not settled and terms.care[state] >= _CARE_HOME:
                settled = True
                _settle(life, terms, future, key, year, time=time, paid=paid, worth=worth)
            if state == dead:
                _pay(
                    paid,
                    worth,
                    year,
                    BENEFITS,
                    cover * terms.life_cover + max(protected, 0.0),
                    math.exp(-force * time),
                )
                return


@jit_inline
def _intensity(future: Future, year: int, life: Life, age: int, state: int, to: int) -> float:
    rate: float = future.generators[year, life.sex, age, state, to]
    if age == future.generators.shape[2] - 1:  # death at the last age stays certain
        return max(rate, 0.0)
    factor: float = future.factors[year, state, to]
    return rate * factor * life.frailty


@jit_inline
def _settle(
    life: Life,
    terms: ContractTerms,
    future: Future,
    key: int,
    year: int,
    time: float,
    paid: Floats,
    worth: Floats,
) -> None:
    """Sell the home, whose own price has strayed from the index since the policy entered."""
    elapsed, houses = year - life.entry + time, future.log_houses
    spread = terms.home_volatility * math.sqrt(elapsed)
    index = (1 - time) * houses[year] + time * houses[year + 1] - houses[life.entry]
    growth = terms.home_proceeds * math.exp(
        index + spread * normal(key, 0, streams.POLICY_HOME_PRICE) - spread**2 / 2
    )
    debt = life.loan * future.surprise[life.entry] * math.exp(life.loan_force * elapsed)
    shortfall = max(debt - life.home * future.house_surprise[life.entry] * growth, 0.0)
    share = life.ceded * future.surprise[life.entry] * growth
    discount = math.exp(-future.force[year] * time)
    _pay(paid, worth, year, HOME_SALES, share + debt - shortfall, discount)
    _pay(paid, worth, year, SHORTFALL, shortfall, discount)


@jit_inline
def _pay(paid: Floats, worth: Floats, year: int, kind: int, amount: float, discount: float) -> None:
    paid[year, kind] += amount
    worth[year, kind] += amount * discount


@jit_inline
def _pay_over(
    paid: Floats, worth: Floats, year: int, kind: int, rate: float, start: float, end: float, force: float
) -> None:
    """`rate` a year, from `start` to `end` within the year."""
    fall = force * (end - start)
    mean_discount = math.exp(-force * start) * (-math.expm1(-fall) / fall if fall else 1.0)
    _pay(paid, worth, year, kind, rate * (end - start), mean_discount)
