"""Running a scenario block by block, on threads."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from threading import Event
from typing import TypeAlias

import numpy as np

from abm.agents.retiree import Retiree
from abm.choice.named import named_rule
from abm.choice.supplied import ChoiceFunction, SuppliedRule
from abm.choice.utility.rule import UtilityRule
from abm.engine.lives import Block
from abm.engine.memory import require_memory
from abm.engine.world import World
from abm.model import CareModel
from calibration.arrays import Floats, Records

Progress: TypeAlias = Callable[[float], None]
Observer: TypeAlias = Callable[[CareModel], None]


@dataclass
class Totals:
    """The books of a run, each by `[year, group, ...]`."""

    world: World
    books: Records
    ledger: Records
    accounts: Records
    price_factors: Floats
    declined: int

    @classmethod
    def of(cls, model: CareModel) -> "Totals":
        insurer = model.insurer
        return cls(
            model.world,
            model.council.books,
            insurer.ledger,
            insurer.accounts,
            insurer.price_factors,
            insurer.declined,
        )

    def add(self, other: "Totals") -> None:
        for name in ("books", "ledger", "accounts"):
            getattr(self, name).view(np.float64)[...] += getattr(other, name).view(np.float64)
        self.declined += other.declined


def in_stages(progress: Progress | None, stages: int) -> Iterator[Progress | None]:
    """A `Progress` for each of so many equal stages of the work."""
    for stage in range(stages):
        yield partial(_report_stage, progress, stage, stages) if progress else None


def _report_stage(progress: Progress, stage: int, stages: int, done: float) -> None:
    progress((stage + done) / stages)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def simulate(
    world: World,
    *,
    choice_rule: ChoiceFunction | None = None,
    retiree_class: type[Retiree] | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    step: Observer | None = None,
    finished: Observer | None = None,
) -> Totals:
    """Live every year. `step`, if given, must step the model it is given once, and may look at it before and
    after. `finished` is shown each block's model at its end. Both see the blocks in order."""
    scenario, lives, threads = world.scenario, world.lives, threads or usable_cores()
    rule = SuppliedRule(choice_rule) if choice_rule else named_rule(world, threads)
    # An insurer that reprices must see its whole book each year.
    merged = scenario.insurer.reprice and lives.blocks > 1
    blocks = 1 if merged else lives.blocks
    in_order = bool(choice_rule or retiree_class or step) or scenario.engine == "agents"
    at_once = 1 if in_order else min(threads, blocks)
    require_memory(world, lives.blocks if merged else min(at_once + 1, blocks), retiree_class is not None)
    stopped = Event()

    def live(number: int, pool: Executor | None) -> CareModel:
        block: Block = lives.whole() if merged else lives.block(number)
        model = CareModel._of_block(world, block, rule, retiree_class, pool)
        while model.running and not stopped.is_set():
            (step or CareModel.step)(model)
            if progress and at_once == 1:
                progress((number + (model.year - scenario.start_year) / world.years) / blocks)
        return model

    totals: Totals | None = None
    with ThreadPoolExecutor(threads) if threads > 1 else nullcontext() as pool:
        if pool and isinstance(rule, UtilityRule) and not lives.cohort:
            pool.submit(rule.planner.look_ahead, stopped)
        models = (
            _ahead(pool, live, blocks, at_once)
            if pool and at_once > 1
            else (live(n, pool) for n in range(blocks))
        )
        try:
            for number, model in enumerate(models):
                if totals is None:
                    totals = Totals.of(model)
                else:
                    totals.add(Totals.of(model))
                if finished:
                    finished(model)
                model.release()
                if progress:
                    progress((number + 1) / blocks)
        finally:
            stopped.set()
    assert totals is not None
    return totals


def _ahead(
    pool: Executor, live: Callable[[int, None], CareModel], blocks: int, at_once: int
) -> Iterator[CareModel]:
    """Each block's model in order, with only a few in memory."""
    waiting: deque[Future[CareModel]] = deque()
    for number in range(blocks):
        waiting.append(pool.submit(live, number, None))
        if len(waiting) > at_once:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()
