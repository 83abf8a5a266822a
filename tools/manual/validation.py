"""The tables that come from `ltcsim validate`."""

from typing import Any

import abm
from abm.output.result import Result
from abm.present.formats import INTERVAL
from abm.studies.validate.report import check_tables, costing_table, gap_table
from tools.manual.pages import DOCS, README, table, write_part, write_rest

# The README's name for each check that it repeats.
HEADLINES = {
    "Councils' gross spending, £bn": "Councils' spending, with their clients' charges",
    "Clients' share of that": "The share of that spending which clients pay",
    "Council-supported residents": "Care-home residents whom a council supports",
    "Self-funders at home": "People at home who pay for all their own care",
    "Self-funders' share of residents": "The share of residents who pay for all their own care",
    "Share of councils' clients at home who pay the full cost": (
        "The share of councils' clients at home who pay the full cost"
    ),
    "Councils' new long-term admissions to care homes, a year": (
        "Councils' admissions to care homes; on a wider definition, ours are too many"
    ),
    "Share of stays longer than three years, as simulated": "The share of care-home stays over three years",
    "Share whose care costs pass £100,000 of 2021-22": (
        "The share whose lifetime costs pass £100,000, against the government's estimate"
    ),
    "Share whose care costs pass £100,000 of 2009-10": "The same, against the Dilnot Commission's",
    "Clients per person, councils left out of the fit: "
    "correlation": "Each council's clients for each older person",
    "Net spending per person, councils left out of the fit: "
    "correlation": "Each council's spending for each older person",
    "Self-funders' share of residents, South East over "
    "North East": "How much more common self-funders are in the South East than in the North East",
}


def write() -> None:
    result = abm.validate()
    write_rest(DOCS / "validation.md", _every_check(result))
    write_part(README, "trust", trust(result.checks))


def trust(checks: Any) -> str:
    rows = checks.set_index("figure").loc[list(HEADLINES)].itertuples()
    return table(
        ("Figure", "Ours against the published one", "Use"),
        ((HEADLINES[row.Index], _gap(row), row.use.capitalize()) for row in rows),
        figures=[1],
    )


def _gap(row: Any) -> str:
    if row.Index.endswith("correlation"):
        return f"a correlation of {row.ours:.2f}"
    if row.aim_low > 0 and row.published < 10:
        return f"{row.ours:.1f} times, against {row.published:.1f}"
    if row.aim_low > 0:
        return f"{round(row.ours, -3):,.0f}, in a range of {row.aim_low:,.0f} to {row.aim_high:,.0f}"
    spread = INTERVAL * row.standard_error / row.published
    return f"{row.ours / row.published - 1:+z.0%} ± {max(spread, 0.01):.0%}".replace("-", "−")


def _every_check(result: Result) -> str:
    text = ""
    for each in (
        *check_tables(result.checks),
        costing_table(result.costings),
        gap_table(result.costing_gaps),
    ):
        rows = ([str(cell) for cell in row.cells] for row in each.rows())
        text += f"\n## {each.title}\n\n{table(each.headings, rows)}"
    listed = "".join(
        f"{number}. {source}\n" for number, source in enumerate(result.checks["source"].unique(), 1)
    )
    return f"{text}\n## Sources\n\n{listed}"
