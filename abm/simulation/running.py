"""Running a scenario block by block, on threads."""

import gc
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial
from threading import Event
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypeVar

from loky import cpu_count

from abm.choice.named import named_rule
from abm.choice.supplied import ChoiceFunction, SuppliedRule
from abm.choice.utility.rule import UtilityRule
from abm.simulation.areas import Areas
from abm.simulation.engine import BlockContext, Engine
from abm.simulation.memory import require_memory
from abm.simulation.tables import Totals
from abm.world.world import World

if TYPE_CHECKING:
    from abm.simulation.agents import Retiree

T = TypeVar("T")
Progress: TypeAlias = Callable[[float], None]
Observer: TypeAlias = Callable[[Engine], None]


class _Lived(NamedTuple):
    totals: Totals
    model: Engine | None  # only if someone is to see it, since it is large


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
    (totals,) = _simulate(
        [world], threads, progress, areas, choice_rule, retiree_class, step=step, finished=finished
    )
    return totals


def simulate_each(
    worlds: Sequence[World], threads: int | None, progress: Progress | None, areas: Areas | None
) -> list[Totals]:
    """For worlds that differ only in policy. Each block of people is drawn once for them all."""
    # A lone block is kept anyway, and one world at a time needs less room for choice tables.
    turns = [worlds] if worlds[0].lives.blocks > 1 else [[world] for world in worlds]
    return [
        totals
        for turn, stage in zip(turns, in_stages(progress, len(turns)), strict=True)
        for totals in _simulate(turn, threads, stage, areas)
    ]


def _simulate(
    worlds: Sequence[World],
    threads: int | None,
    progress: Progress | None,
    areas: Areas | None,
    choice_rule: ChoiceFunction | None = None,
    retiree_class: "type[Retiree] | None" = None,
    *,
    step: Observer | None = None,
    finished: Observer | None = None,
) -> list[Totals]:
    scenario, lives, threads = worlds[0].scenario, worlds[0].lives, threads or cpu_count()
    choice_rules = [
        SuppliedRule(choice_rule) if choice_rule else named_rule(world, threads) for world in worlds
    ]
    # An insurer that reprices must see its whole book each year.
    merged = scenario.insurer.reprice and lives.blocks > 1
    blocks = 1 if merged else lives.blocks
    agents = bool(retiree_class) or scenario.engine == "agents"
    in_order = bool(choice_rule or step) or agents
    at_once = 1 if in_order else min(threads, blocks)
    require_memory(worlds[0], lives.blocks if merged else min(at_once + 1, blocks), retiree_class is not None)
    stopped = Event()

    def live(context: BlockContext, turn: int) -> _Lived:
        model = _with_agents(context, retiree_class) if agents else Engine(context)
        while model.running and not stopped.is_set():
            step(model) if step else model.step()
            if progress and at_once == 1:
                progress((turn + (model.year - scenario.start_year) / lives.years) / (blocks * len(worlds)))
        return _Lived(Totals.of(model), model if finished else None)

    def live_block(number: int, pool: Executor | None) -> list[_Lived]:
        block = lives.whole() if merged else lives.block(number)
        return [
            live(BlockContext(world, block, rule, number, pool, areas, threads), turn)
            for turn, (world, rule) in enumerate(zip(worlds, choice_rules, strict=True), number * len(worlds))
        ]

    totals: list[Totals] = []
    with ThreadPoolExecutor(threads) if threads > 1 else nullcontext() as pool:
        lived = (
            _ahead(pool, live_block, blocks, at_once)
            if pool and at_once > 1
            else (live_block(number, pool) for number in range(blocks))
        )
        try:
            for number in range(blocks):
                _collect(totals, next(lived), finished)
                if progress:
                    progress((number + 1) / blocks)
        finally:
            stopped.set()
    for rule in choice_rules:
        if isinstance(rule, UtilityRule):
            rule.keep_tables()
    return totals


def _collect(totals: list[Totals], block: list[_Lived], finished: Observer | None) -> None:
    for place, (more, model) in enumerate(block):
        if place == len(totals):
            totals.append(more)
        else:
            totals[place].add(more)
        if finished and model:
            finished(model)


def _with_agents(context: BlockContext, retiree_class: "type[Retiree] | None") -> Engine:
    from abm.simulation.model import CareModel  # the compiled engine has no need of Mesa

    if context.number:
        gc.collect()  # the last block's model and its agents refer to each other
    return CareModel(retiree_class=retiree_class, _setting=context)


def _ahead(pool: Executor, live: Callable[[int, None], T], blocks: int, at_once: int) -> Iterator[T]:
    """What each block gives, in order, with only a few in memory."""
    waiting: deque[Future[T]] = deque()
    for number in range(blocks):
        waiting.append(pool.submit(live, number, None))
        if len(waiting) > at_once:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()
