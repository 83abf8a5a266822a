"""The tables of income and wealth that the fit aims at."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from calibration.evidence import Check
from calibration.health.model import FEMALE, MALE, SEXES
from calibration.infrastructure.arrays import Floats, Records
from calibration.population.measures import EHS, ETB, WAS, Measured
from calibration.population.official import official_table
from calibration.population.tax import ALLOWANCE
from calibration.units import WEEKS_A_YEAR

_MEAN_STATE_PENSION = 210.73  # a week in August 2025; DWP benefit statistics, February 2026
# Mean gross income of single men and women over that of couples. ONS, Pension Trends 2012, chapter 11.
_SINGLE_TO_COUPLE_INCOME = (345 / 610, 279 / 610)
_SPI = "HMRC Survey of Personal Incomes, 2023-24"


class Surveys:
    """The published tables, to set beside a sample of equal weight in 2026-27 prices."""

    def __init__(self, folder: Path) -> None:
        def table(name: str, *index: str) -> dict[tuple[str, str], dict[str, float]]:
            rows = official_table(folder, f"{name}.csv").astype(dict.fromkeys(index, str))
            return dict(rows.set_index(list(index)).to_dict("index"))

        head = "age_of_household_reference_person"
        self._wealth = table("wealth_by_age_gb_2020_22", head, "component")
        self._owners = table("home_ownership_by_age_income_england_2023_24", head, "income_quintile")
        self._taxpayers = table("taxpayer_income_by_age_uk_2023_24", "age", "sex")
        self._deciles = official_table(folder, "retired_income_deciles_uk_2023_24.csv")
        self._savings = official_table(folder, "financial_wealth_by_income_decile_gb_2020_22.csv")
        bands = official_table(folder, "total_wealth_bands_65plus_gb.csv")
        self._wealth_bands = bands[bands["period"] == bands["period"].max()]

    def checks(self, rows: Records) -> list[Check]:
        """Every figure that the fit aims at."""
        ours = Measured(rows, self._mean_interest(1)[0])
        parts = (self._ownership, self._assets, self._total_wealth, self._incomes, self._taxed, self._by_sex)
        return [check for part in parts for check in part(ours)]

    def savings_quartiles(self, rows: Records) -> Iterator[Check]:
        """No table gives quartiles at 65+. These are those of the income group with the same median."""
        ours, table = Measured(rows, 0), self._savings.sort_values("median_gbp")
        for band, chosen in ours.age_bands():
            median = self._wealth[band, "net_financial"]["median_gbp"]
            for name, percent, tolerance in (("lower", 25, 2_500), ("upper", 75, 20_000)):
                implied = float(np.interp(median, table["median_gbp"], table[f"p{percent}_gbp"]))
                value = float(np.percentile(ours.savings[chosen], percent))
                figure = f"Savings, {name} quartile (implied), households {band}"
                yield Check(figure, implied, value, tolerance, WAS, relative=False)

    def _mean_interest(self, parts: int) -> Floats:
        """Retired households' mean investment income, in equal parts of the range of equivalised income."""
        interest, households = (
            self._deciles[name].to_numpy(float).reshape(parts, -1)
            for name in ("mean_investment_income_gbp_year", "households_thousands")
        )
        return np.asarray(np.average(interest, axis=1, weights=households))

    def _ownership(self, ours: Measured) -> Iterator[Check]:
        for band, chosen in ours.age_bands():
            yield ours.owners_check(band, self._owners[band, "all"]["owner_share"])
            owns = (ours.home[chosen] > 0)[np.argsort(ours.gross[chosen], kind="stable")]
            # The survey's quintiles are of all ages, so each holds its own share of older households.
            quintiles = [self._owners[band, str(quintile)] for quintile in range(1, 6)]
            bounds = np.cumsum([quintile["households_thousands"] for quintile in quintiles])
            for number, part in enumerate(np.split(owns, (bounds[:-1] / bounds[-1] * len(owns)).astype(int))):
                figure = f"Owners, households {band}, income fifth {number + 1}"
                yield Check(figure, quintiles[number]["owner_share"], float(part.mean()), 0.05, EHS, False)

    def _assets(self, ours: Measured) -> Iterator[Check]:
        for band, _ in ours.age_bands():
            for component, name in (("net_property", "Property"), ("net_financial", "Savings")):
                published = self._wealth[band, component]
                yield from ours.asset_checks(band, name, published["median_gbp"], published["mean_gbp"])

    def _total_wealth(self, ours: Measured) -> Iterator[Check]:
        """The survey's total has pensions and contents too. Scaling them to its means tests the spread."""
        total = ours.home + ours.savings
        pensions, rank = ours.total(ours.private), ours.rows["rank"][ours.first]
        for band, chosen in ours.age_bands():
            mean = {part: row["mean_gbp"] for (age, part), row in self._wealth.items() if age == band}
            contents = mean["total"] - mean["net_property"] - mean["net_financial"] - mean["private_pension"]
            total[chosen] += pensions[chosen] * mean["private_pension"] / pensions[chosen].mean()
            total[chosen] += contents * (0.25 + 1.5 * rank[chosen])  # assumed to rise with rank
        by_person, bands = ours.by_person(total), self._wealth_bands
        below = bands["percent_of_people_65plus"].cumsum() / bands["percent_of_people_65plus"].sum()
        for bound, share in zip(bands["upper_gbp"].iloc[:-1], below, strict=False):
            figure = f"People 65+ with total household wealth below £{bound:,.0f}"
            yield Check(figure, float(share), float((by_person < bound).mean()), 0.04, WAS, relative=False)

    def _incomes(self, ours: Measured) -> Iterator[Check]:
        published = self._deciles["lower_bound_equivalised_disposable_gbp_year"].tolist()[1:]
        deciles = ours.income_checks(range(10, 100, 10), published)
        yield from deciles
        quintile = np.searchsorted([check.ours for check in deciles[1::2]], ours.equivalised)
        interest = np.bincount(quintile, ours.total(ours.interest), 5) / np.bincount(quintile, minlength=5)
        for number, target in enumerate(self._mean_interest(5)):
            figure = f"Investment income, mean, income fifth {number + 1}"
            yield Check(figure, float(target), float(interest[number]), 0.3, ETB)

    def _taxed(self, ours: Measured) -> Iterator[Check]:
        """Ages 65-69 are left out, since many then still earn."""
        age, pays = ours.rows["age"], ours.taxable > ALLOWANCE
        for band, chosen in (("70-74", (age >= 70) & (age < 75)), ("75+", age >= 75)):
            incomes = [ours.taxable[chosen & pays & (ours.rows["sex"] == sex)] for sex in (MALE, FEMALE)]
            rows = [self._taxpayers[band, sex] for sex in SEXES]
            for sex, row, income in zip(SEXES, rows, incomes, strict=True):
                for statistic, value in (("median", np.median(income)), ("mean", income.mean())):
                    figure = f"Taxpayers' income, {statistic}, {band}, {sex}"
                    yield Check(figure, row[f"{statistic}_income_before_tax_gbp"], float(value), 0.1, _SPI)
            women = rows[FEMALE]["taxpayers_thousands"] / sum(row["taxpayers_thousands"] for row in rows)
            share = len(incomes[FEMALE]) / sum(map(len, incomes))
            yield Check(f"Women's share of taxpayers, {band}", women, share, 0.03, _SPI, relative=False)

    def _by_sex(self, ours: Measured) -> Iterator[Check]:
        weekly = float(ours.state_pension(2025)[ours.retired].mean() / WEEKS_A_YEAR)
        yield Check("State Pension, mean a week", _MEAN_STATE_PENSION, weekly, 0.02, "DWP, August 2025")
        for sex, name in enumerate(SEXES):
            single = ours.gross[(ours.size == 1) & (ours.rows["sex"][ours.first] == sex)]
            ratio = float(single.mean() / ours.gross[ours.size == 2].mean())
            figure = f"Single people's mean income over couples', {name}"
            yield Check(figure, _SINGLE_TO_COUPLE_INCOME[sex], ratio, 0.1, "ONS Pension Trends, 2010-11")
