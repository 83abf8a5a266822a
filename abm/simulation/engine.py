"""The order of a year. By itself this is the compiled engine, and `CareModel` adds Mesa's agents to it."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from typing import NamedTuple, TypeVar

from abm.choice.offer import Attention, ChoiceRule, Offer
from abm.choice.supplied import SuppliedRule
from abm.rules.loops import sell_policies
from abm.scenario.schema import Scenario
from abm.simulation.accounts import CouncilAccounts, InsurerAccounts
from abm.simulation.areas import ENGLAND, AreaAccounts, Areas
from abm.simulation.households import Households
from abm.state.parameters import YearParameters
from abm.world.lives import Block
from abm.world.world import World
from calibration.infrastructure.arrays import Floats, Ints, Records
from calibration.infrastructure.errors import InputError
from calibration.population.records import GROUPS

T = TypeVar("T")


class BlockContext(NamedTuple):
    """A block of people, its number among the run's blocks, and what it shares with the others."""

    world: World
    block: Block
    choice_rule: ChoiceRule | None
    number: int = 0
    pool: Executor | None = None
    areas: Areas | None = None
    threads: int = 1  # of the `pool`, which share the block's groups


class Engine:
    """It holds no cycle of references, so a finished block's memory is freed at once."""

    def __init__(self, context: BlockContext) -> None:
        self.world, self.choice_rule, self._pool = context.world, context.choice_rule, context.pool
        self._threads = context.threads
        self.year, self.running = self.scenario.start_year, True
        self._households = Households(self.world, context.block, (context.areas or ENGLAND).of_council)
        self.retirees, self.entrants = self._households.retirees, self._households.entrants
        self.council, self.insurer = self._open_accounts()
        joining = self._households.joining_next()
        self.council.books["entrants"] = joining.sum(axis=-1)
        self._by_area = context.areas and AreaAccounts(self.world, context.areas, joining)
        self._prices: Floats | None = None
        self._values = self.world.no_values[0]
        self._lived: set[int] = set()
        self._applied = False  # whether anyone has asked for cover
        self._add_entrants()

    def step(self) -> None:
        """Sell cover on the first day, live the year, close the books, and admit the next cohort."""
        if not self.running:
            raise InputError(f"The scenario's {self.world.years} years are over.")
        self._sell_cover()
        ledger = self.insurer.ledger[self._elapsed]
        if self._by_area and self._applied:
            ledger["sold"] = self._by_area.ledger["sold"].sum(axis=1)
        self._values = self.insurer.values(self._elapsed)
        self._live()
        if self._by_area:
            self._by_area.close_into(self._elapsed, self.council.books[self._elapsed], ledger)
        self.council.close_books(self._elapsed)
        self.insurer.close_books(self._elapsed, self._households.mean_weight)
        self.year, self._prices, self._lived = self.year + 1, None, set()
        self.running = self._elapsed < self.world.years
        if self.running:
            self._add_entrants()

    @property
    def scenario(self) -> Scenario:
        return self.world.scenario

    @property
    def rules(self) -> YearParameters:
        """This year's amounts and rates."""
        amounts: YearParameters = self.world.params[min(self._elapsed, self.world.years - 1)]
        return amounts

    @property
    def prices(self) -> Floats:
        """This year's quotes for standard cover, `[sex, age, method]`."""
        if self._prices is None:
            self._prices = self.insurer.quotes(self._elapsed)
        return self._prices

    def offer(self, rows: Ints, partners: Ints) -> Offer:
        return Offer(self.retirees, self.entrants, rows, partners, self.prices, self.rules)

    def insurable(self, attention: Attention | None = None, groups: slice = slice(None)) -> Offer:
        """An offer to everyone who could buy this year, or to those of them who pay `attention`."""
        return self.offer(*self._households.prospects(self._elapsed, attention or Attention(), groups))

    def sell(self, rows: Ints, methods: Ints, covers: Floats) -> None:
        self._applied = True
        books, ledger = self._accounts_in_use()
        self.insurer.declined += sell_policies(
            self.retirees,
            rows,
            groups=self._households.groups,
            methods=methods,
            covers=covers,
            prices=self.prices,
            params=self.rules,
            areas=self._households.areas,
            public=books,
            ledger=ledger,
        )

    def live_household(self, row: int) -> None:
        """Live the year for the household that starts at this row, unless it already has."""
        if row not in self._lived:
            self._lived.add(row)
            self._live_some(row)

    def _open_accounts(self) -> tuple[CouncilAccounts, InsurerAccounts]:
        return CouncilAccounts(self.world.years), InsurerAccounts(self.world)

    def _add_entrants(self) -> Ints:
        return self._households.add_entrants(self._elapsed)

    def _sell_cover(self) -> None:
        if (rule := self.choice_rule) is None:
            return

        def choose(groups: slice) -> tuple[Ints, Ints, Floats] | None:
            offer = self.insurable(rule.attention, groups)
            return (offer.rows, *rule(offer)) if len(offer.rows) else None

        self.prices  # noqa: B018  # quoted before threads ask for them
        chosen = [choose(slice(None))] if isinstance(rule, SuppliedRule) else self._by_groups(choose)
        for sales in filter(None, chosen):
            self.sell(*sales)

    def _live(self) -> None:
        self._by_groups(self._live_some)

    def _live_some(self, which: slice | int) -> None:
        self._households.live(self._elapsed, which, self._values, *self._accounts_in_use())

    def _accounts_in_use(self) -> tuple[Records, Records]:
        """This year's books and ledger, by `[group, area]`."""
        if self._by_area:
            return self._by_area.books, self._by_area.ledger
        return self.council.books[self._elapsed, :, None], self.insurer.ledger[self._elapsed, :, None]

    def _by_groups(self, work: Callable[[slice], T]) -> list[T]:
        if self._pool is None:
            return [work(slice(None))]
        size = math.ceil(GROUPS / self._threads)
        return list(self._pool.map(work, [slice(first, first + size) for first in range(0, GROUPS, size)]))

    @property
    def _elapsed(self) -> int:
        return self.year - self.scenario.start_year
