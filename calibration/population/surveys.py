"""Simulated households measured as each official survey measures real ones, in that survey's prices."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

import numpy as np

from calibration.arrays import Bools, Floats, Records
from calibration.economy.cpi import price_ratio
from calibration.evidence import Check
from calibration.health.model import FEMALE, MALE, RETIREMENT_AGE, SEXES
from calibration.population.official import official_table
from calibration.settings import PRICE_YEAR

_WEEKS = 365.25 / 7
_INCOME_YEAR = 2023
_TAX_BANDS = ((12_570, 0.2), (50_270, 0.2))  # each rate is on top of the one before
_ONE_ADULT = 2 / 3  # the modified OECD scale, on which a couple is 1
_MEAN_STATE_PENSION = 210.73  # a week in August 2025; DWP benefit statistics, February 2026
# Mean gross income of single men and women over that of couples. ONS, Pension Trends 2012, chapter 11.
_SINGLE_TO_COUPLE_INCOME = (345 / 610, 279 / 610)
_BANDS = {"65-74": (65, 74), "75+": (75, 120)}

_WAS = "ONS Wealth and Assets Survey, 2020-22"
_ETB = "ONS Effects of taxes and benefits, 2023-24"
_SPI = "HMRC Survey of Personal Incomes, 2023-24"
_EHS = "English Housing Survey, 2023-24"


class Surveys:
    """The published tables."""

    def __init__(self, folder: Path) -> None:
        def table(name: str, *index: str) -> dict[object, dict[str, float]]:
            rows = official_table(folder, f"{name}.csv").astype(dict.fromkeys(index, str))
            return dict(rows.set_index(list(index)).to_dict("index"))

        head = "age_of_household_reference_person"
        self.wealth = table("wealth_by_age_gb_2020_22", head, "component")
        self.owners = table("home_ownership_by_age_income_england_2023_24", head, "income_quintile")
        self.taxpayers = table("taxpayer_income_by_age_uk_2023_24", "age", "sex")
        self.benefits = table("benefit_rates_weekly", "financial_year")
        self.deciles = official_table(folder, "retired_income_deciles_uk_2023_24.csv")
        self.savings = official_table(folder, "financial_wealth_by_income_decile_gb_2020_22.csv")
        bands = official_table(folder, "total_wealth_bands_65plus_gb.csv")
        self.wealth_bands = bands[bands["period"] == bands["period"].max()]

    def state_pension_ratio(self, year: str) -> float:
        """The full rate in a year over the rate in 2026-27. It has outrun prices."""
        return self.benefits[year]["new_state_pension"] / self.benefits["2026-27"]["new_state_pension"]

    def fifths(self, column: str) -> Floats:
        """Retired households' mean of a column, in each fifth of equivalised income."""
        households = self.deciles["households_thousands"].to_numpy(float).reshape(5, 2)
        return np.asarray(
            np.average(self.deciles[column].to_numpy().reshape(5, 2), axis=1, weights=households)
        )


class Measured:
    """A sample of equal weight, in 2026-27 prices, set beside the surveys."""

    def __init__(self, rows: Records, surveys: Surveys) -> None:
        self._rows, self._surveys = rows, surveys
        self._first = np.flatnonzero(np.diff(rows["household_id"], prepend=-1))
        self._size = rows["household_size"][self._first].astype(int)
        self._retired = rows["age"] >= RETIREMENT_AGE
        self._home, self._savings = self._total(rows["home"]), self._total(rows["savings"])
        self._wealth_prices = (price_ratio(PRICE_YEAR, 2020, 0) + price_ratio(PRICE_YEAR, 2021, 0)) / 2
        self._private = rows["private_pension"] * price_ratio(PRICE_YEAR, _INCOME_YEAR, 0)

    def checks(self) -> list[Check]:
        """Every figure that the fit aims at."""
        parts = (
            self._ownership,
            self._assets,
            self._total_wealth,
            self._incomes,
            self._taxpayers,
            self._by_sex,
        )
        return [check for part in parts for check in part()]

    def savings_quartiles(self) -> Iterator[Check]:
        """No table gives quartiles at 65+. These are those of the income group of all ages with the same median."""
        table = self._surveys.savings.sort_values("median_gbp")
        for band, chosen in self._age_bands():
            median = self._surveys.wealth[band, "net_financial"]["median_gbp"]
            for name, column, percent, tolerance in (
                ("lower", "p25_gbp", 25, 2_500),
                ("upper", "p75_gbp", 75, 20_000),
            ):
                implied = float(np.interp(median, table["median_gbp"], table[column]))
                ours = float(np.percentile(self._savings[chosen], percent)) * self._wealth_prices
                figure = f"Savings, {name} quartile (implied), households {band}"
                yield Check(figure, implied, ours, tolerance, _WAS, relative=False)

    def _total(self, amounts: Floats) -> Floats:
        return np.add.reduceat(amounts, self._first)

    def _age_bands(self) -> Iterator[tuple[str, Bools]]:
        age = self._rows["age"][self._first]
        for band, (youngest, oldest) in _BANDS.items():
            yield band, (age >= youngest) & (age <= oldest)

    @cached_property
    def _interest(self) -> Floats:
        """Each person's investment income, at the one yield that gives the survey's mean."""
        deciles = self._surveys.deciles
        mean = np.average(deciles["mean_investment_income_gbp_year"], weights=deciles["households_thousands"])
        return np.asarray(self._rows["savings"] * mean / self._savings.mean())

    @cached_property
    def _taxable(self) -> Floats:
        state = self._rows["state_pension"] * self._surveys.state_pension_ratio("2023-24")
        return np.asarray(state + self._private + self._interest)

    def _with_pension_credit(self, income: Floats) -> Floats:
        rates = self._surveys.benefits["2023-24"]
        guarantee = np.where(self._size == 2, rates["pension_credit_couple"], rates["pension_credit_single"])
        return np.maximum(income, guarantee * _WEEKS)

    @cached_property
    def _gross(self) -> Floats:
        return self._with_pension_credit(self._total(self._taxable))

    def _ownership(self) -> Iterator[Check]:
        for band, chosen in self._age_bands():
            owns = (self._home[chosen] > 0)[np.argsort(self._gross[chosen])]
            overall = self._surveys.owners[band, "all"]
            yield Check(
                f"Owners, households {band}", overall["owner_share"], float(owns.mean()), 0.01, _EHS, False
            )
            # The survey's fifths are of all ages, so each holds its own share of older households.
            fifths = [self._surveys.owners[band, str(fifth)] for fifth in range(1, 6)]
            bounds = np.cumsum([fifth["households_thousands"] for fifth in fifths])
            for number, part in enumerate(np.split(owns, (bounds[:-1] / bounds[-1] * len(owns)).astype(int))):
                figure = f"Owners, households {band}, income fifth {number + 1}"
                yield Check(figure, fifths[number]["owner_share"], float(part.mean()), 0.05, _EHS, False)

    def _assets(self) -> Iterator[Check]:
        assets = {"net_property": ("Property", self._home), "net_financial": ("Savings", self._savings)}
        for band, chosen in self._age_bands():
            for component, (name, amounts) in assets.items():
                published, ours = self._surveys.wealth[band, component], amounts[chosen] * self._wealth_prices
                for statistic, value in (("median", np.median(ours)), ("mean", ours.mean())):
                    figure = f"{name}, {statistic}, households {band}"
                    yield Check(figure, published[f"{statistic}_gbp"], float(value), 0.05, _WAS)

    def _total_wealth(self) -> Iterator[Check]:
        """The survey's total has pensions and contents too. They are scaled to its means, to test only the spread."""
        total = (self._home + self._savings) * self._wealth_prices
        pensions, rank = self._total(self._private), self._rows["rank"][self._first]
        for band, chosen in self._age_bands():
            mean = {part: row["mean_gbp"] for (age, part), row in self._surveys.wealth.items() if age == band}
            contents = mean["total"] - mean["net_property"] - mean["net_financial"] - mean["private_pension"]
            total[chosen] += pensions[chosen] * mean["private_pension"] / pensions[chosen].mean()
            total[chosen] += contents * (0.25 + 1.5 * rank[chosen])  # assumed to rise with rank
        by_person = np.repeat(total, self._size)[self._retired]
        bands = self._surveys.wealth_bands
        below = bands["percent_of_people_65plus"].cumsum() / bands["percent_of_people_65plus"].sum()
        for bound, share in zip(bands["upper_gbp"].iloc[:-1], below, strict=False):
            figure = f"People 65+ with total household wealth below £{bound:,.0f}"
            yield Check(figure, float(share), float((by_person < bound).mean()), 0.04, _WAS, relative=False)

    def _incomes(self) -> Iterator[Check]:
        """Council tax is taken to cancel housing and disability benefits, none of which is drawn."""
        tax = sum(rate * np.maximum(self._taxable - threshold, 0) for threshold, rate in _TAX_BANDS)
        disposable = self._with_pension_credit(self._total(self._taxable - tax))
        equivalised = disposable / np.where(self._size == 2, 1, _ONE_ADULT)
        bounds = np.percentile(np.repeat(equivalised, self._size)[self._retired], np.arange(10, 100, 10))
        published = self._surveys.deciles["lower_bound_equivalised_disposable_gbp_year"].to_numpy()[1:]
        for number, (target, ours) in enumerate(zip(published, bounds, strict=True), 1):
            yield Check(
                f"Equivalised disposable income, percentile {number}0", float(target), float(ours), 0.05, _ETB
            )
        fifth = np.searchsorted(bounds[1::2], equivalised)
        interest = np.bincount(fifth, self._total(self._interest), 5) / np.bincount(fifth, minlength=5)
        for number, target in enumerate(self._surveys.fifths("mean_investment_income_gbp_year")):
            figure = f"Investment income, mean, income fifth {number + 1}"
            yield Check(figure, float(target), float(interest[number]), 0.3, _ETB)

    def _taxpayers(self) -> Iterator[Check]:
        """Ages 65-69 are left out, since many then still earn."""
        age, pays = self._rows["age"], self._taxable > _TAX_BANDS[0][0]
        for band, chosen in (("70-74", (age >= 70) & (age < 75)), ("75+", age >= 75)):
            incomes = [self._taxable[chosen & pays & (self._rows["sex"] == sex)] for sex in (MALE, FEMALE)]
            rows = [self._surveys.taxpayers[band, sex] for sex in SEXES]
            for sex, row, income in zip(SEXES, rows, incomes, strict=True):
                for statistic, value in (("median", np.median(income)), ("mean", income.mean())):
                    figure = f"Taxpayers' income, {statistic}, {band}, {sex}"
                    yield Check(figure, row[f"{statistic}_income_before_tax_gbp"], float(value), 0.1, _SPI)
            women = rows[FEMALE]["taxpayers_thousands"] / sum(row["taxpayers_thousands"] for row in rows)
            ours = len(incomes[FEMALE]) / sum(map(len, incomes))
            yield Check(f"Women's share of taxpayers, {band}", women, ours, 0.03, _SPI, relative=False)

    def _by_sex(self) -> Iterator[Check]:
        weekly = self._rows["state_pension"][self._retired].mean() / _WEEKS
        ours = float(weekly * self._surveys.state_pension_ratio("2025-26"))
        yield Check("State Pension, mean a week", _MEAN_STATE_PENSION, ours, 0.02, "DWP, August 2025")
        for sex, name in enumerate(SEXES):
            single = self._gross[(self._size == 1) & (self._rows["sex"][self._first] == sex)]
            ratio = float(single.mean() / self._gross[self._size == 2].mean())
            figure = f"Single people's mean income over couples', {name}"
            yield Check(figure, _SINGLE_TO_COUPLE_INCOME[sex], ratio, 0.1, "ONS Pension Trends, 2010-11")
