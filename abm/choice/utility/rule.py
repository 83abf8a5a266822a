"""Choosing the option that is worth most to someone who then re-plans their saving."""

from collections.abc import Callable
from threading import RLock

import numpy as np

from abm.choice.offer import Attention, Offer
from abm.choice.utility.consumers import BY_EQUITY, OUTCOMES, WAYS, OfferTerms, consumers
from abm.choice.utility.lookup import (
    PlanGrid,
    TableView,
    add_levels,
    add_savings_to_state,
    alike_together,
    weigh_outcomes,
)
from abm.choice.utility.outlook import Outlook
from abm.choice.utility.tables import ChoiceTable
from abm.scenario.keys.choice import ChoiceSettings
from abm.state.codes import REGULAR, SINGLE, UNINSURED
from abm.state.parameters import YearParameters
from abm.world.world import World
from calibration.health.model import RETIREMENT_AGE
from calibration.infrastructure.arrays import Bools, Floats, Ints, Records
from calibration.infrastructure.jit import jit_allocating
from calibration.infrastructure.records import copied

_LEAST_GAIN = 1e-6  # rounding in single precision must not pass for a gain
# The years of the run in which the cohorts that have tables are 65. Everyone is read between two of them.
_COHORTS = np.array([-45, -30, -15, *range(0, 300, 30)])
_SECANT_STEPS = 4


class UtilityRule:
    """`choice`, if given, takes the place of the scenario's own preferences and beliefs. With `payments`, the
    rule can also say what standard cover saves the state."""

    def __init__(
        self, world: World, choice: ChoiceSettings | None = None, threads: int = 1, payments: bool = False
    ) -> None:
        self.choice = choice = choice or world.scenario.choice
        self.attention = Attention(
            choice.considers_at_retirement, choice.considers_later, choice.considers_after_widowhood
        )
        self.covers = np.array(choice.covers + (1.0,) * (payments and 1 not in choice.covers))
        self._world, self._threads, self._payments = world, threads, payments
        self._choice_of_covers = choice.model_copy(update={"covers": tuple(self.covers)})
        self._reform_years = [first for first, _ in world.scenario.policy.timeline(world.scenario.start_year)]
        self._outlooks: dict[int, Outlook] = {}
        self._tables: dict[tuple[Outlook, int], ChoiceTable] = {}
        self._lock = RLock()

    def __deepcopy__(self, _: object) -> "UtilityRule":
        """Its tables depend on the world alone, so copies of a model share it."""
        return self

    def __call__(self, offer: Offer) -> tuple[Ints, Floats]:
        people = self.consumers(offer)
        options = self.defaults(people) * people["enrolled"]
        if len(weighs := np.flatnonzero((people["affordable"] != 0) & people["weighs_cover"])):
            chosen = self.best(people.take(weighs), offer.params)
            options[weighs] = np.where(chosen > 0, chosen, options[weighs])
        methods = np.repeat([REGULAR, SINGLE, offer.params["equity_method"]], len(self.covers))
        covers = np.tile(self.covers, len(WAYS))
        return np.append(UNINSURED, methods)[options], np.append(0.0, covers)[options]

    def consumers(self, offer: Offer) -> Records:
        params = offer.params.copy()
        for name in ("largest_regular_premium", "largest_single_premium"):
            params[name] = getattr(self.choice, name)
        people = consumers(offer._replace(params=params), self._choice_of_covers, self.attention)
        on_sale = np.tile(np.arange(len(self.covers)) < len(self.choice.covers), len(WAYS))
        people["affordable"] = people["affordable"] & as_bits(on_sale)
        return people

    def defaults(self, people: Records) -> Ints:
        """The option in which each could be enrolled: the least cover by regular premiums, if affordable."""
        least = int(np.argmin(self.choice.covers))
        return np.asarray((people["affordable"] >> least & 1) * (least + 1))

    def acceptable(self, people: Records) -> Records:
        """The same people, with equity release left open only to those who would use their home."""
        people = copied(people)
        people["affordable"] &= np.where(people["uses_home"], -1, (1 << BY_EQUITY * len(self.covers)) - 1)
        return people

    def best(self, people: Records, params: YearParameters, trusting: bool = False) -> Ints:
        """Each person's option. Doubt about claims takes time to value, and only lowers an option's worth,
        so it is weighed only for the options that would do good without it."""
        people = self.acceptable(people)
        options, able = np.zeros(len(people), np.int64), np.flatnonzero(people["affordable"])
        values = self.values(people.take(able), params, trusting=True)
        options[able] = best_options(values)
        if not trusting and self.choice.believed_claims_paid < 1:
            tempted = options[able] > 0
            doubting = people.take(able[tempted])
            doubting["affordable"] = as_bits(values[tempted, 1:] > values[tempted, :1])
            options[able[tempted]] = best_options(self.values(doubting, params))
        return options

    def values(self, people: Records, params: YearParameters, trusting: bool = False) -> Floats:
        """The steady spending that each `[person, option]` is as good as: doing nothing, and then each way of
        paying at each cover. An option that a person cannot afford has -inf."""
        terms, options = self.terms(params, trusting), len(WAYS) * len(self.covers) + 1
        order = alike_together(people)
        levels = self._read(
            lambda sums, *table: add_levels(sums, people, order, terms, *table),
            people,
            params,
            options,
            len(OUTCOMES),
        )
        values = np.full((len(people), options), -np.inf)
        weigh_outcomes(values, levels, people, terms)
        return values

    def worths(self, people: Records, options: Ints, params: YearParameters) -> Floats:
        """The extra savings, in real terms, that make doing nothing as good as each person's option."""
        asked = copied(people)
        asked["affordable"] = (1 << options) >> 1
        values = self.values(asked, params)
        wanted, asked["affordable"] = values[np.arange(len(people)), options], 0
        before, short_before, worth = np.zeros(len(people)), wanted - values[:, 0], np.full(len(people), 1e3)
        for _ in range(_SECANT_STEPS):
            asked["savings"] = people["savings"] + worth
            short = wanted - self.values(asked, params)[:, 0]
            moved = short != short_before
            step = np.divide(short * (worth - before), short_before - short, out=0 * worth, where=moved)
            before, short_before, worth = worth, short, worth + step
        return worth

    def savings_to_state(self, people: Records, params: YearParameters) -> Floats:
        """For each person given standard cover free, in real present values: the fall in the council's
        payments, the fall in state benefits, and the cover's fair price."""
        level = self.covers.tolist().index(1.0) + 1
        return self._read(
            lambda sums, *table: add_savings_to_state(sums, people, level, *table), people, params, 3
        )

    def terms(self, params: YearParameters, trusting: bool = False) -> OfferTerms:
        trust = 1.0 if trusting else self.choice.believed_claims_paid
        paid_later = (1 - 1 / params["premiums_per_year"]) / 2
        return OfferTerms(
            self.covers, float(trust), float(1 - params["premium_tax_relief"]), float(paid_later)
        )

    def outlook(self, params: YearParameters) -> Outlook:
        """People know of the reforms that have begun, and of no others."""
        policies = sum(first <= params["year"] for first in self._reform_years)
        with self._lock:
            if policies not in self._outlooks:
                self._outlooks[policies] = Outlook(self._world, self.choice, policies)
            return self._outlooks[policies]

    def keep_tables(self) -> None:
        for table in self._tables.values():
            table.keep()

    def _read(
        self,
        add: Callable[[Floats, PlanGrid, TableView], None],
        people: Records,
        params: YearParameters,
        *shape: int,
    ) -> Floats:
        outlook, year = self.outlook(params), int(params["year"]) - self._world.scenario.start_year
        sums, ages = np.zeros((len(people), *shape)), np.arange(outlook.oldest + 1)
        present = np.bincount(people["age"] - RETIREMENT_AGE, minlength=len(ages)) > 0
        places = np.interp(year - ages[present], _COHORTS, np.arange(len(_COHORTS)))
        for cohort in _COHORTS[np.union1d(np.floor(places), np.ceil(places)).astype(int)].tolist():
            weights = np.interp(year - ages, _COHORTS, 1.0 * (cohort == _COHORTS))
            sums += self._table(outlook, cohort).read(add, sums, year, weights)
        return sums

    def _table(self, outlook: Outlook, cohort: int) -> ChoiceTable:
        with self._lock:
            if (outlook, cohort) not in self._tables:
                covers = np.append(0.0, self.covers)
                self._tables[outlook, cohort] = ChoiceTable(
                    outlook, cohort, covers, self._payments, self._threads
                )
            return self._tables[outlook, cohort]


def as_bits(options: Bools) -> Ints:
    """Flags `[..., option - 1]` as a consumer's `affordable`."""
    return np.asarray(options @ (1 << np.arange(options.shape[-1])))


@jit_allocating
def best_options(values: Floats) -> Ints:
    options = np.zeros(len(values), np.int64)
    for row in range(len(values)):
        best = values[row, 0] + _LEAST_GAIN * abs(values[row, 0])
        for option in range(1, values.shape[1]):
            if values[row, option] > best:
                best, options[row] = values[row, option], option
    return options
