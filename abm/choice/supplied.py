"""A choice rule that a user writes."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from abm.choice.offer import Attention, Offer
from abm.rules.household.income import income_per_head
from abm.state.codes import CHOICES, EQUITY_SHARE, REGULAR, SINGLE
from abm.state.parameters import YearParameters
from abm.state.person import Person
from calibration.health.model import SEXES
from calibration.infrastructure.arrays import Floats, Ints
from calibration.infrastructure.errors import InputError, unknown
from calibration.infrastructure.jit import jit_allocating
from calibration.infrastructure.records import Rows
from calibration.population.geography import COUNCIL_NAMES
from calibration.population.records import REGIONS, SEGMENTS

MOST_COVER = 100.0

# From a table of insurable people to their choices: names, or a table with `choice` and `cover`.
ChoiceFunction: TypeAlias = Callable[[pd.DataFrame], Any]


class Choice(NamedTuple):
    """`method` is "none", "regular", "single" or "equity_release"; `cover` multiplies the standard
    benefits."""

    method: str = "none"
    cover: float = 1.0


class SuppliedRule:
    attention = Attention()

    def __init__(self, function: ChoiceFunction) -> None:
        self._function = function

    def __call__(self, offer: Offer) -> tuple[Ints, Floats]:
        answer, people = self._function(prospect_table(offer)), len(offer.rows)
        names, covers = (
            (answer["choice"], answer.get("cover", 1.0)) if hasattr(answer, "columns") else (answer, 1.0)
        )
        if isinstance(names, str):
            names = [names] * people
        if not hasattr(names, "__len__") or len(names) != people:
            raise InputError(
                f"A choice rule must give one choice for each of the {people:,} people offered cover."
            )
        return coded(names, np.broadcast_to(covers, people), offer.params)


def coded(names: Iterable[str], covers: Any, params: YearParameters) -> tuple[Ints, Floats]:
    """Named choices as payment methods, checked."""
    names = list(names)
    methods = pd.Index(CHOICES).get_indexer(names).astype(np.int64)
    if (methods < 0).any():
        raise unknown("choice", str(names[methods.argmin()]), CHOICES)
    covers = np.array(covers, dtype=float)
    if not ((covers > 0) & (covers <= MOST_COVER))[methods > 0].all():
        raise InputError(
            f"Cover must be a multiple of the standard benefits, above 0 and at most {MOST_COVER:g}."
        )
    return np.where(methods == EQUITY_SHARE, params["equity_method"], methods), covers


def prospect_table(offer: Offer) -> pd.DataFrame:
    """What a rule may know of each person. Money is in the year's pounds, and prices are for standard
    cover."""
    people, entrants = offer.retirees.take(offer.rows), offer.entrants.take(offer.rows)
    prices = offer.prices[people["sex"], people["age"]]
    return pd.DataFrame(
        {
            "person_id": entrants["person_id"],
            "year": offer.params["year"],
            "age": people["age"],
            "sex": pd.Categorical.from_codes(people["sex"], SEXES),
            "region": pd.Categorical.from_codes(people["region"], REGIONS),
            "council": pd.Categorical.from_codes(people["council"], COUNCIL_NAMES),
            "segment": pd.Categorical.from_codes(people["segment"], SEGMENTS),
            "partnered": people["partnered"],
            "lives_alone": ~people["partnered"] & ~people["with_others"],
            "income": incomes(offer.retirees, offer.rows, offer.partners, offer.params),
            "savings": people["savings"],
            "home": people["home"],
            "regular_premium": prices[:, REGULAR],
            "single_premium": prices[:, SINGLE],
            "equity_needed": prices[:, offer.params["equity_method"]],
        }
    )


@jit_allocating
def incomes(retirees: Rows[Person], rows: Ints, partners: Ints, params: YearParameters) -> Floats:
    """`income_per_head` for each row."""
    per_head = np.empty(len(rows))
    for place in range(len(rows)):
        per_head[place] = income_per_head(retirees[rows[place]], retirees[partners[place]], params)
    return per_head
