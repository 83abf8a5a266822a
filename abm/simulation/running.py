"""Running a scenario block by block, on threads."""

import gc
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial
from threading import Event
from typing import TYPE_CHECKING, TypeAlias

from loky import cpu_count

from abm.choice.named import named_rule
from abm.choice.supplied import ChoiceFunction, SuppliedRule
from abm.choice.utility.rule import UtilityRule
from abm.simulation.areas import Areas
from abm.simulation.engine import Engine, Setting
from abm.simulation.memory import require_memory
from abm.simulation.tables import Totals
from abm.world.world import World

if TYPE_CHECKING:
    from abm.simulation.agents import Retiree

Progress: TypeAlias = Callable[[float], None]
Observer: TypeAlias = Callable[[Engine], None]


def in_stages(progress: Progress | None, stages: int) -> Iterator[Progress | None]:
    """A `Progress` for each of so many equal stages of the work."""
    for stage in range(stages):
        yield partial(_report_stage, progress, stage, stages) if progress else None


def _report_stage(progress: Progress, stage: int, stages: int, done: float) -> None:
    progress((stage + done) / stages)


def simulate(
    world: World,
    *,
    choice_rule: ChoiceFunction | None = None,
    retiree_class: "type[Retiree] | None" = None,
    threads: int | None = None,
    progress: Progress | None = None,
    step: Observer | None = None,
    finished: Observer | None = None,
    areas: Areas | None = None,
) -> Totals:
    """Live every year. `step`, if given, must step the model it is given once, and may look at it before and
    after. `finished` is shown each block's model at its end. Both see the blocks in order.
    With `areas`, the totals have each one's measures too."""
    scenario, lives, threads = world.scenario, world.lives, threads or cpu_count()
    rule = SuppliedRule(choice_rule) if choice_rule else named_rule(world, threads)
    # An insurer that reprices must see its whole book each year.
    merged = scenario.insurer.reprice and lives.blocks > 1
    blocks = 1 if merged else lives.blocks
    agents = bool(retiree_class) or scenario.engine == "agents"
    in_order = bool(choice_rule or step) or agents
    at_once = 1 if in_order else min(threads, blocks)
    require_memory(world, lives.blocks if merged else min(at_once + 1, blocks), retiree_class is not None)
    stopped = Event()

    def live(number: int, pool: Executor | None) -> Engine:
        block = lives.whole() if merged else lives.block(number)
        setting = Setting(world, block, rule, number, pool, areas, threads)
        model = _with_agents(setting, retiree_class) if agents else Engine(setting)
        while model.running and not stopped.is_set():
            step(model) if step else model.step()
            if progress and at_once == 1:
                progress((number + (model.year - scenario.start_year) / world.years) / blocks)
        return model

    totals: Totals | None = None
    with ThreadPoolExecutor(threads) if threads > 1 else nullcontext() as pool:
        models = (
            _ahead(pool, live, blocks, at_once)
            if pool and at_once > 1
            else (live(n, pool) for n in range(blocks))
        )
        try:
            for number in range(blocks):
                model = next(models)
                if totals is None:
                    totals = Totals.of(model)
                else:
                    totals.add(Totals.of(model))
                if finished:
                    finished(model)
                del model  # before the next is drawn
                if progress:
                    progress((number + 1) / blocks)
        finally:
            stopped.set()
    if isinstance(rule, UtilityRule):
        rule.keep_tables()
    assert totals is not None
    return totals


def _with_agents(setting: Setting, retiree_class: "type[Retiree] | None") -> Engine:
    from abm.simulation.model import CareModel  # the compiled engine has no need of Mesa

    if setting.number:
        gc.collect()  # the last block's model and its agents refer to each other
    return CareModel(retiree_class=retiree_class, _setting=setting)


def _ahead(
    pool: Executor, live: Callable[[int, None], Engine], blocks: int, at_once: int
) -> Iterator[Engine]:
    """Each block's model in order, with only a few in memory."""
    waiting: deque[Future[Engine]] = deque()
    for number in range(blocks):
        waiting.append(pool.submit(live, number, None))
        if len(waiting) > at_once:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()
