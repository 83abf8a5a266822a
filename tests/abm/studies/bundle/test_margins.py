"""The bundling study, against every path that a life of 110 can take."""

from itertools import product

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.stats import norm

from abm import Scenario, bundle
from calibration import Care, HealthModel, InputError

RATES = np.array([[0, 0.2, 0.1, 0.15], [0.1, 0, 0.3, 0.3], [0, 0, 0, 0.5], [0, 0, 0, 0]])
HEALTH = HealthModel(
    "made up",
    ("healthy", "at_home", "care_home", "dead"),
    tuple(Care),
    lambda sex, age, year: RATES * (age / 110 - 0.2 * sex + (year - 2026) / 50)[..., None, None],
)
COVERS = ("care", "life", "annuity")
KEYS = {"age": 110, "annuity": 8_000, "life_cover": 30_000, "intensity_scale": 1.2, "start_state": 2}


def studied(seed=1, **keys):
    return bundle(Scenario(seed=seed, bundle=KEYS | keys), health=HEALTH)


def outcomes(theta=1.0, start=1, scale=1.2, sex=1):
    """Each path's chance, and its present values `[path, cover]`."""
    matrices = []
    for year in range(5):
        rates = RATES * ((111 + year) / 110 - 0.2 * sex + year / 50) * scale * (1, 1, 1, theta)
        matrices.append(expm(rates - np.diag(rates.sum(axis=1))))
    paths = np.array([(start, *path, 3) for path in product(range(4), repeat=5)])
    chances = np.prod([matrices[year][paths[:, year], paths[:, year + 1]] for year in range(5)], axis=0)
    after, v = paths[:, 1:], np.exp(-0.05 * np.arange(1, 7))
    care, dies = np.array([0, 10_000, 25_000, 0])[after], (after == 3) & (paths[:, :-1] < 3)
    values = np.column_stack([care @ v, 30_000 * dies @ v, 8_000 * (after < 3) @ v])
    return chances[chances > 1e-14], values[chances > 1e-14]


def book_of_one(cover, sold, theta):
    (chances, values), column = outcomes(), COVERS.index(cover)
    if sold == "bundled":
        return chances, values[:, 0] + values[:, column]
    other_chances, others = outcomes(theta if cover == "annuity" else 1)
    return np.outer(chances, other_chances).ravel(), np.add.outer(values[:, 0], others[:, column]).ravel()


def var_and_cte(chances, values, level):
    order = np.argsort(values)
    reached = chances[order].cumsum()
    in_tail = np.diff(np.maximum(reached, level), prepend=level)
    return {
        "VaR": values[order][np.searchsorted(reached, level)],
        "CTE": in_tail @ values[order] / (1 - level),
    }


@pytest.fixture(scope="module")
def result():
    return studied(theta=0.7, trials=200_000)


def test_the_means_deviations_and_correlations_are_exact(result):
    chances, values = outcomes()
    mean, covariance = chances @ values, np.cov(values.T, aweights=chances, ddof=0)
    deviation = np.sqrt(covariance.diagonal())
    correlation = covariance[0] / deviation / deviation[0]
    assert list(result.covers.cover) == list(COVERS)
    assert pytest.approx(np.array([mean, deviation, correlation])) == result.covers.iloc[:, 1:].to_numpy().T
    summary = result.summary
    assert summary["best_estimate"] == pytest.approx(dict(zip(COVERS, mean, strict=True)))
    assert summary["correlation_with_care"] == pytest.approx(
        {"life": correlation[1], "annuity": correlation[2]}
    )
    assert summary["adverse_selection"] == pytest.approx(
        {"theta": 0.7, "cost": np.dot(*outcomes(0.7))[2] - mean[2]}
    )
    care = {"healthy": 0, "at_home": 10_000, "care_home": 25_000}
    assert summary["benefits"] == {"care": care, "life": 30_000, "annuity": 8_000}
    buyer = {"age": 110, "sex": "female", "start_state": "at_home", "policies": 1, "trials": 200_000}
    assert (buyer | {"currency": "£"}).items() <= summary.items() and result.warnings == []


def test_margins_are_the_var_and_cte_of_the_exact_distribution_less_its_mean(result):
    assert len(result.margins) == 16
    for row in result.margins.itertuples():
        chances, values = book_of_one(row.cover, row.sold, 0.7)
        low, high = (var_and_cte(chances, values, row.level + side)[row.measure] for side in (-0.004, 0.004))
        assert low - 4 * row.standard_error - 1e-6 <= row.value <= high + 4 * row.standard_error + 1e-6
        assert row.best_estimate == pytest.approx(chances @ values)
        assert row.margin == pytest.approx(row.value - row.best_estimate)
        assert row.margin_share == pytest.approx(row.margin / row.best_estimate)


def test_a_large_book_is_normal_and_savings_are_for_each_policy():
    result = studied(theta=0.7, policies=2_000, trials=10_000, levels=(0.9,))
    margins = result.margins.set_index(["cover", "measure", "sold"])
    for (cover, measure, sold), row in margins.iterrows():
        chances, values = book_of_one(cover, sold, 0.7)
        deviations = norm.ppf(0.9) if measure == "VaR" else norm.pdf(norm.ppf(0.9)) / 0.1
        assert row.best_estimate == pytest.approx(2_000 * chances @ values)
        assert row.margin == pytest.approx(
            deviations * np.sqrt(2_000 * np.cov(values, aweights=chances, ddof=0)), rel=0.05
        )
    for row in result.savings.itertuples():
        apart, together = (margins.loc[row.cover, row.measure, sold] for sold in ("separate", "bundled"))
        saved = [(apart[name] - together[name]) / 2_000 for name in ("margin", "best_estimate", "value")]
        assert [row.margin_saved, row.selection_saved, row.saving] == pytest.approx(saved, abs=1e-6)


def test_standard_errors_match_the_spread_over_seeds():
    results = [studied(seed, policies=20, trials=2_000, levels=(0.75,)) for seed in range(40)]
    for table, name in (("margins", "value"), ("savings", "saving")):
        spread = np.std([result[table][name] for result in results], axis=0, ddof=1)
        ratios = spread / np.mean([result[table].standard_error for result in results], axis=0)
        assert list(ratios) == pytest.approx([1] * len(ratios), abs=0.3)
        assert ratios.mean() == pytest.approx(1, abs=0.2)


def test_covers_left_out_are_worth_a_healthy_standard_buyers_care_cover():
    ours = studied(annuity=None, life_cover=None, sex="male", trials=1_000).summary["benefits"]
    care, life, annuity = np.dot(*outcomes(start=0, scale=1, sex=0))
    assert (ours["life"], ours["annuity"]) == pytest.approx((30_000 * care / life, 8_000 * care / annuity))


def test_a_certain_value_has_no_correlation():
    ours = studied(force_of_interest=0, trials=1_000).summary["correlation_with_care"]
    assert ours["life"] is None and ours["annuity"] > 0


def test_the_papers_basis_gives_an_independent_calculations_values_at_65():
    result = bundle(Scenario(bundle={"age": 65, "trials": 1_000}))
    assert list(result.covers.best_estimate) == pytest.approx([1_840_167, 1_948_108, 1_370_604], abs=1)
    assert (result.summary["currency"], result.summary["sex"], result.warnings) == ("NT$", None, [])


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ({"age": 60, "levels": (0.5, 0.89)}, None),
        ({"age": 59}, "extrapolated below 60"),
        ({"sex": "male"}, "bundle.sex, because the paper's basis ignores them"),
        ({"levels": (0.5, 0.91)}, "Fewer than 100 trials lie beyond level 0.91"),
        ({"basis": "scenario", "sex": "male", "age": 59}, None),
    ],
)
def test_a_doubtful_study_brings_its_warning(keys, warning):
    warnings = bundle(Scenario(bundle={"trials": 1_000} | keys)).warnings
    assert [warning in each for each in warnings] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"start_state": 4}, "The living states are: 1 healthy; 2 at_home; 3 care_home"),
        ({"care_benefits": (1.0, 2.0)}, "one amount for each living state"),
        ({"care_benefits": (0.0, -1.0, 2.0)}, "greater than or equal to 0"),
        ({"policies": 11, "trials": 1_000_001}, "the limit is 1,000,000 for more than 10 policies"),
    ],
)
def test_a_study_without_meaning_is_refused(keys, cause):
    with pytest.raises(InputError, match=cause):
        studied(**keys)


def test_the_terminal_shows_each_figure_under_its_heading(cli, says):
    keys = {"age": 90, "policies": 3, "trials": 1_000, "theta": 0.9, "intensity_scale": 1.25}
    flags = [part for name, value in keys.items() for part in (f"--{name.replace('_', '-')}", value)]
    printed, result = " ".join(cli("bundle", *flags).out.split()), bundle(Scenario(bundle=keys))
    labels = ("Care cover up to 1,800,000 a year", "Life cover 4,000,000", "Annuity 144,000 a year")
    lines = [
        "intensities × 1.25. Buyers: age 90, healthy.",
        "discounted at a force of 5.00%",
        "Cover Pays Best estimate Standard deviation Correlation with care",
        "Risk margins for 3 policies, NT$ (1,000 trials)",
        "Care with Measure Sold Value Standard error Margin Of best estimate",
        "Care with Measure On margin On selection, θ = 0.9 Saving Standard error",
    ]
    for label, row in zip(labels, result.covers.itertuples(), strict=True):
        lines.append(
            f"{label} {row.best_estimate:,.0f} {row.standard_deviation:,.0f} {row.correlation_with_care:+.4f}"
        )
    for row in result.margins.itertuples():
        figures = f"{row.value:,.0f} {row.standard_error:,.0f} {row.margin:,.0f} {row.margin_share:.2%}"
        lines.append(f"{row.cover} {row.measure} {100 * row.level:.0f} {row.sold} {figures}")
    for row in result.savings.itertuples():
        figures = (
            f"{row.margin_saved:,.0f} {row.selection_saved:,.0f} {row.saving:,.0f} {row.standard_error:,.0f}"
        )
        lines.append(f"{row.cover} {row.measure} {100 * row.level:.0f} {figures}")
    assert [line for line in lines if line not in printed] == []
    at_risk = result.savings.query("measure == 'VaR' and level == 0.8").itertuples()
    for sold, row in zip(("an annuity", "life cover"), at_risk, strict=True):
        effect = "lowers" if row.saving > 0 else "raises"
        words = f"with {sold} {effect} the value at risk (VaR 80) by NT$ # ± # a policy."
        says(printed, words, abs(row.saving), row.standard_error)


def test_progress_is_the_share_of_trials_done_over_both_sets_of_lives():
    done = []
    bundle(Scenario(bundle=KEYS | {"theta": 0.9, "trials": 25_000}), health=HEALTH, progress=done.append)
    assert done == pytest.approx([0.4, 0.5, 0.9, 1])
