"""The Mesa agents: the council, the insurer and each retiree."""

from typing import Any, NamedTuple

import mesa
import numpy as np

from abm.choice.offer import is_asked
from abm.choice.supplied import Choice, coded, incomes
from abm.simulation.accounts import CouncilAccounts, InsurerAccounts
from abm.simulation.engine import Engine
from abm.state.codes import CHOICE_OF_METHOD, CHOICES, DEAD, REGULAR, SINGLE
from abm.state.person import Person
from abm.world.world import World
from calibration.health.model import SEXES, Care
from calibration.infrastructure.arrays import Ints
from calibration.population.geography import COUNCIL_NAMES
from calibration.population.records import REGIONS, SEGMENTS


class Council(CouncilAccounts, mesa.Agent):  # type: ignore[misc]
    """England's councils, as one agent. It keeps the public books: who is in care, and who paid for it.

    `paid` and `supported` are those of the last year lived, and `total_paid` the cash paid since the start.
    """

    def __init__(self, model: mesa.Model, years: int) -> None:
        mesa.Agent.__init__(self, model)
        CouncilAccounts.__init__(self, years)


class Insurer(InsurerAccounts, mesa.Agent):  # type: ignore[misc]
    """Quotes, collects premiums and records its liabilities.

    It starts with nothing and pays no dividend, so its net assets are its profits to date.
    `price_factor` multiplies the premium rates, and stays at 1 unless the scenario lets it reprice.
    """

    def __init__(self, model: mesa.Model, world: World) -> None:
        mesa.Agent.__init__(self, model)
        InsurerAccounts.__init__(self, world)


class Quote(NamedTuple):
    """This year's prices of standard cover for one person. `equity_needed` is the value ceded or lent."""

    regular_premium: float
    single_premium: float
    equity_needed: float


def _field(name: str, meaning: str) -> Any:
    return property(lambda self: self.record[name].item(), doc=meaning)


def _label(name: str, labels: tuple[str, ...], meaning: str) -> Any:
    return property(lambda self: labels[self.record[name]], doc=meaning)


class Retiree(mesa.Agent):  # type: ignore[misc]
    """One simulated person, from entry until death. Subclass it and override `choose` for your own rule."""

    model: Engine

    weight = _field("weight", "How many of England's people this one stands for.")
    age = _field("age", "Last birthday at the year's start.")
    savings = _field("savings", "In the year's pounds; negative when fees are owed against the home.")
    home = _field("home", "The value of their share of a home.")
    cover = _field("cover", "A multiple of the standard benefits, or 0.")
    sex = _label("sex", SEXES, '"male" or "female".')
    region = _label("region", REGIONS, "One of England's nine.")
    council = _label("council", COUNCIL_NAMES, "The name of the one with social care duties where they live.")
    segment = _label("segment", SEGMENTS, '"A" to "D", as at entry.')
    care = _label(
        "care", tuple(care.name.lower() for care in Care), '"none", "at_home", "care_home" or "dead".'
    )
    choice = _label("method", tuple(CHOICES[choice] for choice in CHOICE_OF_METHOD), "The policy in force.")

    def __init__(self, model: Engine, row: int) -> None:
        super().__init__(model)
        self._row = row
        self._spouse: Retiree | None = None
        self._household = row
        self._last_lived = 0

    @property
    def record(self) -> Person:
        """The person's whole state, as a view of the model's array."""
        person: Person = self.model.retirees[self._row]
        return person

    @property
    def person_id(self) -> int:
        return int(self.model.entrants["person_id"][self._row])

    @property
    def partner(self) -> "Retiree | None":
        """Their partner, while alive."""
        return self._spouse if self.record["partnered"] else None

    @property
    def income(self) -> float:
        """Pensions a year after tax, or half of a couple's."""
        return float(incomes(self.model.retirees, *self._rows(), self.model.rules)[0])

    def choose(self, quote: Quote) -> Choice | str:
        """Called each year while the person is insurable. By default it follows the model's choice rule."""
        rule = self.model.choice_rule
        if rule is None or not is_asked(self.record, rule.attention, self.model.rules):
            return Choice()
        methods, covers = rule(self.model.offer(*self._rows()))
        return Choice(CHOICES[CHOICE_OF_METHOD[methods[0]]], float(covers[0]))

    def step(self) -> None:
        """Live the year. Partners live it together, when the first of them steps."""
        self.model.live_household(self._household)
        self._last_lived = self.model.year
        if self.record["care"] == DEAD:
            self.remove()

    def _live_with(self, partner: "Retiree") -> None:
        self._spouse, partner._spouse, partner._household = partner, self, self._household

    def _answer(self) -> None:
        params = self.model.rules
        prices = self.model.prices[self.record["sex"], self.age]
        choice = self.choose(Quote(*prices[[REGULAR, SINGLE, params["equity_method"]]].tolist()))
        method, cover = Choice(choice) if isinstance(choice, str) else choice or Choice()
        if method != "none":
            self.model.sell(self._rows()[0], *coded([method], [cover], params))

    def _rows(self) -> tuple[Ints, Ints]:
        return np.array([self._row]), np.array([(self.partner or self)._row])
