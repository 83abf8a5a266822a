"""What a reader must know before quoting any simulation."""

from abm.engine.world import World

_FEW_PEOPLE = 10_000


def caveats(world: World) -> list[str]:
    scenario, population = world.scenario, world.lives.population
    found = list(population.warnings)
    if population.people < _FEW_PEOPLE:
        found.append(
            f"Only {population.people:,} people are simulated, and 3% live in care homes, so sampling error is large."
        )
    last = scenario.start_year + scenario.years - 1
    found += [
        f"The reform from {reform.from_year} starts after the last year, {last}."
        for reform in scenario.policy.reforms
        if reform.from_year > last
    ]
    return found
