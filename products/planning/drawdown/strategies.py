"""The ways of splitting and investing wealth that are compared."""

from dataclasses import dataclass, replace

import numpy as np

from calibration.infrastructure.arrays import Floats
from products.planning.drawdown.settings import DrawdownSettings


@dataclass(frozen=True)
class Strategy:
    """The fund holds `fixed_mix` in the stock if that is given, and otherwise aims at `target_volatility`."""

    care_share: float
    death_share: float
    target_volatility: float | None
    fixed_mix: float | None = None

    @property
    def name(self) -> str:
        if self.target_volatility is None:
            allocation = f"fixed {_percent(self.fixed_mix or 0.0)} stock"
        else:
            allocation = f"target {_percent(self.target_volatility)}"
        return f"care {_percent(self.care_share)}, death {_percent(self.death_share)}, {allocation}"

    def stock_share(self, estimated_volatility: Floats) -> Floats:
        """min(target / estimated volatility, 1), or the fixed share."""
        if self.target_volatility is None:
            return np.full(estimated_volatility.shape, self.fixed_mix)
        return np.asarray(np.minimum(self.target_volatility / estimated_volatility, 1.0))


def strategies(settings: DrawdownSettings) -> list[Strategy]:
    """The baseline first, then those that differ from it in the riders alone or in the allocation alone."""
    baseline = Strategy(settings.care_share, settings.death_share, settings.target_volatility)
    others = [
        *(replace(baseline, care_share=care, death_share=death) for care, death in settings.compare_splits),
        *(replace(baseline, target_volatility=target) for target in settings.compare_targets),
        *(replace(baseline, target_volatility=None, fixed_mix=mix) for mix in settings.compare_mixes),
    ]
    return list(dict.fromkeys([baseline, *others]))


def _percent(share: float) -> str:
    return f"{100 * share:.10g}%"
