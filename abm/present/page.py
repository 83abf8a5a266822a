"""A result as one HTML file that needs no network."""

from base64 import b64encode
from functools import cache
from hashlib import sha256
from importlib.resources import files
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from abm.output.result import Result
from abm.present import style
from abm.present.assumptions import assumptions, limits
from abm.present.csv_text import csv_of
from abm.present.report import Report, answer_of, name_of

_MAIN_KEYS = (
    "population.people", "policy.upper_capital_limit", "care.residential_council_rate",
    "care.residential_market_fee", "care.at_home_council_rate", "economy.fee_growth",
    "economy.house_price_growth", "insurer.loading",
    "economy.interest", "economy.inflation", "insurer.deferment_rate",
)  # fmt: skip


class Picture(NamedTuple):
    """`above` and `below` are the heights of its title and its notes, as percentages of its width."""

    title: str
    note: str
    above: float
    below: float
    svg: str
    csv: str
    is_wide: bool


def report_page(result: Result, report: Report) -> str:
    keys = assumptions(result, report.sections)
    script = files("abm.present").joinpath("templates", "page.js").read_text(encoding="utf-8")
    return (
        _templates()
        .get_template("report.html")
        .render(
            result=result,
            report=report,
            name=name_of(result, report),
            answer=answer_of(result, report),
            tables=list(report.tables()),
            charts=map(picture_of, report.charts()),
            not_counted=report.not_counted,
            limits=limits(result, report.sections),
            keys=keys,
            main_keys=[key for key in keys if key.changed or key.key in _MAIN_KEYS],
            script=script,
            script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        )
        .lstrip()
    )


def notebook_page(result: Result, report: Report) -> str:
    return _templates().get_template("notebook.html").render(result=result, answer=answer_of(result, report))


@cache
def _templates() -> Environment:
    loader = PackageLoader("abm.present")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)


def picture_of(chart: style.Chart) -> Picture:
    above, below = (round(100 * inches / chart.get_figwidth(), 2) for inches in chart.margins)
    return Picture(
        chart.title,
        chart.note,
        above,
        below,
        svg=_inline("image/svg+xml", style.image(chart, "svg")),
        csv=_inline("text/csv", csv_of(chart.data)),
        is_wide=chart.is_wide,
    )


def _inline(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{b64encode(content).decode()}"
