"""One homeowner's problem, with every parameter settled."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from calibration.health.kolmogorov import lifetime_transitions
from calibration.health.model import FEMALE, Care, HealthModel
from calibration.infrastructure.arrays import Bools, Floats
from products.discounting import present_values
from products.planning.life_cycle.health import four_state_model
from products.planning.life_cycle.preferences import Preferences
from products.planning.life_cycle.settings import LifeCycleSettings

INDEX_VOLATILITY = 0.035  # of house prices; the paper prints it as a variance


@dataclass(frozen=True)
class Circumstances:
    """What a preset supplies, in real terms. Each field is the `[optimise]` key of the same name."""

    pension: float
    last_age: int
    least_estate: float
    floor: float
    floor_care_home: float
    cost_healthy: float
    cost_at_home: float
    cost_care_home: float
    cost_growth: float
    interest: float
    pricing_interest: float
    house_growth: float
    house_volatility: float
    annuity_loading: float
    cover_loading: float

    def overridden(self, settings: LifeCycleSettings) -> Self:
        """A copy with the keys that the user set."""
        given = {field.name: getattr(settings, field.name) for field in fields(self)}
        return replace(self, **{name: value for name, value in given.items() if value is not None})


class Purchase(NamedTuple):
    """The share of liquid wealth spent on the annuity, α, and the share of care costs covered, λ."""

    annuity_share: float
    cover: float


@dataclass(frozen=True, eq=False)
class Problem:
    """`transitions[year, from, to]` run from the starting age to the last; all start in the first state.

    `buyers` are the shares and transitions of the lives that prices assume, if those are not the owner's own.
    """

    settings: LifeCycleSettings
    circumstances: Circumstances
    health: HealthModel
    transitions: Floats
    buyers: tuple[tuple[float, Floats], ...] = ()

    @property
    def preferences(self) -> Preferences:
        keys = self.settings
        return Preferences(keys.risk_aversion, keys.elasticity, keys.discount_factor, keys.bequest)

    @cached_property
    def in_care_home(self) -> Bools:
        """Which living states are in a care home, on entry to which the house is sold."""
        return np.array([care == Care.CARE_HOME for care in self.health.care[:-1]])

    @cached_property
    def floors(self) -> Floats:
        """The least consumption in each living state."""
        return np.where(self.in_care_home, self.circumstances.floor_care_home, self.circumstances.floor)

    @cached_property
    def costs(self) -> Floats:
        """Health costs `[year, state]`."""
        given = self.circumstances
        by_care = np.array([given.cost_healthy, given.cost_at_home, given.cost_care_home, 0.0])
        return np.outer(
            (1 + given.cost_growth) ** np.arange(len(self.transitions)), by_care[list(self.health.care)]
        )

    @cached_property
    def insurable_costs(self) -> Floats:
        """The costs `[year, state]` that full cover pays."""
        covered = (Care.CARE_HOME, Care.AT_HOME) if self.settings.cover_at_home else (Care.CARE_HOME,)
        return self.costs * np.isin(self.health.care, covered)

    @cached_property
    def annuity_price(self) -> float:
        """The price of 1 a year in advance, for life."""
        alive = np.array([float(care != Care.DEAD) for care in self.health.care])
        return self._fair_price(alive) * (1 + self.circumstances.annuity_loading)

    @cached_property
    def cover_price(self) -> float:
        """The single premium for full cover, P."""
        return self._fair_price(self.insurable_costs) * (1 + self.circumstances.cover_loading)

    def annuity_income(self, purchase: Purchase) -> float:
        return purchase.annuity_share * self.settings.liquid / self.annuity_price

    def net_income(self, purchase: Purchase) -> Floats:
        """Pension, annuity and claims, less health costs, `[year, state]`."""
        income = self.circumstances.pension + self.annuity_income(purchase)
        return income + purchase.cover * self.insurable_costs - self.costs

    def liquid_after(self, purchase: Purchase) -> float:
        """(1 - α) B - λ P."""
        return (1 - purchase.annuity_share) * self.settings.liquid - purchase.cover * self.cover_price

    def _fair_price(self, payments: Floats) -> float:
        discount = 1 / (1 + self.circumstances.pricing_interest)
        buyers = self.buyers or ((1.0, self.transitions),)
        return float(sum(share * present_values(moves, payments, discount)[0, 0] for share, moves in buyers))


def paper_problem(settings: LifeCycleSettings) -> Problem:
    """The problem on the paper's basis, in real US dollars. A year takes the intensities at its start."""
    interest = 0.025 if settings.interest is None else settings.interest
    circumstances = Circumstances(
        pension=0.0,
        last_age=100,
        least_estate=5_640.0,
        floor=4_630.0,
        floor_care_home=5_640.0,
        cost_healthy=1_000.0,
        cost_at_home=10_000.0,
        cost_care_home=50_000.0,
        cost_growth=0.019,
        interest=interest,
        pricing_interest=interest,
        house_growth=0.0034,
        house_volatility=INDEX_VOLATILITY,
        annuity_loading=0.0,
        cover_loading=0.0,
    ).overridden(settings)
    health = four_state_model()
    generators = health.intensities(FEMALE, np.arange(settings.age, circumstances.last_age + 1), 0)
    return Problem(settings, circumstances, health, lifetime_transitions(generators))
