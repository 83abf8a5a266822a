"""Axes of a sweep that cannot mean what they seem to."""

from collections.abc import Iterator, Sequence

import pandas as pd

from abm.studies.sweep.points import Point

_SAMPLING_KEYS = ("seed", "population.people")


def idle_axis_warnings(costed: Sequence[tuple[Point, pd.DataFrame]], has_reform: bool) -> Iterator[str]:
    names = list(dict.fromkeys(name for point, _ in costed for name in point))
    has_reform |= any(name.startswith("policy.") for name in names)
    for name in names:
        if name in _SAMPLING_KEYS and not has_reform:
            yield (
                f"{name} only chooses the simulated lives, so with no reform these costs are sampling noise. "
                "Add --reform or --change to see how a reform's cost varies with it."
            )
        elif _moves_nothing(name, costed):
            yield f"Varying {name} changes no figure in this sweep."


def _moves_nothing(name: str, costed: Sequence[tuple[Point, pd.DataFrame]]) -> bool:
    """Whether points that differ only in this key, of which there are some, all have the same tables."""
    first: dict[str, pd.DataFrame] = {}
    for point, table in costed:
        others = repr({other: value for other, value in point.items() if other != name})
        if not first.setdefault(others, table).equals(table):
            return False
    return len(first) < len(costed)
