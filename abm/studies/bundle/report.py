"""The report of `ltcsim bundle`."""

import pandas as pd

from abm.output.result import Result
from abm.present.formats import NORMAL_INTERVAL, estimate, percent, whole
from abm.present.report import Answer, Headline, Report
from abm.present.table import EVERY_ROW, Figures, Table
from abm.studies.shared.prices import prices_notes

_NAMES = {"care": "Care cover", "life": "Life cover", "annuity": "Annuity"}
_PARTNERS = {"annuity": "an annuity", "life": "life cover"}
_CASE = {"cover": "Care with", "measure": "Measure"}


def report(result: Result) -> Report:
    summary, settings = result.summary, result.scenario.bundle
    buyer = ", ".join(filter(None, [f"age {summary['age']}", summary["sex"], summary["start_state"]]))
    scale = f", intensities × {settings.intensity_scale:g}" if settings.intensity_scale != 1 else ""
    return Report(
        ("bundle",),
        _answer(result),
        tables=lambda: [_savings(result), _covers(result), _margins(result)],
        subject=[
            f"Health model: {summary['health_model']}{scale}. Buyers: {buyer}.",
            "Benefits are level, paid at each year's end, and discounted at a force of "
            f"{percent(settings.force_of_interest, 2)}.",
            *prices_notes(result),
        ],
        not_counted=[
            "Lives are independent and the rates known, so these margins leave out the risk of a wrong basis."
        ],
        about_england=settings.basis != "paper",
    )


def _answer(result: Result) -> Answer:
    """By the value at risk, at the highest level asked for."""
    savings, currency = result.savings.query("measure == 'VaR'"), result.summary["currency"]
    sentences, figures = [], []
    for row in savings[savings["level"] == savings["level"].max()].itertuples():
        amount = f"{currency} {estimate(abs(row.saving), row.standard_error, _units, NORMAL_INTERVAL)}"
        effect = (
            f"Selling care cover with {_PARTNERS[row.cover]} {'raises' if row.saving < 0 else 'lowers'} the "
            f"value at risk (VaR {100 * row.level:g}) by"
        )
        sentences.append(f"{effect} {amount} a policy.")
        figures.append(Headline(effect, amount, "a policy"))
    return Answer("Does selling care cover in a bundle lower the insurer's risk?", sentences, figures)


def _savings(result: Result) -> Table:
    return Table(
        f"What bundling saves on each policy, {result.summary['currency']}",
        "A saving is negative where bundling costs more.",
        _with_levels(result.savings),
        _CASE,
        [
            Figures("On margin", "margin_saved", _units),
            Figures(f"On selection, θ = {result.scenario.bundle.theta:g}", "selection_saved", _units),
            Figures("Saving", "saving", _units),
            Figures("Standard error", "standard_error", _units),
        ],
        terminal_rows=EVERY_ROW,
    )


def _covers(result: Result) -> Table:
    covers, benefits = result.covers, result.summary["benefits"]
    pays = {
        "care": f"up to {_units(max(benefits['care'].values()))} a year",
        "life": _units(benefits["life"]),
        "annuity": f"{_units(benefits['annuity'])} a year",
    }
    return Table(
        f"One policy, {result.summary['currency']} (exact)",
        "",
        covers.assign(cover=covers["cover"].map(_NAMES), pays=covers["cover"].map(pays)),
        {"cover": "Cover", "pays": "Pays"},
        [
            Figures("Best estimate", "best_estimate", _units),
            Figures("Standard deviation", "standard_deviation", _units),
            Figures("Correlation with care", "correlation_with_care", _correlation),
        ],
    )


def _margins(result: Result) -> Table:
    summary = result.summary
    book = "one policy" if summary["policies"] == 1 else f"{summary['policies']:,} policies"
    return Table(
        f"Risk margins for {book}, {summary['currency']} ({whole(summary['trials'])} trials)",
        "",
        _with_levels(result.margins),
        _CASE | {"sold": "Sold"},
        [
            Figures("Value", "value", _units),
            Figures("Standard error", "standard_error", _units),
            Figures("Margin", "margin", _units),
            Figures("Of best estimate", "margin_share", lambda share: percent(share, 2)),
        ],
        terminal_rows=EVERY_ROW,
    )


def _with_levels(cases: pd.DataFrame) -> pd.DataFrame:
    return cases.assign(measure=[f"{row.measure} {100 * row.level:g}" for row in cases.itertuples()])


def _units(amount: float) -> str:
    return f"{amount:z,.0f}"


def _correlation(value: float) -> str:
    return "n/a" if pd.isna(value) else f"{value:+.4f}"
