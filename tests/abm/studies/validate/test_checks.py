"""The figures of `validate`, worked out from a run and from constant intensities."""

import numpy as np
import pytest
from scipy.linalg import expm

from abm import Result, Scenario, run, validate
from abm.studies.shared.council_checks import CouncilsYear
from calibration.health.targets import shipped_targets

# Healthy, care at home and care home.
GENERATOR = np.array([[-0.16, 0.05, 0.03], [0.0, -0.3, 0.1], [0.0, 0.0, -0.4]])
RATES = {
    ("healthy", "care_at_home"): 0.05,
    ("healthy", "care_home"): 0.03,
    ("healthy", "dead"): 0.08,
    ("care_at_home", "care_home"): 0.1,
    ("care_at_home", "dead"): 0.2,
    ("care_home", "dead"): 0.4,
}
# Councils' spending in 2021-22 over the same care at this year's rates.
FEES_THEN = 8.29 / (3.44 * 995 / 747 + 1.70 * (1335 - 267.68) / 810 + 3.15 * 370 / 270)


@pytest.fixture(scope="module")
def scenario(people_file, health_file):
    rows = [{"savings": savings, "sex": sex} for savings in (5_000, 900_000) for sex in ("male", "female")]
    rows[0]["private_pension"] = 15_000
    keys = {"years": 5, "population.people": 8000, "care.regional_fee_power": 0, "choice.rule": "none"}
    return Scenario().changed(keys | people_file(rows) | health_file({0: RATES}))


@pytest.fixture(scope="module")
def checks(scenario):
    return validate(scenario, threads=1).checks.set_index("figure")


def test_the_first_year_is_put_in_the_people_and_fees_of_2022(scenario, checks):
    lived = run(scenario, threads=1)
    first, scale = lived.years.iloc[0], 10_629_755 / 4000
    gross = first.council_paid + first.client_contributions
    clients = first.supported_at_home + first.full_cost_clients_at_home
    assert first.full_cost_clients_at_home and first.council_admissions and first.inheritance_tax
    expected = {
        "People aged 65+ in 2030": lived.years.people[4],
        "People aged 85+ in 2030": 0,
        "Share of 65+ in care homes, as simulated": first.care_home / first.people,
        "Council clients at home": clients * scale,
        "Share of councils' clients at home who pay the full cost": first.full_cost_clients_at_home / clients,
        "Self-funders at home": first.self_funding_at_home * scale,
        "Councils' new long-term admissions to care homes, a year": first.council_admissions
        * 10_981_092
        / 4000,
        "Inheritance tax, share of the UK's": first.inheritance_tax * scale * 124.61 / 142.22 / 7.1e9,
        "Council-supported residents": first.supported_in_care_home * scale,
        "Self-funders' share of residents": first.self_funding_in_care_home / first.care_home,
        "Councils' gross spending, £bn": gross * FEES_THEN * scale / 1e9,
        "Clients' share of that": first.client_contributions / gross,
    }
    assert checks.ours[list(expected)].to_dict() == pytest.approx(expected)
    errors = lived.standard_errors
    assert checks.standard_error["People aged 65+ in 2030"] == pytest.approx(errors.people[4])
    assert checks.standard_error["Self-funders at home"] == pytest.approx(
        errors.self_funding_at_home[0] * scale
    )
    assert "People aged 65+ in 2040" not in checks.index


@pytest.mark.parametrize(("year", "prices"), [("2021-22", 1), ("2009-10", 87.27 / 113.25)])
def test_high_costs_are_at_councils_rates_less_living_costs(scenario, checks, year, prices):
    steady = {"years": 51, "economy.fee_growth": 0, "economy.earnings_growth": 0}
    people = run(scenario.changed(steady), threads=1).people
    cost = people.real_cost_at_council_rate * FEES_THEN - 200 * people.years_in_care_home * 365.25 / 7
    shares = (cost * prices > 100_000).groupby(people.group).mean()
    ours = checks.loc[f"Share whose care costs pass £100,000 of {year}"]
    assert (ours.ours, ours.standard_error) == pytest.approx((shares.mean(), shares.sem()))


def test_the_health_figures_have_their_closed_forms(checks):
    shares = expm(80 * GENERATOR)[0] / expm(80 * GENERATOR)[0].sum()
    people = shipped_targets().population
    expected = {
        # Once the shares of the living have settled, they die at the healthy state's rate of leaving.
        "Life expectancy at 65, male": 1 / 0.16,
        "Cohort life expectancy at 65 in 2050, female": 1 / 0.16,
        "Share of 65+ in care homes": shares[2],
        "Share of 85+ in care homes": shares[2],
        "Care at home, share at 85+ over 65-69": 1,
        "Women per man in care homes": people[1].sum() / people[0].sum(),
        "Share of residents who are 80+": people[:, 80:].sum() / people.sum(),
        "Mean care-home stay, years": 1 / 0.4,
        "Residents' life expectancy at 65-69, female": 1 / 0.4,
        "Residents' life expectancy at 90+, male": 1 / 0.4,
        "Share of residents who die within a year": 1 - np.exp(-0.4),
        "Share of stays longer than a year": np.exp(-0.4),
        "Share of stays longer than 462 days": np.exp(-0.4 * 462 / 365.25),
        "Share of stays longer than three years": np.exp(-1.2),
    }
    assert checks.ours[list(expected)].to_dict() == pytest.approx(expected, rel=1e-3)
    assert checks.ours["Life expectancy at 65, richest fifth less poorest"] == pytest.approx(0, abs=1e-9)


def test_the_simulated_stays_have_their_closed_forms_too(checks):
    expected = {
        "Mean care-home stay, years": 1 / 0.4,
        "Share of residents who die within a year": 1 - np.exp(-0.4),
        "Share of stays longer than a year": np.exp(-0.4),
        "Share of stays longer than three years": np.exp(-1.2),
    }
    for figure, value in expected.items():
        ours = checks.loc[f"{figure}, as simulated"]
        assert abs(ours.ours - value) < 3.5 * ours.standard_error < 0.35 * value


def test_a_verdict_sets_the_difference_against_the_tolerance(checks):
    gaps = (checks.ours - checks.published) / checks.published.where(checks.relative, 1)
    assert np.allclose(checks.difference, gaps, equal_nan=True)
    assert (checks.verdict == "within tolerance").equals(gaps.abs() <= checks.tolerance)
    assert checks.verdict.nunique() == 2


def test_the_terminal_shows_each_check_and_counts_the_matches(cli, says):
    out = cli("validate", "--people", 60_000, "--years", 5, "--out", "result").out
    result = Result.load("result")
    sources = list(result.checks.source.unique())
    for row in result.checks.itertuples():
        error = [row.standard_error] if row.standard_error > 0 else []
        words = f"{row.figure} [{sources.index(row.source) + 1}] # #{' ± #' * len(error)}"
        aim = [row.aim_low, row.aim_high] if row.aim_low > 0 else [row.tolerance]
        words += " #% # to # " if row.aim_low > 0 else " #% #% " if row.relative else " # # "
        says(out, words + row.verdict, row.published, row.ours, *error, row.difference, *aim)
    counts = (
        (result.checks.verdict == "within tolerance")
        .groupby(result.checks.use, sort=False)
        .agg(["sum", "size"])
    )
    says(
        out,
        "Figures within tolerance: # of # fitted, # of # partly fitted, # of # not used in fitting.",
        *counts.to_numpy().ravel(),
    )
    for name, (within, figures) in zip(
        ("fitted", "partly_fitted", "not_fitted"), counts.to_numpy(), strict=True
    ):
        assert result.summary[name] == {"figures": figures, "within_tolerance": within}


def test_councils_are_judged_on_their_own_rates_and_in_two_halves():
    result = run(
        {"years": 1, "population.people": 50_000, "output.by": "council", "choice.rule": "none"}
        | {"population.new_cohorts": False}
    )
    areas = result.areas.merge(result.area_baselines, on="code", suffixes=("", "_then")).sort_values("code")
    halves = areas[~areas.name.isin(["City of London", "Isles of Scilly"])]
    ours = {check.figure: check.ours for _, check, _ in CouncilsYear.of(Scenario(), 50_000, threads=1).rows()}
    halves = halves.assign(
        clients=halves.council_supported + halves.full_cost_clients_at_home,
        net_spending=halves.council_paid,
        residents=halves.supported_in_care_home,
    )
    expected = [
        (half[name] / half.people).corr(half[f"published_{name}"] / half.people_then)
        for name, half in (
            ("clients", halves[::2]),
            *((name, halves[1::2]) for name in ("clients", "net_spending", "residents")),
        )
    ]
    assert list(ours.values())[:-1] == pytest.approx(expected)
    shares = areas.groupby("region").self_funding_in_care_home.sum() / areas.groupby("region").care_home.sum()
    assert list(ours.values())[-1] == pytest.approx(shares["South East"] / shares["North East"])
