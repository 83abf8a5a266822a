"""The report of `ltcsim optimise`."""

from collections.abc import Iterator
from functools import cache, partial

from abm.output.result import Result
from abm.present import style
from abm.present.formats import Show, about, percent, pounds, whole
from abm.present.report import Answer, Headline, Report
from abm.present.table import EVERY_ROW, Figures, Table
from abm.studies.optimise.charts import charts
from abm.studies.optimise.tables import OFFERS, SYMBOLS
from abm.studies.shared.prices import prices_notes

_BASES = {"paper": "the paper's basis, in real US dollars", "england": "England's basis, in real pounds"}
_share = partial(percent, places=0)


def report(result: Result) -> Report:
    keys, basis, drawn = result.scenario.optimise, result.summary["basis"], cache(lambda: charts(result))
    money = partial(pounds, symbol=SYMBOLS[result.summary["currency"]])
    buyer = "woman" if keys.sex == "female" else "man"
    pension, cover_price = money(basis["pension"]), money(basis["cover_price"])
    given = "The starting wealth and house" + ", and the grid's values," * ("grid" in result.tables)
    return Report(
        ("optimise",),
        _answer(result, money),
        charts=lambda: drawn().values(),
        pictures=lambda: {name: style.image(figure) for name, figure in drawn().items()},
        tables=lambda: _tables(result, money),
        subject=[
            f"A healthy {buyer} of {keys.age}, on {_BASES[keys.preset]}.",
            f"Liquid wealth {money(keys.liquid)}, house {money(keys.house)}, pension {pension}.",
            f"1 a year for life costs {basis['annuity_price']:.2f}; full cover, {cover_price}.",
            *prices_notes(result, given),
        ],
        notes=[
            f"The gain depends heavily on the floor ({money(basis['floor'])} a year) and on the least estate "
            f"({money(basis['least_estate'])}), which is an assumption."
        ],
        about_england=keys.preset == "england",
    )


def _answer(result: Result, money: Show) -> Answer:
    best = result.summary
    annuity, cover, gain = _share(best["annuity_share"]), _share(best["cover"]), about(best["gain"], money)
    return Answer(
        "What is a homeowner's best mix of annuity and care cover?",
        [
            f"The best purchase spends {annuity} of liquid wealth on the annuity, and covers {cover} of care "
            "costs.",
            f"It is worth about {gain} of extra wealth.",
        ],
        [Headline("Annuity share", annuity), Headline("Cover", cover), Headline("Gain", gain)],
    )


def _tables(result: Result, money: Show) -> Iterator[Table]:
    annuity, cover = Figures("Annuity share", "annuity_share", _share), Figures("Cover", "cover", _share)
    gain = Figures("Gain", "gain", money)
    yield Table(
        "The best purchase",
        "Gain is the extra liquid wealth that would make having neither product as good.",
        result.options.assign(offered=result.options["offered"].map(OFFERS)),
        {"offered": "On offer"},
        [
            annuity,
            Figures("Pays a year", "annuity_income", money),
            cover,
            Figures("Premium", "cover_premium", money),
            Figures("Value", "value", whole),
            gain,
        ],
    )
    if "grid" in result.tables:
        names, grid = result.arguments["grid"], result.grid[result.grid["offered"] == "both"]
        yield Table(
            "With both on offer, across the grid",
            "",
            grid.assign(**{name: grid[name].map(_key_value) for name in names}),
            {name: name for name in names},
            [annuity, cover, gain],
            terminal_rows=EVERY_ROW,
        )


def _key_value(value: object) -> str:
    return f"{value:,.10g}" if isinstance(value, float) else str(value)
