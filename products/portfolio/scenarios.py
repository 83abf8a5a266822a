"""A book's outcomes in random futures: the economy, mortality and disability as a whole, and each life."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import exprel

from calibration.economy.paths import EconomicPath, random_path, random_walk
from calibration.economy.settings import EconomySettings
from calibration.health.model import LAST_AGE
from calibration.health.moves import deaths, onsets
from calibration.infrastructure import streams
from calibration.infrastructure.arrays import Floats, Records
from products.contracts.assumptions import Assumptions
from products.contracts.expenses import Expenses
from products.contracts.settings import FIRST_AGE
from products.discounting import discount_factors
from products.portfolio.amounts import net_outgo
from products.portfolio.book import Book
from products.portfolio.lives import (
    BENEFITS,
    FLOWS,
    HOME_SALES,
    PREMIUMS,
    SHORTFALL,
    ContractTerms,
    Future,
    live,
)
from products.portfolio.returns import accumulated
from products.portfolio.sample import Sampler
from products.portfolio.settings import RiskSettings

_BATCH = 20  # scenarios to a task; fixed, so that the number of workers changes nothing
_FIRST_NUMBER = 2**48  # above any simulated person's, so that no draw is shared with the population


@dataclass(frozen=True, eq=False)
class Batch:
    """All that a worker needs for some scenarios. Each life stands for `scale` policies."""

    numbers: range
    seed: int
    lives: Records
    scale: float
    experience: Assumptions
    economy: EconomySettings
    risk: RiskSettings
    expenses: Expenses
    opening_assets: float


def batches(book: Book, opening_assets: float, seed: int) -> list[Batch]:
    """The scenarios in order. Each batch draws its own systematic sample of a book too large to live in
    full."""
    business, risk = book.business, book.business.settings.risk
    sampler = Sampler(book)
    count = int(np.clip(round(sampler.policies), 1, risk.lives))
    in_order = []
    for first in range(0, risk.scenarios, _BATCH):
        points = (
            np.arange(count) + np.random.default_rng([streams.NUMPY_POLICY_SAMPLE, first, seed]).random()
        ) / count
        in_order.append(
            Batch(
                numbers=range(first, min(first + _BATCH, risk.scenarios)),
                seed=seed,
                lives=sampler.lives(points),
                scale=sampler.policies / count,
                experience=book.experience,
                economy=business.economy,
                risk=risk,
                expenses=business.actual_expenses,
                opening_assets=opening_assets,
            )
        )
    return in_order


def simulate(batch: Batch) -> dict[str, Floats]:
    """Each scenario's outcome: present values `[scenario]` and paths `[scenario, year]`."""
    outcomes = [_outcome(batch, number) for number in batch.numbers]
    return {name: np.array([outcome[name] for outcome in outcomes]) for name in outcomes[0]}


def _outcome(batch: Batch, number: int) -> dict[str, Floats]:
    path = random_path(batch.economy, batch.experience.path, batch.seed, number)
    future = _future(batch, path, number)
    first = _FIRST_NUMBER + number * len(batch.lives)
    paid, worth = (each * batch.scale for each in live(batch.lives, _terms(batch), future, batch.seed, first))
    discount = discount_factors(future.force, np.arange(float(len(future.force))))

    def net(flows: Floats) -> Floats:
        return -net_outgo(dict(zip(FLOWS, np.moveaxis(flows, -1, 0), strict=True)), batch.expenses)

    halves, present = net(worth) @ discount, discount @ worth.sum(axis=0)
    assets = accumulated(batch.opening_assets, net(worth).sum(axis=0), future.force)
    return {
        "loss": -halves.sum(),
        "benefits": present[BENEFITS],
        "receipts": present[PREMIUMS] + present[HOME_SALES],
        "shortfall": present[SHORTFALL],
        "peak_funding_need": np.maximum(-assets.min(), 0.0),
        "gap_between_halves": halves[0] - halves[1],
        "benefits_paid": paid[..., BENEFITS].sum(axis=0),
        "net_cash_flow": net(paid).sum(axis=0),
        "invested_assets": assets[1:],
    }


def _future(batch: Batch, path: EconomicPath, number: int) -> Future:
    expected, risk = batch.experience, batch.risk
    actual = replace(expected, path=path)
    shocks = np.random.default_rng([streams.NUMPY_HEALTH_TREND, number, batch.seed]).standard_normal(
        (expected.years + 1, 2)
    )
    factors = np.tile(1 - np.eye(len(expected.care)), (expected.years, 1, 1))
    for draws, moves, uncertainty, volatility in (
        (shocks[:, 0], deaths, risk.mortality_uncertainty, risk.mortality_volatility),
        (shocks[:, 1], onsets, risk.disability_uncertainty, risk.disability_volatility),
    ):
        level = np.exp(uncertainty * draws[0] - uncertainty**2 / 2)
        factors[:, moves(expected.care)] *= level * random_walk(draws[1:], volatility)[:, None]
    return Future(
        generators=expected.generators,
        factors=factors,
        persistency=np.ascontiguousarray(expected.persistency),
        utilisation=actual.utilisation,
        force=actual.force,
        mean_discount=exprel(-actual.force),
        prices=path.prices,
        benefit_index=actual.index,
        log_houses=np.log(path.houses),
        surprise=actual.index / expected.index,
        house_surprise=path.houses / expected.path.houses,
    )


def _terms(batch: Batch) -> ContractTerms:
    contract, uprating = batch.experience.contract, batch.experience.uprating
    return ContractTerms(
        annuity=contract.life_annuity * uprating,
        life_cover=contract.life_cover * uprating,
        pool=contract.pool * uprating if contract.pool else np.finfo(float).max ** 0.5,
        instalments=contract.premiums_per_year,
        last_premium_age=(contract.last_premium_age or LAST_AGE) - FIRST_AGE,
        home_proceeds=batch.experience.home_proceeds,
        home_volatility=batch.economy.home_volatility,
        care=np.array(batch.experience.care, dtype=np.int64),
    )
