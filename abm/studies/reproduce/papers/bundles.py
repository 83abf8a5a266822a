"""Care cover bundled with life cover or an annuity."""

import pandas as pd

from abm.scenario.schema import Scenario
from calibration.evidence import Check, Discrepancy
from products.bundles.basis import BundleBasis
from products.bundles.covers import ANNUITY, COVERS, LIFE, Covers, best_estimates, correlation_with_care
from products.bundles.margins import compare_books, simulate_books
from products.bundles.settings import PAPER, BundleSettings

TITLE = "Risk margins of bundled care cover"

_ROWS = {
    (60, 1): (0.9840, 0.0043, 0.0084, 0.0008, 0.0015, 0.0003, 0.0006),
    (80, 4): (0.0167, 0.0172, 0.1291, 0.4719, 0.1940, 0.0633, 0.1078),
}
_BEST_ESTIMATES = {1: (1_619_658, 1_608_949, 1_620_955), 2: (2_787_688, 2_039_670, 1_303_017)}
_RECORDED_AT_65 = (1_840_167, 1_948_108, 1_370_604)
_MISLABELLED = "The paper heads this column 'age 65', but it is age 60 starting from state 2."
_MEASURES = (("VaR", 0.75), ("VaR", 0.8), ("CTE", 0.75), ("CTE", 0.8))
_ONE_POLICY = {
    ("annuity", "bundled"): (4_230_895, 4_790_754, 6_745_137, 7_306_618),
    ("annuity", "separate"): (4_046_900, 4_602_511, 6_550_902, 7_109_817),
    ("life", "bundled"): (3_853_513, 4_378_237, 6_297_411, 6_845_865),
    ("life", "separate"): (4_088_616, 4_644_361, 6_589_664, 7_148_343),
}
_BOOK_MARGINS = dict(zip(_ONE_POLICY, ((1.65, 3.16), (1.57, 2.99), (1.47, 2.83), (1.60, 3.06)), strict=True))
_SELECTION = {0.95: (253_691, 18_400), 0.9: (428_266, 37_700)}  # the paper's, and ours as recorded
_STATED_MODEL = (
    "Scaling annuitants' death rates, as the paper states, gives a far smaller cost than it prints."
)


def _covers(age: int = 60, state: int = 1, theta: float = 1.0) -> Covers:
    return BundleBasis.of_paper(age).covers(BundleSettings(age=age, start_state=state), theta)


def checks() -> list[Check]:
    compared = [
        Check(
            f"At {age}, state {state} to {to + 1}",
            paper,
            _covers(age).transitions[0, state - 1, to],
            3e-4,
            PAPER,
            False,
        )
        for (age, state), row in _ROWS.items()
        for to, paper in enumerate(row)
    ]
    for state, figures in _BEST_ESTIMATES.items():
        compared += [
            Check(f"Best estimate from state {state}, {name}", paper, ours, 0.001, PAPER)
            for name, paper, ours in zip(COVERS, figures, best_estimates(_covers(state=state)), strict=True)
        ]
    at_65 = zip(COVERS, _BEST_ESTIMATES[2], best_estimates(_covers(65)), _RECORDED_AT_65, strict=True)
    compared += [
        Discrepancy(
            f"Best estimate at 65, {name}",
            paper,
            ours,
            0.001,
            PAPER,
            known_discrepancy=_MISLABELLED,
            recorded=recorded,
        )
        for name, paper, ours, recorded in at_65
    ]
    compared += [
        Check(
            f"Correlation of care with {COVERS[cover]}",
            paper,
            correlation_with_care(_covers(), cover),
            0.01,
            PAPER,
            False,
        )
        for cover, paper in ((LIFE, -0.2779), (ANNUITY, 0.2779))
    ]
    standard = best_estimates(_covers())[ANNUITY]
    for theta, (paper, recorded) in _SELECTION.items():
        ours = best_estimates(_covers(theta=theta))[ANNUITY] - standard
        compared.append(
            Discrepancy(
                f"Cost of selection at θ = {theta}",
                paper,
                ours,
                0.005,
                PAPER,
                known_discrepancy=_STATED_MODEL,
                recorded=recorded,
            )
        )
    return compared + _simulated()


def _margins(policies: int) -> pd.DataFrame:
    settings, covers = BundleSettings(policies=policies), _covers()
    margins, _ = compare_books(simulate_books(covers, covers, settings, Scenario().seed), settings)
    return margins.set_index(["cover", "sold", "measure", "level"])


def _simulated() -> list[Check]:
    one, book = _margins(1), _margins(1_000)
    compared = []
    for (cover, sold), figures in _ONE_POLICY.items():
        for (measure, level), paper in zip(_MEASURES, figures, strict=True):
            label = f"Care + {cover}, {sold}, {measure} {100 * level:g}"
            compared.append(Check(label, paper, one["value"][cover, sold, measure, level], 0.005, PAPER))
        for measure, margin in zip(("VaR", "CTE"), _BOOK_MARGINS[cover, sold], strict=True):
            ours = 100 * book["margin_share"][cover, sold, measure, 0.75]
            compared.append(
                Check(f"  margin on 1,000 policies, {measure} 75, %", margin, ours, 0.05, PAPER, False)
            )
    return compared
