import numpy as np
import pytest
from scipy.stats import norm

from calibration.infrastructure.errors import InputError
from products.risk_measures import conditional_tail_expectation, value_at_risk


@pytest.mark.parametrize("level", [0.75, 0.995])
def test_normal_losses_give_the_closed_forms(level):
    losses = norm.ppf((np.arange(200_000) + 0.5) / 200_000)
    assert value_at_risk(losses, level) == pytest.approx(norm.ppf(level), rel=1e-3)
    tail = norm.pdf(norm.ppf(level)) / (1 - level)
    assert conditional_tail_expectation(losses, level) == pytest.approx(tail, rel=1e-3)


def test_the_tail_takes_only_its_share_of_tied_losses():
    losses = [0] * 9 + [100]
    assert value_at_risk(losses, 0.75) == 0
    assert conditional_tail_expectation(losses, 0.75) == pytest.approx(40)


@pytest.mark.parametrize(("losses", "level"), [([1, 2], 75), ([1, 2], 1), ([], 0.5), ([1, np.nan], 0.5)])
def test_a_level_or_sample_without_meaning_is_refused(losses, level):
    with pytest.raises(InputError):
        value_at_risk(losses, level)
