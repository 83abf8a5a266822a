"""The assumptions of low and high demand, which follow the central ones unless the user gives them."""

from collections.abc import Iterator

from abm.scenario.keys.choice import Frictions
from abm.scenario.schema import Scenario
from abm.studies.shared.context import StudyContext
from abm.studies.shared.uncertain import declared, moved_end

_LATER_OFFERS = ("considers_later", "considers_after_widowhood")
UNREAD_KEYS = tuple(f"choice.{end}.{name}" for end in ("low", "high") for name in _LATER_OFFERS)
_CENTRAL_KEYS = {
    f"choice.{end}.{name}": f"choice.{name}"
    for end in ("low", "high")
    for name in Frictions.model_fields
    if name not in _LATER_OFFERS
}


def following_ends(context: StudyContext) -> dict[str, float]:
    """The value of each key of `[choice.low]` and `[choice.high]` that was not given."""
    return {
        name: moved_end(context.scenario, central, declared(name).default)
        for name, central in _CENTRAL_KEYS.items()
        if not _is_given(context, name)
    }


def with_ends(scenario: Scenario, ends: dict[str, float]) -> Scenario:
    return scenario.changed({name: value for name, value in ends.items() if value != scenario.get(name)})


def crossed_end_warnings(scenario: Scenario) -> Iterator[str]:
    for name, central in _CENTRAL_KEYS.items():
        end, own = scenario.get(name), scenario.get(central)
        if (end - own) * (declared(name).default - declared(central).default) < 0:
            yield (
                f"{name} = {end:g} is {'above' if end > own else 'below'} {central} = {own:g}, so low and "
                "high demand may not lie either side of the central figure."
            )


def _is_given(context: StudyContext, name: str) -> bool:
    scenario = context.scenario
    if scenario._origin.folder is None:
        table, _, key = name.rpartition(".")
        return key in scenario.get(table).model_fields_set
    # A stored result holds every key. If it does not say which followed, those at their defaults do.
    followed = context.earlier.get("following", {name: declared(name).default})
    return bool(scenario.get(name) != followed.get(name))
