import numpy as np
import pytest

from products.bundles.basis import BundleBasis
from products.bundles.covers import moments
from products.bundles.settings import BundleSettings
from products.bundles.simulation import simulate_book


@pytest.mark.parametrize("policies", [1, 25])
def test_simulated_books_have_the_exact_mean_and_covariance(policies):
    covers, trials = BundleBasis.of_paper(70).covers(BundleSettings(age=70, start_state=3)), 40_000
    values, (mean, covariance) = (
        simulate_book(covers, policies, trials, np.random.default_rng(1)),
        moments(covers),
    )
    assert (
        abs(values.mean(axis=0) - policies * mean) < 4 * np.sqrt(policies * covariance.diagonal() / trials)
    ).all()
    assert np.diag(np.cov(values.T)) == pytest.approx(policies * covariance.diagonal(), rel=0.05)
