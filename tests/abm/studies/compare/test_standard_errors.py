"""The standard errors of a comparison, against the spread of its figures over seeds."""

import numpy as np
import pandas as pd

from abm import Scenario, compare

SEEDS = 40


def figures(seed):
    scenario = Scenario(seed=seed, years=3, population={"people": 2000}, compare={"range": False})
    result = compare(scenario, {"lifetime_cap": 30_000, "lower_capital_limit": 5_000}, threads=1)
    (reform,), lifetime = result.summary["reforms"], result.lifetime.query("policy != 'baseline'")
    for name in ("yearly_cost", "present_value"):
        yield "costs", name, reform[name], reform[f"{name}_standard_error"]
    for row in result.difference.query("year == 2028 and standard_error > 0").itertuples():
        yield "difference", row.measure, row.difference, row.standard_error
    for row in result.gains.query("by in ['all', 'wealth_quintile']").itertuples():
        yield "gains", f"mean_gain {row.group}", row.mean_gain, row.mean_gain_standard_error
        yield "gains", f"winners {row.group}", row.winners, row.winners_standard_error
    for row in result.ledger.query("year == 2028 and standard_error > 1").itertuples():
        yield "ledger", row.party, row.gain, row.standard_error
    for row in lifetime.query("standard_error > 0").itertuples():
        yield "lifetime", row.measure, row.value, row.standard_error


def test_standard_errors_match_the_spread_over_seeds():
    rows = [row for seed in range(SEEDS) for row in figures(seed)]
    by_figure = pd.DataFrame(rows, columns=["table", "figure", "value", "error"]).groupby(["table", "figure"])
    ratios = by_figure.value.std() / by_figure.error.agg(lambda errors: np.sqrt(np.mean(errors**2)))
    ratios = ratios[by_figure.size() == SEEDS]
    # A spread over 40 seeds is itself good to 11%, and a mean of many such ratios to less.
    assert len(ratios) > 30 and ratios.between(0.4, 1.7).all(), ratios
    assert ratios.groupby("table").mean().between(0.65, 1.35).all(), ratios
    assert 0.85 < ratios.mean() < 1.15
