"""The report of `ltcsim drawdown`."""

from collections.abc import Iterator
from functools import cache, partial

import pandas as pd

from abm.output.result import Result
from abm.present import style
from abm.present.formats import NORMAL_INTERVAL, Show, about, percent, pounds, whole
from abm.present.report import Answer, Headline, Report
from abm.present.table import EVERY_ROW, Figures, Table
from abm.studies.drawdown.charts import charts

_dollars = partial(pounds, symbol="$")
_OUTCOMES: dict[str, tuple[str, Show]] = {
    "consumption": ("Consumption a year", _dollars),
    "pension": ("  of which Age Pension", _dollars),
    "bequest": ("Bequest", _dollars),
    "ran_out": ("Chance that liquid wealth runs out", percent),
    "unfunded_care": ("Lifetime care costs left unfunded", _dollars),
    "guarantee_cost": ("Expected cost of the guarantee", _dollars),
    "guarantee_price": ("Cost of hedging the guarantee", _dollars),
}
_COMPARED = {"consumption": "Consumption", "bequest": "Bequest", "ran_out": "Runs out"}


def report(result: Result) -> Report:
    summary, keys, drawn = result.summary, result.scenario.drawdown, cache(lambda: charts(result))
    stand_in = f"Health follows the US estimates of {summary['health_model']}, standing in for Australia's."
    return Report(
        ("drawdown",),
        _answer(result),
        charts=lambda: drawn().values(),
        pictures=lambda: {name: style.image(figure) for name, figure in drawn().items()},
        tables=lambda: _tables(result),
        subject=[
            f"{whole(keys.lives)} healthy {'women' if keys.sex == 'female' else 'men'} of {keys.age}, "
            f"each with {_dollars(keys.wealth)}, over {keys.years} years.",
            "Money is in Australian dollars, at start-year prices.",
            *[stand_in] * (keys.health == "five_state"),
        ],
        findings=[
            f"{_dollars(summary['cover_premium'])} covers {percent(summary['cover'])} of care costs.",
            f"Nine in ten bequests are from {_dollars(summary['bequest_p5'])} to "
            f"{_dollars(summary['bequest_p95'])}.",
            f"Realised volatility is {percent(summary['realised_volatility'])}.",
        ],
        notes=[
            f"The {percent(summary['survivors'])} still alive at the end count at what they would leave then."
        ],
        not_counted=["The guarantee is not charged for."],
        about_england=False,
    )


def _answer(result: Result) -> Answer:
    summary = result.summary
    consumption, bequest = (about(summary[name], _dollars) for name in ("consumption", "bequest"))
    ran_out = percent(summary["ran_out"], 0)
    return Answer(
        "How does drawdown with care and death riders turn out?",
        [
            f"On average a retiree consumes about {consumption} a year, and leaves about {bequest}.",
            f"Liquid wealth runs out in {ran_out} of lives.",
        ],
        [
            Headline(_OUTCOMES[name][0], figure)
            for name, figure in zip(_COMPARED, (consumption, bequest, ran_out), strict=True)
        ],
    )


def _tables(result: Result) -> Iterator[Table]:
    summary = result.summary
    means = [(*shown, summary[name], summary[f"{name}_standard_error"]) for name, shown in _OUTCOMES.items()]
    yield Table(
        f"Baseline: {summary['strategy']}",
        "The guarantee's figures are present values.",
        pd.DataFrame(means, columns=["outcome", "show", "mean", "mean_standard_error"]),
        {"outcome": "Outcome"},
        [Figures("Mean", "mean", None, error=True)],
        interval=NORMAL_INTERVAL,
    )
    if len(result.differences):
        gaps = result.differences.pivot(index="strategy", columns="measure").loc[
            result.strategies["strategy"][1:]
        ]
        yield Table(
            "Change from the baseline, on the same lives and markets",
            "",
            gaps["difference"].join(gaps["standard_error"].add_suffix("_standard_error")).reset_index(),
            {"strategy": "Strategy"},
            [Figures(heading, name, _OUTCOMES[name][1], error=True) for name, heading in _COMPARED.items()],
            terminal_rows=EVERY_ROW,
            interval=NORMAL_INTERVAL,
        )
