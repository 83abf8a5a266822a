"""The terminal and the report show each figure of the market under its own label."""

from pathlib import Path

import pandas as pd
import pytest

from abm import Result, run
from abm.studies.market.sentences import best_price

ROWS = {
    "People data": "people",
    "Insurable data": "insurable",
    "Can afford it data, assumptions": "can_afford",
    "Would gain assumptions": "would_gain",
    "Buy assumptions": "buy",
    "on low demand": "buy_low",
    "on high demand": "buy_high",
}
MONEY = {
    "regular premiums a year": "annual_premium",
    "single premiums": "single_premium",
    "home equity": "home_equity",
}


def test_the_funnels_the_sentences_and_the_report(cli, says, short_lives):
    keys = ("transitions", "private_risk_spread")
    sets = [f"health.{name}={short_lives.get(f'health.{name}')}" for name in keys]
    sets += ["choice.covers=[1]", "insurer.oldest_age=72"]
    out = cli(
        "market", "--people", 3000, "--years", 12, *(f"--set={each}" for each in sets), "--out", "result"
    ).out
    result, page = Result.load("result"), Path("result/report.html").read_text()
    (baseline,) = result.summary["policies"]
    stock, flow = baseline["stock"]["all"], baseline["flow"]["all"]
    for text in (out, page):
        words = (
            "offered in 2026-27, # people would buy it (# to # on low and high assumptions), and then # new"
        )
        says(text, words, stock["buy"], stock["buy_low"], stock["buy_high"], flow["buy"])
    largest = max("ABCD", key=lambda segment: baseline["stock"][segment]["buy"])
    says(page, "income), with #% of the buyers", baseline["stock"][largest]["buy"] / stock["buy"])
    says(
        page,
        f"Segment {largest} has the most buyers: # of #",
        baseline["stock"][largest]["buy"],
        stock["buy"],
    )
    step = result.barriers.query("segment == 'all'").nlargest(1, "removed").iloc[0]
    says(page, "The largest barrier is that # people", step.removed)
    says(page, "would make most profit at a loading of #%", baseline["best_loading"])
    tax = result.implicit_tax.query("segment == 'all' and wealth_quintile == 0").iloc[0]
    says(page, "Everyone # #% ± #%", tax.people, tax.implicit_tax, tax.standard_error)

    for text in (out, page):
        for table, kind in zip(text.split("new retirees, at 65"), ("stock", "flow"), strict=True):
            for label, name in (ROWS | MONEY).items():
                cells = [
                    [baseline[kind][each][name], baseline[kind][each].get(f"{name}_standard_error")]
                    for each in (*"ABCD", "all")
                ]
                slot = " £#" if label in MONEY else " #"
                words = label + "".join(slot + " ± #" * bool(error) for _, error in cells)
                says(
                    "<p>" * (text is page) + table,
                    words,
                    *(each for value, error in cells for each in [value, error][: 1 + bool(error)]),
                )

    lived = run(result.scenario, threads=1)
    assert baseline["later_sales_a_year"] == pytest.approx(
        lived.policies.query("2026 < issue_year < 2037").weight.sum() / 10
    )
    pd.testing.assert_frame_equal(result.segments[lived.segments.columns], lived.segments)
    says(out, "the simulation sells # policies a year after the first", baseline["later_sales_a_year"])
    willing = result.willingness_to_pay.set_index(["segment", "method"]).loc["all", "single"]
    words = "would pay £# once for standard cover, against a mean price of £#; #% would pay the price"
    says(out, words, willing.p50, willing.mean_price, willing.above_price)
    says(out, "peaks at £#, at a loading of #%", baseline["best_profit"], baseline["best_loading"])
    near = best_price({"best_profit": 1e6, "best_loading": 0.75, "near_best_loadings": [0.5, 1.0]})
    assert near.endswith("75%, and is within a tenth of that from 50% to 100%.")
    says(out, "The means test crowds out #% of those", baseline["crowded_out"])
