"""England's simulated lives meet the aims that the manual states."""

import pytest

from abm import validate

LEFT_OUT = "councils left out of the fit: correlation"


@pytest.fixture(scope="module")
def checks():
    return validate({"years": 8}).checks.set_index("figure")


@pytest.mark.parametrize(
    ("figure", "low", "high", "use"),
    [
        ("Mean care-home stay, years, as simulated", 2.3, 2.8, "fitted"),
        ("Share of stays longer than a year, as simulated", 0.53, 0.76, "fitted"),
        ("Share of residents who die within a year, as simulated", 0.23, 0.30, "fitted"),
        ("Residents' life expectancy at 65-69, male, as simulated", 0.8 * 6.3, 1.2 * 6.3, "fitted"),
        ("Residents' life expectancy at 65-69, female, as simulated", 0.8 * 7.0, 1.2 * 7.0, "fitted"),
        ("Residents' life expectancy at 90+, male, as simulated", 0.8 * 2.2, 1.2 * 2.2, "fitted"),
        ("Residents' life expectancy at 90+, female, as simulated", 0.8 * 2.9, 1.2 * 2.9, "fitted"),
        ("Council clients at home", 0.95 * 223_035, 1.05 * 223_035, "fitted"),
        ("Immediate-needs annuity of £20,000 a year at 85, £", 0.85 * 82_819, 1.15 * 82_819, "fitted"),
        ("Inheritance tax, share of the UK's", 0.65, 0.95, "fitted"),
        ("Self-funders at home", 80_000, 130_000, "partly fitted"),
        ("Councils' gross spending, £bn", 0.85 * 9.447, 1.15 * 9.447, "partly fitted"),
        ("Councils' new long-term admissions to care homes, a year", 52_048, 78_072, "not used in fitting"),
        (f"Clients per person, {LEFT_OUT}", 0.75, 1, "not used in fitting"),
        (f"Net spending per person, {LEFT_OUT}", 0.6, 1, "partly fitted"),
    ],
)
def test_the_aim_is_met(checks, figure, low, high, use):
    assert low < checks.ours[figure] < high and checks.use[figure] == use


def test_the_simulated_stays_agree_with_the_forward_equations(checks):
    simulated = checks.filter(like=", as simulated", axis=0)
    exact = checks.ours[simulated.index.str.removesuffix(", as simulated")].to_numpy()
    # The equations are at 2023's rates, and mortality has since fallen by some 3%.
    assert (
        len(simulated) == 10
        and (abs(simulated.ours - exact) < 3 * simulated.standard_error + 0.03 * exact).all()
    )


def test_the_regions_differ_by_the_recorded_amount_which_misses_the_aim(checks):
    ours = checks.loc["Self-funders' share of residents, South East over North East"]
    assert ours.ours == pytest.approx(1.42, abs=3 * ours.standard_error) and ours.verdict == "MISS"
