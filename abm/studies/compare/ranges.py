"""A quick range for each reform's cost over the uncertain assumptions.

Each assumption is moved alone to each end of its range, on a small sample, and the effects are added up.
`sweep --sensitivity` allows for their interactions too.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from loky import cpu_count

from abm.scenario.reforms import NamedReform
from abm.scenario.schema import Scenario
from abm.simulation.running import Progress
from abm.studies.shared.difference import costs, outcome
from abm.studies.shared.uncertain import uncertain_ranges
from abm.world.lives import Lives
from calibration.infrastructure.arrays import Floats

_MOST_PEOPLE = 40_000
_DRAWS = 20_000
_PERCENTILES = (5, 95)


def has_range(scenario: Scenario) -> bool:
    """The utility rule would have to be solved afresh for every run."""
    return scenario.compare.range and scenario.choice.rule != "utility"


def cost_ranges(
    scenario: Scenario,
    reforms: list[NamedReform],
    central: Floats,
    people: int,
    threads: int | None,
    progress: Progress | None,
) -> Floats:
    """`[end, reform, part]`: the 5th and 95th percentiles about the `central` yearly costs, which are the
    state's and then councils'."""
    last = max(reform.from_year for reform in reforms) + scenario.compare.headline_years
    keys = {
        "years": min(scenario.years, last - scenario.start_year),
        "population.people": min(people, _MOST_PEOPLE),
    }
    small = scenario.changed(keys | {"engine": "compiled"})
    usual_lives, ranges = Lives(small), uncertain_ranges(*(reform.applied_to(small) for reform in reforms))

    def yearly_costs(assumed: Scenario) -> Floats:
        lives = usual_lives if usual_lives.suits(assumed) else Lives(assumed)
        before = outcome(assumed, lives, 1)
        parts = (
            costs(before, outcome(reform.applied_to(assumed), lives, 1), assumed, reform.from_year)
            for reform in reforms
        )
        return np.array([[state["yearly_cost"], councils["yearly_cost"]] for state, councils, *_ in parts])

    ends = [(name, end) for name, both in ranges.items() for end in set(both) - {small.get(name)}]
    draws = np.random.default_rng(scenario.seed)
    values = {name: draws.uniform(low, high, _DRAWS) for name, (low, high) in ranges.items()}
    pool = ThreadPoolExecutor(threads or cpu_count())
    try:
        runs = pool.map(yearly_costs, [small, *(small.changed({name: end}) for name, end in ends)])
        usual = next(runs)
        shifts = np.zeros((_DRAWS, *usual.shape))
        for done, ((name, end), moved) in enumerate(zip(ends, runs, strict=True), 1):
            own = small.get(name)
            shifts += np.maximum((values[name] - own) / (end - own), 0.0)[:, None, None] * (moved - usual)
            if progress:
                progress(done / len(ends))
    finally:
        pool.shutdown(cancel_futures=True)
    # The small sample's own error largely cancels in a ratio, unless the cost is too near zero to have one.
    steady = abs(central - usual) < abs(usual) / 2
    scale = np.divide(central, usual, out=np.ones(usual.shape), where=steady)
    return np.asarray(central + np.percentile(shifts * scale, _PERCENTILES, axis=0))
