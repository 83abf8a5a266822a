"""Who would take which option, under each set of beliefs and at each price."""

from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np

from abm.choice.offer import Offer
from abm.choice.utility.consumers import BY_EQUITY, BY_REGULAR, BY_SINGLE
from abm.choice.utility.rule import UtilityRule, best_options
from abm.scenario.keys.choice import FULLY_INFORMED
from abm.world.world import World
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.records import copied
from products.contracts.methods import Method

_HALVINGS = 9
_MOST_WORTH = 8.0  # times the quoted price


class Purchases(NamedTuple):
    """For each person offered cover. `way` is one of `WAYS`, or -1 for none."""

    chance: Floats
    way: Ints
    cover: Floats
    price: Floats  # in the year's pounds


class Demand:
    """The utility rule of one world, under each set of beliefs."""

    def __init__(self, world: World, pool: Executor) -> None:
        self._world, self._pool, choice = world, pool, world.scenario.choice
        beliefs: dict[str, dict[str, Any]] = {
            "informed": FULLY_INFORMED,
            "low": choice.low.model_dump(),  # type: ignore[attr-defined]
            "central": {},
            "high": choice.high.model_dump(),  # type: ignore[attr-defined]
        }
        for name in ("informed", "central"):
            beliefs[f"{name}_unsupported"] = beliefs[name] | {"counts_on_state_support": False}
        self._rules = {
            name: UtilityRule(world, choice.model_copy(update=keys), payments=name == "informed")
            for name, keys in beliefs.items()
        }

    def keep_tables(self) -> None:
        for rule in self._rules.values():
            rule.keep_tables()

    def under_each_belief(self, offer: Offer) -> dict[str, list[Purchases]]:
        chosen = self._pool.map(lambda name: self.purchases(offer, name), self._rules)
        return dict(zip(self._rules, chosen, strict=True))

    def at_each_loading(self, offer: Offer, loadings: list[float]) -> list[list[Purchases]]:
        return list(
            self._pool.map(lambda each: self.purchases(self.loaded(offer, each), "central"), loadings)
        )

    def loaded(self, offer: Offer, loading: float) -> Offer:
        return offer._replace(
            prices=offer.prices * ((1 + loading) / (1 + self._world.scenario.insurer.loading))
        )

    def purchases(self, offer: Offer, belief: str, trusting: bool = False) -> list[Purchases]:
        """What people choose, and then any cover that they hold by default. Considering cover, trusting the
        state and opting out do not depend on means, so they enter as chances."""
        rule, params = self._rules[belief], offer.params
        people, chance = (
            rule.consumers(offer),
            rule.choice.considers_at_retirement * (1 - rule.choice.believes_state_pays),
        )
        chosen = _priced(offer, rule, rule.best(people, params, trusting), chance)
        if belief.startswith("informed") or not params["default_enrolment"]:
            return [chosen]
        enrolled = (1 - chosen.chance) * (1 - params["opt_out_share"])
        return [chosen, _priced(offer, rule, rule.defaults(people), enrolled)]

    def can_afford(self, offer: Offer) -> Floats:
        return np.asarray(1.0 * (self._rules["informed"].consumers(offer)["affordable"] != 0))

    def best_affordable(self, offer: Offer) -> Purchases:
        """What each person would take, fully informed, if they had to take something that they can afford.
        Those who would not use their home release equity only if they must, and then the least."""
        rule = self._rules["informed"]
        people = rule.consumers(offer)
        values = rule.values(rule.acceptable(people), offer.params)[:, 1:]
        least = (BY_EQUITY * len(rule.covers) + np.argmin(rule.choice.covers) + 1) * (
            people["affordable"] != 0
        )
        return _priced(
            offer, rule, np.where(np.isfinite(values).any(axis=1), values.argmax(axis=1) + 1, least), 1.0
        )

    def worths(self, offer: Offer, bought: Purchases) -> Floats:
        """What each purchase is worth to its buyer were they fully informed, in real terms."""
        rule, worths, buyers = self._rules["informed"], np.zeros(len(bought.way)), bought.way >= 0
        level = (bought.cover[buyers, None] == rule.covers).argmax(axis=1)
        options = bought.way[buyers] * len(rule.covers) + level + 1
        worths[buyers] = rule.worths(rule.consumers(offer).compress(buyers), options, offer.params)
        return worths

    def savings_to_state(self, offer: Offer) -> Floats:
        rule = self._rules["informed"]
        return rule.savings_to_state(rule.consumers(offer), offer.params)

    def by_segment(self, offer: Offer) -> Purchases:
        """Standard cover for everyone, paid for as their segment suggests."""
        way = np.array([BY_REGULAR, BY_REGULAR, BY_SINGLE, BY_EQUITY])[offer.retirees["segment"][offer.rows]]
        price = standard_prices(offer)[np.arange(len(way)), way]
        return Purchases(np.ones(len(way)), way, np.ones(len(way)), np.where(np.isfinite(price), price, 0.0))

    def willingness_to_pay(self, offer: Offer) -> Floats:
        """`[person, way]`: the highest real regular and single premium at which standard cover beats doing
        nothing, for the fully informed, whatever its share of their income or savings."""
        rule, params = self._rules["informed"], offer.params
        people, standard = rule.consumers(offer), rule.covers.tolist().index(1.0)
        savings = np.maximum(offer.retirees["savings"][offer.rows], 0.0) / params["prices"]

        def highest(way: int) -> Floats:
            asked = copied(people)
            quoted = np.nan_to_num(asked["prices"][:, way], posinf=0.0)
            low, high = np.zeros(len(asked)), _MOST_WORTH * quoted
            if way == BY_SINGLE:
                high = np.minimum(high, savings / max(1 - params["premium_tax_relief"], 1e-9))
            asked["affordable"] = 1 << (way * len(rule.covers) + standard)
            for _ in range(_HALVINGS):
                middle = asked["prices"][:, way] = (low + high) / 2
                buys = best_options(rule.values(asked, params)) > 0
                low, high = np.where(buys, middle, low), np.where(buys, high, middle)
            return np.asarray(np.where(low > 0, (low + high) / 2, 0.0))

        return np.column_stack(list(self._pool.map(highest, (BY_REGULAR, BY_SINGLE))))


def _priced(offer: Offer, rule: UtilityRule, options: Ints, chance: Floats | float) -> Purchases:
    way, level = np.divmod(options - 1, len(rule.covers))
    buys = options > 0
    price = np.where(buys, standard_prices(offer)[np.arange(len(way)), way], 0.0) * rule.covers[level]
    return Purchases(chance * buys, way, rule.covers[level] * buys, price)


def standard_prices(offer: Offer) -> Floats:
    """`[person, way]`."""
    methods = [Method.REGULAR, Method.SINGLE, offer.params["equity_method"]]
    return np.asarray(
        offer.prices[offer.retirees["sex"][offer.rows], offer.retirees["age"][offer.rows]][:, methods]
    )
