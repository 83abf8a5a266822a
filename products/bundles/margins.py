"""Risk margins of care cover with a second cover, on the same lives or on different ones."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import InputError
from products.bundles.covers import ANNUITY, CARE, COVERS, LIFE, Covers, best_estimates
from products.bundles.settings import BundleSettings
from products.bundles.simulation import simulate_book
from products.risk_measures import conditional_tail_expectation, value_at_risk

MEASURES = {"VaR": value_at_risk, "CTE": conditional_tail_expectation}
BATCHES = 20  # standard errors come from the spread of this many batches of trials

_MOST_TRIALS_OF_A_BOOK = 1_000_000
_SMALL_BOOK = 10


@dataclass(frozen=True, eq=False)
class BookValues:
    """A book's exact mean present value, and its simulated ones."""

    mean: float
    values: Floats

    def risk(self, measure: str, level: float) -> tuple[float, Floats]:
        """The measure over all trials, and over each batch."""
        batches = [MEASURES[measure](batch, level) for batch in np.array_split(self.values, BATCHES)]
        return MEASURES[measure](self.values, level), np.array(batches)


def trial_count(settings: BundleSettings) -> int:
    trials = settings.trials or max(1_000_000 // settings.policies, 100_000)
    if settings.policies > _SMALL_BOOK and trials > _MOST_TRIALS_OF_A_BOOK:
        raise InputError(
            f"bundle.trials: the limit is {_MOST_TRIALS_OF_A_BOOK:,} for more than {_SMALL_BOOK} policies."
        )
    return trials


def simulate_books(
    standard: Covers,
    annuitants: Covers,
    settings: BundleSettings,
    seed: int,
    progress: Callable[[float], None] | None = None,
) -> dict[str, tuple[BookValues, BookValues]]:
    """The bundled and the separate book for each second cover. `annuitants` buy an annuity alone."""
    lives = [standard] if annuitants is standard else [standard, annuitants]
    policies, trials, runs = settings.policies, trial_count(settings), list[Floats]()

    def advance(done: float) -> None:
        if progress:
            progress((len(runs) + done) / len(lives))

    for covers, random in zip(lives, np.random.default_rng(seed).spawn(len(lives)), strict=True):
        runs.append(simulate_book(covers, policies, trials, random, advance))
    means = [policies * best_estimates(covers) for covers in lives]

    def book(cover: int, run: int, shift: int) -> BookValues:
        second = np.roll(runs[run][:, cover], shift)
        return BookValues(float(means[0][CARE] + means[run][cover]), runs[0][:, CARE] + second)

    # The previous trial's lives are independent of this one's, so they serve as the other buyers.
    return {
        COVERS[ANNUITY]: (book(ANNUITY, 0, shift=0), book(ANNUITY, -1, shift=1)),
        COVERS[LIFE]: (book(LIFE, 0, shift=0), book(LIFE, 0, shift=1)),
    }


def compare_books(
    books: dict[str, tuple[BookValues, BookValues]], settings: BundleSettings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The margins of each book, and what bundling saves on each policy."""
    margins, savings = [], []
    for cover, (bundled, separate) in books.items():
        for measure in MEASURES:
            for level in sorted(set(settings.levels)):
                case = {"cover": cover, "measure": measure, "level": level}
                together, batches_together = bundled.risk(measure, level)
                apart, batches_apart = separate.risk(measure, level)
                margins.append(case | _margin("bundled", bundled.mean, together, batches_together))
                margins.append(case | _margin("separate", separate.mean, apart, batches_apart))
                selection = separate.mean - bundled.mean
                saved = {
                    "margin_saved": apart - together - selection,
                    "selection_saved": selection,
                    "saving": apart - together,
                    "standard_error": _standard_error(batches_apart - batches_together),
                }
                savings.append(case | {name: value / settings.policies for name, value in saved.items()})
    return pd.DataFrame(margins), pd.DataFrame(savings)


def _margin(sold: str, mean: float, value: float, batches: Floats) -> dict[str, object]:
    return {
        "sold": sold,
        "best_estimate": mean,
        "value": value,
        "margin": value - mean,
        "margin_share": value / mean - 1 if mean else np.nan,
        "standard_error": _standard_error(batches),
    }


def _standard_error(batches: Floats) -> float:
    return float(batches.std(ddof=1) / np.sqrt(len(batches)))
