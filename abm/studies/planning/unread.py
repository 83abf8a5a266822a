"""Keys that were changed but that a planning study does not read."""

from abm.scenario.schema import Scenario

_MOST_NAMED = 4


def unread_key_warnings(scenario: Scenario, study: str, read: tuple[str, ...]) -> list[str]:
    """A warning if a key differs from its default and is not among, or below, the dotted names in `read`."""
    default, prefixes = Scenario(), tuple(f"{name}." for name in ("name", "seed", *read))
    unread = [
        name
        for name, _ in Scenario.declared_keys()
        if not f"{name}.".startswith(prefixes) and scenario.get(name) != default.get(name)
    ]
    if not unread:
        return []
    others = f" and {len(unread) - _MOST_NAMED} more" if len(unread) > _MOST_NAMED else ""
    return [f"These keys have no effect on {study}: {', '.join(unread[:_MOST_NAMED])}{others}."]
