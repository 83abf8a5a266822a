"""A unit in a heading, a title or a note is used or refused by every reader, and never dropped."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from calibration import InputError
from calibration.economy.curve import read_forward_rates
from calibration.health.presets import health_model
from calibration.health.settings import HealthSettings
from calibration.health.user_data.counts import fit_counts
from calibration.health.user_data.life_table import read_life_table
from calibration.health.user_data.panel import fit_panel
from calibration.health.user_data.prevalence import fit_prevalence
from calibration.health.user_data.transitions import read_transitions
from calibration.infrastructure.files.readings import readings_of
from calibration.population.settings import PopulationSettings
from calibration.population.user_data.survey import read_survey
from products.contracts.contract import Contract
from products.portfolio.policy_file import read_policy_file
from products.utilisation.claims import read_claims

HEALTH, AGES = HealthSettings(), np.arange(60, 100)
QX = 0.007 * np.exp(0.1 * (AGES - 60))
MOVES = {"age": 70, "from": ["healthy", "healthy", "care home"], "to": ["care home", "dead", "dead"]}
POLICY = {"id": ["A"], "sex": "F", "method": "immediate", "dob": "1941-05-02", "issue_date": "2024-06-01"}
PERSON = {"age": [70], "sex": "F", "income": 12000, "savings": 5000, "home": 200000}


def survey(path, **settings):
    return read_survey(path, PopulationSettings.parse({"file": path, **settings})).people


# Each reader's clean table, and its figures.
READERS = {
    "curve": ({"term": [1, 2, 5], "rate": [0.045, 0.04, 0.035]}, lambda path: read_forward_rates(path, 9)),
    "life table": (
        {"age": AGES, "male": QX, "female": 0.7 * QX},
        lambda path: read_life_table(path).rows["qx"],
    ),
    "transitions": (
        MOVES | {"intensity": [0.02, 0.04, 0.4]},
        lambda path: read_transitions(path, HEALTH).intensities(0, 70, 2026),
    ),
    "probabilities": (
        MOVES | {"probability": [0.02, 0.04, 0.3]},
        lambda path: read_transitions(path, HEALTH).intensities(0, 70, 2026),
    ),
    "counts": (
        {name: 2 * MOVES[name] for name in ("from", "to")}
        | {"age": [70] * 3 + [71] * 3, "count": [20, 40, 30, 22, 41, 33], "exposure": [1000, 1000, 90] * 2},
        lambda path: fit_counts(path, HEALTH).coefficients["coefficient"],
    ),
    "panel": ({"id": 1, "age": [70, 72], "state": ["healthy", "dead"]}, lambda path: fit_panel(path, HEALTH)),
    "prevalence": (
        {"age": [70], "care_at_home": 0.1, "care_home": 0.01},
        lambda path: fit_prevalence(path, None),
    ),
    "claims": (
        {"claim_id": ["A"], "start": "2025-01-01", "end": "2025-01-31", "paid": 3100, "benefit": 150},
        lambda path: read_claims(path, None, 0, False)[["paid", "benefit"]],
    ),
    "policies": (
        POLICY
        | {
            "benefit": 24000,
            "premium": 90000,
            "escalation": 0.03,
            "deferred_period": 2,
            "months_in_care": 30,
        },
        lambda path: read_policy_file(path, health_model(HEALTH), Contract()).rows[
            ["benefit", "premium", "escalation", "deferred_years", "months_in_care"]
        ],
    ),
    "survey": (PERSON, lambda path: survey(path)[["age", "income", "savings", "home"]]),
}


@pytest.fixture
def read(saved):
    def figures(reader, above="", column=None, unit="", times=1, below=""):
        table = pd.DataFrame(READERS[reader][0])
        if column:
            table = table.assign(**{column: table[column] * times}).rename(
                columns={column: f"{column} {unit}"}
            )
        text = f"{above}\n{table.to_csv(index=False)}\n{below}\n"
        return np.asarray(READERS[reader][1](saved(text)), dtype=float)

    return figures


@pytest.mark.parametrize(
    ("reader", "column", "unit", "times"),
    [
        ("curve", "term", "(days)", 365.25),
        ("curve", "term", "[in months]", 12),
        ("curve", "rate", "(bps)", 10_000),
        ("curve", "rate", "(% p.a.)", 100),
        ("curve", "rate", "(per cent)", 100),
        ("life table", "male", "(per 1,000)", 1000),
        ("life table", "female", "‰", 1000),
        ("life table", "male", "(per 100,000)", 100_000),
        ("transitions", "intensity", "(% a year)", 100),
        ("transitions", "age", "(months)", 12),
        ("counts", "exposure", "(days)", 365.25),
        ("counts", "exposure", "(person-months)", 12),
        ("claims", "benefit", "(£ per day)", 1),
        ("policies", "deferred_period", "(months)", 12),
        ("policies", "benefit", "(£ a year)", 1),
        ("policies", "escalation", "(bp)", 10_000),
        ("survey", "income", "(annual)", 1),
        ("survey", "age", "(years)", 1),
    ],
)
def test_a_headings_unit_is_used(read, reader, column, unit, times):
    assert read(reader, "", column, unit, times) == pytest.approx(read(reader))


@pytest.mark.parametrize(
    ("reader", "column", "unit"),
    [
        ("curve", "rate", "(per month)"),
        ("curve", "rate", "(bp)"),  # on values that are fractions
        ("life table", "male", "(5-year)"),
        ("transitions", "intensity", "(monthly)"),
        ("counts", "count", "(000s)"),
        ("claims", "paid", "($)"),
        ("claims", "paid", "€"),
        ("claims", "paid", "(days)"),
        ("claims", "paid", "(per week)"),
        ("claims", "benefit", "(weekly)"),
        ("policies", "premium", "(£ pcm)"),
        ("policies", "benefit", "(£k)"),
        ("policies", "deferred_period", "(days)"),
        ("survey", "savings", "(£m)"),
        ("survey", "income", "(£/week)"),
        ("survey", "home", "(2010 prices)"),
    ],
)
def test_a_headings_unit_that_cannot_be_used_is_refused(read, reader, column, unit):
    with pytest.raises(InputError, match=f"column '{column} "):
        read(reader, "", column, unit)


@pytest.mark.parametrize(
    ("reader", "title"),
    [
        ("curve", "Spot rates by maturity in months"),
        ("curve", "Tenor (days)"),
        ("curve", "months,"),
        ("curve", "Rates in basis points"),
        ("curve", "Spot rates (%)"),
        ("curve", "Spot rates per cent"),
        ("life table", "Deaths per 1000"),
        ("life table", "Five-year probabilities of death"),
        ("transitions", "Rates per 100 person-years"),
        ("transitions", "Intensities per month"),
        ("probabilities", "Monthly transition probabilities"),
        ("probabilities", "Two-year probabilities"),
        ("counts", "Exposure in person-months"),
        ("counts", "Counts in thousands"),
        ("panel", "Ages are in months"),
        ("prevalence", "Percentage of people in care"),
        ("claims", "Amounts in US dollars"),
        ("claims", "Amounts in pence"),
        ("claims", "Amounts per week"),
        ("claims", "Weekly benefit"),
        ("policies", "Premiums are monthly"),
        ("policies", "Benefits are annual; premiums are monthly"),
        ("policies", "Benefits in £ a week"),
        ("policies", "Deferred period in months"),
        ("policies", "All amounts £'000"),
        ("policies", "Our book (£m)"),
        ("policies", "Figures in thousands"),
        ("policies", "Thousands of pounds"),
        ("life table", "Six-month probabilities of death"),
        ("life table", "Probability of dying within two years"),
        ("life table", "Biennial death probabilities"),
        ("survey", "Monthly incomes"),
        ("survey", "Wealth in 2018-19 prices"),
        ("survey", "Wealth in €"),
    ],
)
def test_another_unit_in_a_title_or_a_note_is_refused(read, reader, title):
    for margin in ({"above": title}, {"below": f"Note: {title}"}):
        with pytest.raises(InputError, match=r"row \d+: says that"):
            read(reader, **margin)


@pytest.mark.parametrize(
    ("reader", "title"),
    [
        ("curve", "Daily spot rates by maturity in years"),
        ("curve", "Average over the last 30 days"),
        ("curve", "Curve with a 50bp shock and a 4.2% ultimate rate"),
        ("life table", "Period expectation of life based on data for the years 2018-2020"),
        ("life table", "Three-year life table; annual probabilities"),
        ("life table", "qx is the probability of dying before the next birthday"),
        ("counts", "Exposure in years from a monthly survey"),
        ("claims", "Monthly claims paid in the 12 months to March"),
        ("claims", "Claims over £1000 with a benefit of £150 a day"),
        ("claims", "Extract of 10000 claims with a wait of 90 days"),
        ("policies", "Monthly policy extract - updated once a month"),
        ("policies", "Policies with 3% escalation and benefits up to £50k"),
        ("policies", "Amounts in £ per year"),
        ("policies", "Run at 4 p.m. by the PA team"),
        ("survey", "Annual survey of 20 000 people in 2026-27 prices"),
    ],
)
def test_a_title_that_agrees_or_states_no_unit_is_passed_over(read, reader, title):
    assert read(reader, title) == pytest.approx(read(reader))


@pytest.mark.parametrize(
    ("reader", "title", "warned"),
    [
        ("claims", "Claims on the £150 per day plan", False),
        ("claims", "Benefit indexed at 3% per year", False),
        ("claims", "Benefits rise by 3% p.a.", False),
        ("claims", "Claims paid per month, 2024", True),
        ("claims", "Monthly benefit payments, 2024", True),
        ("claims", "Amounts in dollars, shown in pounds", True),
        ("policies", "Quarterly figures, March 2026", True),
        ("policies", "Monthly premium business; premiums are annualised", False),
        ("life table", "Three-year mortality rates, England 2020 to 2022", True),
        ("life table", "Quarterly mortality monitor", True),
        ("life table", "Mortality rates (5-year age bands interpolated)", False),
        ("life table", "qx, from central death rates", True),
        ("curve", "Risk-free curve, ultimate forward rate 3.3%", False),
        ("curve", "Spot rates derived from semi-annual coupon gilts", False),
        ("curve", "Spot rates, annually compounded (converted from continuous)", False),
        ("curve", "Nominal gilts, without index-linked ones", False),
        ("curve", "Semi-annual rates", True),
        ("curve", "Discount curve; nominal, derived from forward rates", True),
        ("life table", "Life table, radix per 100,000 births", True),
        ("policies", "Note: commission term is in days", True),
        ("curve", "EIOPA curve, CRA (bp): 10", False),
        ("curve", "1 to 40-year rates", False),
    ],
)
def test_an_ordinary_title_is_read_with_a_warning_if_it_may_state_a_unit(read, saved, reader, title, warned):
    assert read(reader, title) == pytest.approx(read(reader))
    table, figures = READERS[reader]
    figures(path := saved(f"{title}\n{pd.DataFrame(table).to_csv(index=False)}"))
    assert any("may mean" in doubt for doubt in readings_of([path])[0].doubts) == warned


def test_a_note_on_a_column_that_is_not_read_is_only_a_doubt(saved):
    table = pd.DataFrame(READERS["life table"][0]).assign(lx=1).to_csv(index=False)
    rows = read_life_table(path := saved(f"{table}Note: lx counts survivors per 100 000\n")).rows
    assert rows["qx"].max() == pytest.approx(QX[-1]) and "may mean" in readings_of([path])[0].doubts[0]


@pytest.mark.parametrize("reader", ["policies", "claims"])
def test_a_price_year_above_amounts_in_cash_is_warned_of(saved, reader):
    table, figures = READERS[reader]
    figures(path := saved(f"Amounts in 2019 prices\n{pd.DataFrame(table).to_csv(index=False)}"))
    assert "Row 1 says 2019 prices, but amounts were read as they stand" in readings_of([path])[0].doubts[0]


def test_ages_next_birthday_are_refused(read):
    with pytest.raises(InputError, match="ages last birthday, are needed"):
        read("life table", "Age next birthday")


@pytest.mark.parametrize("title", ["Dates are month first", "Dates: MM/DD/YYYY", "US dates"])
def test_dates_that_a_title_puts_month_first_are_refused_unless_they_leave_no_doubt(read, saved, title):
    assert read("claims", title) == pytest.approx(read("claims"))
    with pytest.raises(InputError, match="says that the month comes first"):
        READERS["claims"][1](
            saved(f"{title}\nclaim_id,start,end,paid,benefit\nA,01/01/2025,02/01/2025,90,150\n")
        )


@pytest.mark.parametrize("title", ["Central death rates (mx)", "Force of mortality"])
def test_a_life_table_of_central_rates_is_refused(read, title):
    with pytest.raises(InputError, match="qx, is needed"):
        read("life table", title)


def test_a_titles_unit_may_be_that_of_one_heading(read):
    for title in ("Exposure in months", "Time in months"):
        assert read("counts", title, "exposure", "(months)", 12) == pytest.approx(read("counts"))


def test_a_titles_per_cent_may_be_that_of_the_cells(saved):
    assert read_forward_rates(saved("Rates in per cent\nterm,rate\n1,4%\n"), 1) == pytest.approx([0.04])


def test_a_curve_in_days_earns_its_rate_over_those_days(cases):
    forward = (182 * np.log(1.046) - 91 * np.log(1.048)) / 91
    first_year = 1.046 ** (182 / 365.25) * np.exp(forward * (1 - 182 / 365.25)) - 1
    assert read_forward_rates(str(cases / "curve_in_days.csv"), 1) == pytest.approx([first_year])


def test_a_curve_titled_in_months_is_refused_with_the_heading_that_would_mend_it(cases, saved):
    with pytest.raises(InputError, match=r"in months.*'term \(months\)'"):
        read_forward_rates(path := str(cases / "curve_in_months.csv"), 5)
    mended = saved(Path(path).read_text().replace("Maturity,", "term (months),"))
    assert np.prod(1 + read_forward_rates(mended, 5)) == pytest.approx(1.035**5)


@pytest.mark.parametrize(
    "title",
    [
        "Continuously compounded",
        "Real spot rates",
        "One-year forward rates",
        "Index-linked gilt yields",
        "Semi-annually compounded",
        "Spot rates net of CPI inflation",
        "Force of interest by term",
        "Zero curve (cont. comp.)",
        "Gilt par yields",
    ],
)
def test_another_kind_of_interest_rate_is_refused(read, title):
    with pytest.raises(InputError, match="annually compounded, are needed"):
        read("curve", title)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("term,rate\n6,0.04\n12,0.04\n120,0.04\n", "look like months"),
        ("term,unit,rate\n3,M,0.04\n", "'unit'"),
        ("term,term_unit,rate\n3,M,0.04\n", "'term_unit'"),
        ("term,compounding,rate\n3,continuous,0.04\n", "'compounding'"),
    ],
)
def test_terms_that_may_not_be_years_get_a_warning(saved, text, doubt):
    read_forward_rates(path := saved(text), 1)
    assert doubt in readings_of([path])[0].doubts[0]


@pytest.mark.parametrize(
    "top", ["Males,,Females,\nage,qx ‰,age,qx ‰", "Per 1000\nMales,,Females,\nage,qx,age,qx"]
)
def test_a_life_table_in_two_blocks_is_held_to_its_units(saved, top):
    with pytest.raises(InputError, match="per 1,000"):
        read_life_table(
            saved(top + "".join(f"\n{age},{qx},{age},{qx}" for age, qx in zip(AGES, QX, strict=True)))
        )


@pytest.mark.parametrize("heading", ["Weekly income", "income (weekly)"])
def test_a_surveys_own_heading_must_agree_with_its_period(saved, heading):
    path = saved(pd.DataFrame(PERSON | {heading: 230}).to_csv(index=False))
    with pytest.raises(InputError, match=r"set population\.coding\.income_period"):
        survey(path, columns={"income": heading})
    assert list(survey(path, columns={"income": heading}, coding={"income_period": "week"})["income"]) == [
        230
    ]
