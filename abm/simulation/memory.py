"""Refusing a run that cannot fit in memory."""

from pathlib import Path

import psutil

from abm.state.person import RETIREE
from abm.world.world import World
from calibration.infrastructure.errors import InputError
from calibration.population.records import ENTRANT

_BYTES_A_ROW = RETIREE.itemsize + 3 * ENTRANT.itemsize  # with what drawing and sorting them takes
_BYTES_AN_AGENT = 1_000
BYTES_A_TABLE_ROW = 600  # of `people` or `panel`, with its copy as the blocks are joined


def require_memory(world: World, blocks_at_once: int, agents: bool = False, table_rows: int = 0) -> None:
    """`table_rows` are those of large tables that are held rather than streamed to a folder."""
    each = _BYTES_A_ROW + _BYTES_AN_AGENT * (agents or world.scenario.engine == "agents")
    needed, free = (
        rows_in_block(world) * blocks_at_once * each + table_rows * BYTES_A_TABLE_ROW,
        free_memory(),
    )
    if needed > free:
        raise InputError(
            f"This run needs about {needed / 1e9:,.1f} GB of memory, and "
            f"{free / 1e9:,.1f} GB is free. Simulate "
            "fewer people or years, use the compiled engine, save to a folder, or leave insurer.reprice off."
        )


def rows_in_block(world: World) -> int:
    lives = world.lives
    return 2 * lives.cohort.people if lives.cohort else lives.population.size(0)


def free_memory() -> int:
    """Bytes that this process could still take, within any container's limit."""
    free = int(psutil.virtual_memory().available)
    for limit in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        try:
            free = min(free, int(Path(limit).read_text()) - psutil.Process().memory_info().rss)
        except (OSError, ValueError):
            continue
    return free
