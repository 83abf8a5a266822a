"""Excel's day numbers, from 1900 or from 1904, as both commands that read policies get them."""

from contextlib import nullcontext
from datetime import date, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, to_excel

import abm
from calibration import InputError
from calibration.economy.curve import read_forward_rates
from calibration.economy.settings import EconomySettings
from calibration.health.presets import health_model
from calibration.health.settings import HealthSettings
from calibration.infrastructure.files.readings import readings_of
from calibration.infrastructure.files.tables import InputColumn, read_table
from products.contracts.contract import Contract
from products.contracts.settings import FIRST_AGE, InsurerSettings
from products.portfolio.business import Business
from products.portfolio.policies import read_policies
from products.portfolio.policy_file import read_policy_file
from products.portfolio.settings import PortfolioSettings

BORN = [InputColumn("born", "date", minimum=date(1900, 1, 1), maximum=date(1999, 12, 31))]
ENGLAND = health_model(HealthSettings())
HEADER = ["policy_id", "sex", "method", "date_of_birth", "issue_date"]


@pytest.fixture
def workbook(tmp_path):
    def save(rows, epoch):
        book = openpyxl.Workbook()
        book.epoch = epoch
        for row in rows:
            book.active.append(row)
        book.save(tmp_path / "book.xlsx")
        return str(tmp_path / "book.xlsx")

    return save


def test_a_birth_before_1927_has_four_digits(cases):
    deaths = abm.experience(cases / "old_day_numbers.csv", end="2026-03-31").cells.query("actual > 0")
    assert sorted(deaths["age"]) == [90, 100]  # the second lived from 28 November 1920 to 31 October 2021


def test_a_workbook_that_counts_from_1904_is_not_four_years_early(cases):
    result = abm.experience(cases / "dates_1904.xlsx")
    assert result.summary["start"] == "2015-05-01" and "days since 1904" in result.readings[0]["text"]


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
def test_numbers_and_formatted_dates_give_the_same_days(workbook, epoch):
    days = [
        date(1910, 1, 1) + timedelta(int(day)) for day in np.random.default_rng(1).integers(0, 20_000, 200)
    ]
    rows = [[to_excel(day, epoch) if place % 2 else day] for place, day in enumerate(days)]
    assert list(read_table(workbook([["born"], *rows], epoch), BORN)["born"].dt.date) == days


def test_the_banks_days_count_from_1904_too(workbook):
    rows = [
        ["UK nominal spot curve"],
        ["years:", 1],
        [to_excel(date(2025, 10, 1), MAC_EPOCH), 4],
        ["30 Sep 25", 3],
    ]
    assert read_forward_rates(path := workbook(rows, MAC_EPOCH), 1) == pytest.approx(np.expm1([0.04]))
    assert "2025-10-01" in str(readings_of([path])[0])


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("14611\n1940", "could be a year"),
        ("85", "expected a date"),
        ("1940-01-01\n9999", "looks like a code"),
    ],
)
def test_a_year_an_age_or_a_code_is_not_taken_for_a_day(saved, cells, cause):
    with pytest.raises(InputError, match=cause):
        read_table(saved(f"born\n{cells}\n"), BORN)


def test_a_valuation_has_the_calendars_ages_at_issue(workbook):
    random, rows, ages = np.random.default_rng(3), [], []
    for place in range(60):
        born = date(int(random.integers(1923, 1937)), 2, 26) + timedelta(int(random.integers(6)))
        issued = date(int(random.integers(2003, 2009)), 2, 26) + timedelta(int(random.integers(6)))
        rows.append([place, "F", "single", to_excel(born, MAC_EPOCH), to_excel(issued, MAC_EPOCH), 1000])
        ages.append(issued.year - born.year - ((issued.month, issued.day) < (born.month, born.day)))
    path = workbook([[*HEADER, "premium"], *rows], MAC_EPOCH)
    terms = Contract(), InsurerSettings(), PortfolioSettings(), ENGLAND, EconomySettings(), 2026
    assert list(read_policies(path, Business(*terms)).policies["issue_age"]) == ages


@pytest.mark.parametrize(("issued", "too_young"), [("2020-02-29", True), ("2020-03-01", False)])
def test_the_youngest_age_at_issue_is_reached_on_the_birthday(tmp_path, issued, too_young):
    pd.DataFrame([["A", "F", "single", date(2020 - FIRST_AGE, 3, 1), issued]], columns=HEADER).to_csv(
        path := tmp_path / "book.csv", index=False
    )
    with pytest.raises(InputError, match="younger than") if too_young else nullcontext():
        assert len(read_policy_file(path, ENGLAND, Contract()).rows) == 1
