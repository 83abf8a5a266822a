"""What a reader must know before quoting any simulation."""

from collections.abc import Iterable, Iterator

from abm.scenario.doubts import late_reform_warnings
from abm.scenario.pitfalls import pitfalls
from abm.scenario.policy.rules import PolicyRules
from abm.scenario.reforms import NamedReform
from abm.scenario.schema import Scenario
from abm.world.world import World
from calibration.infrastructure.settings import key_notes

_FEW_PEOPLE = 10_000


def without_default_insurance(scenario: Scenario) -> Scenario:
    """No such cover is sold in England, so studies of policy leave it out unless asked."""
    return scenario.changed({"choice.rule": scenario.choice.rule or "none"})


def reform_caveats(scenario: Scenario, reforms: Iterable[NamedReform]) -> list[str]:
    return [pitfall for reform in reforms for pitfall in pitfalls(reform, scenario)]


def uncosted_stages(scenario: Scenario, reforms: Iterable[NamedReform]) -> Iterator[str]:
    """Stages that begin too late to be in a reform's headline cost."""
    end = scenario.start_year + scenario.years
    for reform in reforms:
        for year in dict.fromkeys(stage["from_year"] for stage in reform.later):
            stage = f"The stage of '{reform.name}' from {year} starts after"
            if year >= end:
                yield (
                    f"{stage} the last year, {end - 1}, so it is in no yearly cost, though any lifetime "
                    f"figures include it. To cost it, give --years {year - scenario.start_year + 1} or more."
                )
            elif year >= reform.from_year + scenario.compare.headline_years:
                yield (
                    f"{stage} the {scenario.compare.headline_years} years of the headline cost, so only "
                    "later years, the present value and any lifetime figures include it."
                )


def outside_the_model(scenario: Scenario, variants: Iterable[Scenario]) -> list[str]:
    """A sentence for each kind of lever that these variants move, and whose main effect is not simulated."""

    def values(each: Scenario, name: str) -> set[object]:
        return {getattr(rules, name) for _, rules in each.policy.timeline(each.start_year)}

    reasons = (
        why
        for variant in variants
        for name, field in PolicyRules.model_fields.items()
        if (why := key_notes(field).get("mostly_outside")) and values(variant, name) != values(scenario, name)
    )
    return [f"The main effect of this change is outside the model. {why}" for why in dict.fromkeys(reasons)]


def caveats(world: World) -> list[str]:
    scenario, population = world.scenario, world.lives.population
    warnings = list(population.warnings)
    if population.people < _FEW_PEOPLE:
        warnings.append(
            f"Only {population.people:,} people are simulated, and 3% live "
            "in care homes, so sampling error is large."
            + " A larger --people stands for the same council with less."
            * bool(scenario.population.council)
        )
    return [*warnings, *late_reform_warnings(scenario)]
