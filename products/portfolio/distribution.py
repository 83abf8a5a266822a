"""Risk measures and fans from a book's simulated outcomes."""

import numpy as np
import pandas as pd

from calibration.infrastructure.arrays import Floats
from products.risk_measures import conditional_tail_expectation, value_at_risk

OUTCOMES = ("loss", "benefits", "receipts", "shortfall", "peak_funding_need")
PATHS = ("benefits_paid", "net_cash_flow", "invested_assets")
PERCENTILES = (5, 25, 50, 75, 95)
_USUAL_LEVELS = (0.75, 0.9, 0.95, 0.99)
_RESAMPLES = 200


def risk_measures(losses: Floats, level: float) -> pd.DataFrame:
    """VaR and CTE at `level` and the usual ones, with bootstrap standard errors and margins over the mean."""
    random, rows = np.random.default_rng(0), []
    resamples = [random.choice(losses, len(losses)) for _ in range(_RESAMPLES)]
    for each in sorted({level, *_USUAL_LEVELS}):
        row = {"level": each}
        for name, measure in (("var", value_at_risk), ("cte", conditional_tail_expectation)):
            row[name] = measure(losses, each)
            row[f"{name}_standard_error"] = float(
                np.std([measure(again, each) for again in resamples], ddof=1)
            )
            row[f"{name}_margin"] = row[name] - losses.mean()
        rows.append(row)
    return pd.DataFrame(rows)


def ruin(losses: Floats, assets: float) -> tuple[float, float]:
    """The chance that `assets` and all receipts, with interest, do not pay every benefit; its standard
    error."""
    chance = float((losses > assets).mean())
    return chance, float(np.sqrt(chance * (1 - chance) / len(losses)))


def variance_from_sampling(outcomes: dict[str, Floats], scale: float) -> float:
    """The share of the loss's variance that is there only because each life stands for `scale` policies."""
    if scale <= 1 or not outcomes["loss"].var():
        return 0.0
    return min(float(outcomes["gap_between_halves"].var() * (1 - 1 / scale) / outcomes["loss"].var()), 1.0)


def fan(outcomes: dict[str, Floats], start_year: int) -> pd.DataFrame:
    """The mean and percentiles of each path in each year."""
    frames = []
    for name in PATHS:
        paths = outcomes[name]
        bands = {f"p{point}": np.percentile(paths, point, axis=0) for point in PERCENTILES}
        years = start_year + np.arange(paths.shape[1])
        frames.append(pd.DataFrame({"year": years, "measure": name, "mean": paths.mean(axis=0), **bands}))
    return pd.concat(frames, ignore_index=True)
