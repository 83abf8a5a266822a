"""What a Mesa model needs in order to be seeded, copied and freed alike on Mesa 3.3 and 3.5."""

import warnings
from typing import Any

import mesa
import numpy as np

from calibration.infrastructure.errors import InputError


class MesaModel(mesa.Model):  # type: ignore[misc]
    """Each `stream` of one seed has its own `random` and `rng`. A subclass's `step` sets `_stepped`."""

    def __init__(self, seed: int, stream: int) -> None:
        self._agents_made, self._stepped = 0, False
        self.step = self._checked_step  # Mesa wraps whatever `step` is when the model starts
        if stream:
            seed = int(np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64)[0])
        super().__init__(rng=seed)

    def register_agent(self, agent: mesa.Agent) -> None:
        super().register_agent(agent)
        # Mesa 3.3 counts agents in a global table, which a copy does not share and which keeps models alive.
        getattr(mesa.Agent, "_ids", {}).pop(self, None)
        agent.unique_id = self._agents_made = self._agents_made + 1

    def _checked_step(self, *arguments: Any, **keywords: Any) -> None:
        self._stepped = False
        own_class: Any = type(self)
        own_class.step(self, *arguments, **keywords)
        if not self._stepped:
            name = type(self).__name__
            warnings.warn(f"{name}.step did not call super().step(), so no year has passed.", stacklevel=1)


def seed_keys(rng: Any, seed: int | None) -> dict[str, int]:
    """The scenario's `seed` for Mesa's two ways of giving one, if either was given."""
    if rng is not None and seed is not None:
        raise InputError("Give rng or seed, not both.")
    if (given := seed if rng is None else rng) is None:
        return {}
    if isinstance(given, int | np.integer):
        return {"seed": int(given)}
    return {"seed": int(np.random.default_rng(given).integers(2**63))}
