"""The tables that a reader of a run sees."""

import pandas as pd

from abm.output.measures import YEAR_COLUMNS
from abm.output.result import Result
from abm.present.formats import count, financial_year, rough_pounds
from abm.present.table import Figures, Table
from abm.scenario.prices import price_year
from abm.studies.shared.area_exhibits import PLANNING_YEAR, area_table, council_of
from abm.studies.shared.prices import deflated

_CARE = {
    "people": "People aged 65+",
    "care_home": "  in care homes",
    "care_at_home": "  needing care at home",
    "paid_care_at_home": "    with paid care",
    "unmet_need": "    with no care (assumed)",
    "council_supported": "  supported by councils",
    "care_cost": "Cost of paid care",
    "council_paid": "  paid by councils",
    "nhs_paid": "  paid by the NHS",
    "person_paid": "  paid by people themselves",
}
_INSURANCE = {
    "policies": "Insurance policies",
    "premiums": "  premiums",
    "equity_receipts": "  receipts from homes",
    "claims": "  claims",
    "reserve": "  reserve at the year's end",
}
_BY_YEAR = (
    Figures("In care homes", "care_home", count),
    Figures("Paid care at home", "paid_care_at_home", count),
    Figures("Supported by councils", "council_supported", count),
    Figures("Cost of paid care", "care_cost", rough_pounds),
    Figures("Councils pay", "council_paid", rough_pounds),
    Figures("The NHS pays", "nhs_paid", rough_pounds),
    Figures("People pay", "person_paid", rough_pounds),
)
_BY_AREA = (
    Figures("In care homes", "care_home", count, error=True),
    Figures("Paid care at home", "paid_care_at_home", count, error=True),
    Figures("Supported by the council", "council_supported", count, error=True),
    Figures("Net spending", "council_paid", rough_pounds, error=True),
)


def _with_errors(values: pd.DataFrame, errors: pd.DataFrame) -> pd.DataFrame:
    """Rows like those of `years.parquet`, in real terms, with NAME_standard_error for each measure."""
    measures = errors.filter(items=YEAR_COLUMNS).drop(columns="year")
    real, real_errors = (
        deflated(each, YEAR_COLUMNS, values["price_index"]) for each in (values[measures.columns], measures)
    )
    return values.assign(**real).join(real_errors.add_suffix("_standard_error"))


def real_years(result: Result) -> pd.DataFrame:
    years = _with_errors(result.years, result.standard_errors)
    if "paid_care_at_home" not in years:  # stored before it had a column
        paid = years["supported_at_home"] + years["self_funding_at_home"]
        years = years.assign(paid_care_at_home=paid, paid_care_at_home_standard_error=None)
    return years


def care_table(result: Result) -> Table:
    return _three_years(result, "People in care, and who pays", _CARE)


def insurance_table(result: Result) -> Table:
    return _three_years(result, "If care insurance were on sale", _INSURANCE)


def years_table(result: Result) -> Table:
    rows = real_years(result)
    rows = rows.assign(year=rows["year"].map(financial_year))
    return Table("Each year", _note(result), rows, {"year": "Year"}, _BY_YEAR)


def _three_years(result: Result, title: str, labels: dict[str, str]) -> Table:
    years = real_years(result).assign(people_standard_error=0.0)
    years = years.iloc[sorted({0, min(9, len(years) - 1), len(years) - 1})].set_index("year")
    rows = pd.DataFrame(
        {
            "label": label,
            "is_total": not label.startswith(" "),
            "show": rough_pounds if YEAR_COLUMNS[name].unit.startswith("GBP") else count,
            **{
                f"{year}{end}": years[name + end][year]
                for year in years.index
                for end in ("", "_standard_error")
            },
        }
        for name, label in labels.items()
        if name in years  # an older result lacks some
    )
    figures = [Figures(financial_year(year), str(year), None, error=True) for year in years.index]
    return Table(title, _note(result), rows, {"label": ""}, figures)


def _note(result: Result) -> str:
    return (
        "People are counted each April. Money is a year's, in "
        f"{financial_year(price_year(result.scenario))} prices."
    )


def by_area(result: Result) -> Table:
    """The first year."""
    rows, year = _with_errors(result.areas, result.area_standard_errors), result.scenario.start_year
    rows = rows[rows["year"] == year]
    rows = rows.assign(
        **{f"each{end}": rows[f"council_paid{end}"] / rows["people"] for end in ("", "_standard_error")}
    )
    each = Figures("Net spending for each person aged 65+", "each", rough_pounds, error=True)
    title = f"People in care and spending, by {result.summary['by']}, {financial_year(year)}"
    return area_table(result, title, _spending_note(result), rows, (each, *_BY_AREA))


def council_table(result: Result) -> Table:
    rows = _with_errors(result.areas, result.area_standard_errors).query(
        "year <= @last", local_dict={"last": max(PLANNING_YEAR, result.scenario.start_year)}
    )
    return Table(
        f"People in care and spending in {council_of(result)}",
        f"People are counted each April. {_spending_note(result)}",
        rows.assign(year=rows["year"].map(financial_year)),
        {"year": "Year"},
        (Figures("People aged 65+", "people", count), *_BY_AREA),
        terminal_rows=0,
    )


def _spending_note(result: Result) -> str:
    prices = financial_year(price_year(result.scenario))
    return f"Net spending is councils' on long-term care at 65+, less clients' charges, in {prices} prices."
