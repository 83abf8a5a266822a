"""What `ltcsim quote` prints."""

import pandas as pd

from abm.output.result import Result
from abm.present.console import say, show_table
from abm.present.formats import percent, pounds
from abm.studies.quote.immediate_text import describe_annuity
from abm.studies.shared.fee_covered import fee_covered_note
from abm.studies.shared.prices import Repricing, prices_notes
from calibration.infrastructure.settings import PRICE_YEAR

_BASES = {
    "model": "the model's health rates",
    "pathways": "the pathways of Mayhew, Rickayzen and Smith (2017)",
}


def describe(result: Result) -> None:
    found = result.summary
    if "immediate" in found:
        describe_annuity(result)
        return
    share = f", or {percent(found['equity_share'])} of the home" if found["equity_share"] else ""
    rows = {
        "regular": ("Regular premium", "a year, while not claiming"),
        "capped": ("Capped premium", f"a year, the last at {found['last_premium_age']}"),
        "single": ("Single premium", "once"),
        "equity_share_value": ("Equity share", f"of today's home value{share}"),
        "equity_loan": ("Equity loan", f"rolling up at {percent(found['loan_rate'])}"),
    }
    show_table(
        f"Cover of {pounds(found['benefit_at_home'])} a year at home and "
        f"{pounds(found['benefit_care_home'])} in a "
        f"care home, from age {found['age']}",
        ["Method", "Paid", "Price"],
        [
            [*words, "not offered" if found[name] is None else pounds(found[name])]
            for name, words in rows.items()
        ],
        labels=2,
    )
    say(
        f"Priced on {_BASES[found['basis']]}, with a loading of "
        f"{percent(found['loading'], 0)} and expenses of "
        f"{percent(found['expense_rate'], 0)} of premiums."
    )
    say(" ".join(_basis_notes(result)) + "\n" if found["basis"] == "model" else "")
    if "options" in result.tables:
        _options(result)
    _cheapest(result.cheapest)
    has_means = result.arguments["income"] is not None or result.arguments["home"]
    if notes := prices_notes(result, "The person's income, savings and home" if has_means else ""):
        say(" ".join(notes))


def _basis_notes(result: Result) -> list[str]:
    insurer, factor = result.scenario.insurer, Repricing(result.scenario, PRICE_YEAR).factor
    notes = [
        f"Each policy also costs {pounds(insurer.initial_expense * factor)} to issue, "
        f"{pounds(insurer.yearly_expense * factor)} a year to run and {percent(insurer.claims_expense, 0)} "
        "of its benefits to pay."
    ]
    if insurer.pricing.house_price_growth is None:
        rate = percent(insurer.deferment_rate)
        notes.append(
            f"A share of a home is valued at a deferment rate of {rate}, less the costs of its sale."
        )
    return notes + fee_covered_note(result.summary["share_of_fee_covered"])


def _options(result: Result) -> None:
    options, person = result.options, result.arguments
    rows = [
        [row.method.replace("_", " "), f"{row.cover:g}×", pounds(row.price), "yes" if row.open else "no"]
        + [
            pounds(round(value, -2)) if pd.notna(value) else ""
            for value in (row.worth, row.worth_as_believed)
        ]
        for row in options.itertuples()
    ]
    headings = [
        "Method",
        "Cover",
        "Price",
        "Open and affordable",
        "Worth, fully informed",
        "Worth, as believed",
    ]
    motive = "a" if person["bequest_motive"] or person["partner"] else "no"
    show_table(
        f"Against doing nothing, with risk aversion {person['risk_aversion']} and {motive} bequest motive",
        headings,
        rows,
    )
    for column, who in (
        ("best", "Fully informed"),
        ("best_as_believed", "With the usual optimism and distrust"),
    ):
        best = options[options[column]]
        picks = [f"take {row.cover:g}× cover by {row.method.replace('_', ' ')}" for row in best.itertuples()]
        say(f"{who}, they would {picks[0] if picks else 'do nothing'}.")
    if (options["open"] & options["worth"].isna()).any():
        say("Like most owners, they would not use their home. Add --uses-home to value equity release.")
    say(
        "Worth is the extra savings that would make doing nothing as good. It rests on assumed preferences.\n"
    )


def _cheapest(table: pd.DataFrame) -> None:
    grid = table.pivot(
        index=["years_at_home", "house_price_growth"], columns="years_to_claim", values="cheapest"
    )
    rows = [
        [str(at_home), percent(growth), *(name.removeprefix("equity_") for name in names)]
        for (at_home, growth), names in zip(grid.index, grid.to_numpy(), strict=True)
    ]
    headings = ["Years of care at home", "House prices a year", *map(str, grid.columns)]
    show_table("The method that turns out cheapest, by years until the claim", headings, rows, labels=2)
