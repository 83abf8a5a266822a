import numpy as np
import pytest

from calibration.economy.paths import central_path, random_path
from calibration.economy.settings import EconomySettings


def test_a_curve_of_spot_rates_discounts_as_given(tmp_path):
    (tmp_path / "curve.csv").write_text("Term,Rate\n1,3%\n5,4%\n20,4.5%\n")
    growth = (
        1 + central_path(EconomySettings(interest_curve=str(tmp_path / "curve.csv")), 30).interest
    ).cumprod()
    assert growth[[0, 4, 19]] == pytest.approx([1.03, 1.04**5, 1.045**20])


def test_random_real_house_prices_keep_their_mean_and_have_their_volatility():
    settings = EconomySettings()
    central = central_path(settings, 10)
    paths = [random_path(settings, central, 1, number) for number in range(3000)]
    real = np.array([path.houses[10] / path.prices[10] for path in paths])
    assert real.mean() == pytest.approx((1.035 / 1.02) ** 10, rel=0.015)
    assert np.log(real).std() == pytest.approx(0.08 * 10**0.5, rel=0.05)
