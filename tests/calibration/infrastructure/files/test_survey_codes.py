"""A survey's codes are never taken for amounts, partners, or yes and no."""

import pandas as pd
import pytest

from calibration import InputError
from calibration.population.build import build_population
from calibration.population.settings import PopulationSettings

PEOPLE = "household_id,age,sex,income,savings,home\n{0},70,f,12000,{1},0\n{0},80,m,15000,500,0\n"


def built(file, **keys):
    keys |= {"file": str(file), "people": 100, "weight_to": "england"}
    return build_population(PopulationSettings.parse(keys), 2026, 1)


def household_sizes(population):
    rows = population.source.reference()
    return dict(zip(rows["age"].tolist(), rows["household_size"].tolist(), strict=True))


def test_futype_1_is_a_single_person(cases):
    assert household_sizes(built(cases / "elsa_futype.csv", coding={"wave": 9})) == {
        70: 2,
        66: 2,
        84: 1,
        80: 1,
    }


def test_harmonized_households_with_coded_wealth_are_left_out_and_counted(cases, left_out):
    population = built(path := cases / "harmonized_minus13.tab")
    assert household_sizes(population) == {70: 2, 66: 2}
    assert sum(left_out(path).values()) == 2
    assert "population.coding.missing_codes" in " ".join(population.notes)


@pytest.mark.parametrize(("codes", "people"), [([], 4), ([-13], 2), ([20000], 3)])
def test_the_user_can_name_the_codes_of_wealth(cases, codes, people):
    population = built(cases / "harmonized_minus13.tab", coding={"missing_codes": codes})
    assert len(household_sizes(population)) == people


def test_a_debt_that_may_be_a_code_is_kept_with_a_warning_in_the_derived_files(cases, saved):
    path = saved((cases / "elsa_futype.csv").read_text().replace(",2000,", ",-9,"))
    assert "row 4, column 'netfw_bu_s': was kept as an amount" in " ".join(
        built(path, coding={"wave": 9}).warnings
    )


@pytest.mark.parametrize(("household", "savings"), [(1, -8), (-9, 500)])
def test_what_looks_like_a_code_in_another_file_is_refused(saved, household, savings):
    with pytest.raises(InputError, match=r"rows? 2.* set population\.coding\.missing_codes"):
        built(saved(PEOPLE.format(household, savings)))


@pytest.mark.parametrize("savings", [-13, 9_999_998])
def test_an_amount_that_is_more_rarely_a_code_is_kept_with_a_warning(saved, savings):
    path = saved(PEOPLE.format(1, savings))
    assert any("row 2, column 'savings': was kept as an amount" in each for each in built(path).warnings)
    assert not any("was kept" in each for each in built(path, coding={"missing_codes": []}).warnings)


def test_people_whose_household_is_na_are_not_a_couple(saved):
    assert household_sizes(built(saved(PEOPLE.format("NA", 500)))) == {70: 1, 80: 1}


def test_each_of_two_joined_files_accounts_for_its_own_rows(cases, saved, left_out):
    people = pd.read_csv(cases / "elsa_futype.csv").replace({"age": {84: 55}})
    money = people.iloc[::-1, [0, 6, 7, 8, 9]].replace({"idauniq": {4: 5}})
    first = saved(people.iloc[:, :6].to_csv(index=False), "wave_9_ifs.csv")
    second = saved(money.to_csv(index=False), "wave_9_financial.csv")
    built(first, financial_file=second)
    young = {"with nobody aged 65+ in the household": 1}
    assert left_out(first) == young | {"with their partners, for column 'spinc_r_s': the value is missing": 1}
    assert left_out(second) == young | {f"of people who are not in {first}": 1}
