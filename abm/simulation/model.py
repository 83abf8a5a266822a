"""The Mesa model."""

import warnings
from functools import partial
from typing import Any

import mesa
import numpy as np

from abm.choice.named import named_rule
from abm.choice.supplied import ChoiceFunction, SuppliedRule
from abm.output.measures import YEAR_COLUMNS
from abm.scenario.doubts import late_reform_warnings, setting_warnings
from abm.scenario.loading import ScenarioLike, as_scenario
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import simulation_reads, supplied_reads
from abm.simulation.agents import Council, Insurer, Retiree
from abm.simulation.engine import BlockContext, Engine
from abm.simulation.memory import require_memory
from abm.simulation.mesa_base import MesaModel, seed_keys
from abm.simulation.tables import Totals, year_row
from abm.world.world import World
from calibration.infrastructure.arrays import Ints
from calibration.infrastructure.errors import InputWarning


class CareModel(Engine, MesaModel):
    """England's retirees, their council and their insurer. Each `step` is one financial year.

    With `engine = "agents"`, or a `retiree_class`, each living person is a `Retiree` in `retiree_agents`.
    `choice_rule` is a function from a table of insurable people to their choices. `rng`, or `seed`, takes the
    place of the scenario's seed, and any other keyword sets the scenario key of that dotted name.
    `datacollector` has a row of `years.parquet` for each year lived.
    """

    council: Council
    insurer: Insurer

    def __init__(
        self,
        scenario: ScenarioLike = None,
        *,
        choice_rule: ChoiceFunction | None = None,
        retiree_class: type[Retiree] | None = None,
        rng: Any = None,
        seed: int | None = None,
        _setting: BlockContext | None = None,  # one block of a larger run
        **keys: Any,
    ) -> None:
        if _setting is None:
            scenario, keys = as_scenario(scenario), keys | seed_keys(rng, seed)
            world = World(scenario.changed(keys) if keys else scenario)
            reads = supplied_reads() if choice_rule or retiree_class else simulation_reads()
            doubts = setting_warnings("CareModel", reads, [world.scenario])
            for doubt in (*doubts, *late_reform_warnings(world.scenario)):
                warnings.warn(doubt, InputWarning, stacklevel=2)
            require_memory(world, world.lives.blocks, retiree_class is not None)
            rule = SuppliedRule(choice_rule) if choice_rule else named_rule(world)
            _setting = BlockContext(world, world.lives.whole(), rule)
        scenario = _setting.world.scenario
        self._retiree_class = retiree_class or (Retiree if scenario.engine == "agents" else None)
        MesaModel.__init__(self, scenario.seed, stream=_setting.number)
        Engine.__init__(self, _setting)
        self._row: dict[str, float] = {}
        self._collector = mesa.DataCollector({name: partial(_last_year, name) for name in YEAR_COLUMNS})
        if not hasattr(self, "datacollector"):  # a subclass may have its own, which it fills itself
            self.datacollector = self._collector

    def step(self) -> None:
        """Sell cover on the first day, live the year, close the books, and admit the next cohort."""
        Engine.step(self)
        self._row = year_row(Totals.of(self), self._elapsed - 1)
        self._collector.collect(self)
        self._stepped = True

    @property
    def retiree_agents(self) -> mesa.agent.AgentSet:
        return self.agents.select(agent_type=Retiree)

    @property
    def scenario(self) -> Scenario:
        return self.world.scenario

    @scenario.setter
    def scenario(self, other: object) -> None:
        # Mesa 3.5 sets a scenario of its own as a model starts, which is not used.
        if "world" in vars(self) and other != self.scenario:
            raise AttributeError(
                "A model's scenario is fixed once it is made. Make a new model, or put later changes in "
                "the scenario's policy.reforms."
            )

    def release(self) -> None:
        """Remove the agents. It is no longer needed: a model is freed like any other object."""
        self.remove_all_agents()

    def _open_accounts(self) -> tuple[Council, Insurer]:
        return Council(self, self.world.years), Insurer(self, self.world)

    def _add_entrants(self) -> Ints:
        rows = super()._add_entrants()
        if self._retiree_class is None:
            return rows
        for row in rows.tolist():
            first = self._retiree_class(self, row)
            if self.entrants["household_size"][row] == 2:
                first._live_with(self._retiree_class(self, row + 1))
        return rows

    def _sell_cover(self) -> None:
        if self._retiree_class is None:
            super()._sell_cover()
            return
        insurable = set(self.insurable().rows.tolist())
        self.retiree_agents.select(lambda person: person._row in insurable).do("_answer")

    def _live(self) -> None:
        if self._retiree_class is None:
            super()._live()
            return
        self.retiree_agents.do("step")
        if idle := self.retiree_agents.select(lambda person: person._last_lived != self.year):
            name = type(next(iter(idle))).__name__
            warnings.warn(f"{name}.step did not call super().step(), so ltcsim did afterwards.", stacklevel=1)
            idle.do(Retiree.step)


def _last_year(name: str, model: CareModel) -> float:
    return model._row.get(name, np.nan)
