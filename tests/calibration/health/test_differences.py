"""How health differs between people, and where each stands as they enter the model."""

import numpy as np
import pytest
from scipy.linalg import expm

from calibration import Care, HealthModel
from calibration.health.classes import risk_classes
from calibration.health.kolmogorov import prevalence
from calibration.health.measures import life_expectancy_by_quintile
from calibration.health.model import with_diagonal
from calibration.health.settings import HealthSettings
from calibration.health.starting import starting_health
from calibration.population.couples import partnered_share
from calibration.population.records import ENTRANT

RATES = np.array([[0, 0.1, 0.03, 0.02], [0.1, 0, 0.2, 0.1], [0, 0, 0, 0.3], [0, 0, 0, 0]])
MODEL = HealthModel(
    "level", ("healthy", "care_at_home", "care_home", "dead"), tuple(Care),
    lambda sex, age, year: np.ones(age.shape)[..., None, None] * RATES,
)  # fmt: skip
ALIKE = {"poorest_mortality_ratio": 1, "poorest_onset_ratio": 1, "no_partner_care_home_ratio": 1}
PEOPLE = 60_000


@pytest.fixture(scope="module")
def classes():
    return risk_classes(HealthSettings(no_partner_care_home_ratio=3), MODEL, 2026)


def entrants(age, partnered):
    rows = np.zeros(PEOPLE, ENTRANT)
    rows["person_id"], rows["rank"] = np.arange(PEOPLE), (np.arange(PEOPLE) + 0.5) / PEOPLE
    rows["age"], rows["sex"], rows["household_size"] = age, 1, 1 + partnered
    return rows


def test_each_ratio_between_classes_is_its_key(classes):
    relative = classes.relative.reshape(5, 3, 2, 2, -1, 4, 4)[
        :, :, :, 1
    ]  # [quintile, level, partnered, age, ...]
    poorest_over_richest = relative[0, 0, 0] / relative[4, 0, 0]
    assert poorest_over_richest[[60, 64, 84, 110], 0, 3] == pytest.approx([2.38, 2.38, 2.38**0.5, 1])
    assert poorest_over_richest[64, :3, 1:] == pytest.approx(
        np.array([[2, 2, 2.38], [1, 1, 2.38], [1, 1, 1]])
    )
    assert (relative[2, 1, 0, 70] / relative[2, 1, 1, 70])[:2, 1:] == pytest.approx(np.array(2 * [[1, 3, 1]]))
    risk = classes.private_risk[:3]
    assert (risk.mean(), np.log(risk).std()) == pytest.approx((1, 0.4))
    assert relative[2, :, 0, 70, 0, 1] / relative[2, 0, 0, 70, 0, 1] == pytest.approx(risk / risk[0])


def test_the_classes_together_are_the_population(classes):
    everyone = classes.occupancy.sum(axis=(0, 1))[0, 65:100, :3]
    survivors = everyone[:-1] @ expm(with_diagonal(RATES))[:3, :3]
    assert everyone[1:] == pytest.approx(survivors / survivors.sum(axis=1, keepdims=True), abs=1e-4)
    assert classes.occupancy[:, :, :, 65].sum(axis=(1, 3)) == pytest.approx(1 / 15)
    ages = np.arange(60, 100)
    assert classes.occupancy[:, 1, 0, ages].sum(axis=(0, 2)) == pytest.approx(partnered_share(0, ages))
    poorest, richest = classes.occupancy[:, :, 0, 66].sum(axis=(1, 2)).reshape(5, 3).sum(axis=1)[[0, -1]]
    assert poorest < 0.2 < richest


def test_with_no_differences_every_fifth_has_the_populations_years():
    alike = risk_classes(HealthSettings(**ALIKE, private_risk_spread=0), MODEL, 2026)
    living = with_diagonal(RATES)[:3, :3]
    years = prevalence(MODEL, 2026)[0, 65, :3] @ np.linalg.solve(living, expm(50 * living) - np.eye(3)).sum(
        axis=1
    )
    assert life_expectancy_by_quintile(MODEL, alike, 2026) == pytest.approx(np.full((5, 2), years), rel=1e-5)


@pytest.mark.parametrize("partnered", [0, 1])
def test_people_start_in_each_class_and_state_as_often_as_the_survivors_are(classes, partnered):
    health = starting_health(classes, entrants(72, partnered), seed=1)
    survivors = classes.occupancy[:, :, 1, 72, :3].reshape(5, 3, 2, 3)
    quintiles, within = survivors.sum(axis=(1, 2, 3)), survivors[:, :, partnered]
    expected = (within * (quintiles / within.sum(axis=(1, 2)))[:, None, None]).ravel()
    found = np.bincount(3 * health["risk_class"] + health["state"], minlength=45) / PEOPLE
    assert (abs(found - expected) < 4 * np.sqrt(expected / PEOPLE)).all()
    assert (np.diff(health["risk_class"] // 3) >= 0).all()


def test_time_already_spent_in_care_is_that_of_a_settled_population():
    alike = risk_classes(HealthSettings(**ALIKE, private_risk_spread=0), MODEL, 2026)
    health, shares = starting_health(alike, entrants(90, 0), seed=1), prevalence(MODEL, 2026)[1, 90]
    # A spell so far is exponential, at the rate of leaving less that at which the whole cohort dies.
    dying = shares @ RATES[:, 3]
    at_home, in_care_home = 1 / (0.4 - dying), 1 / (0.3 - dying)
    from_home = 0.2 * shares[1] / (0.2 * shares[1] + 0.03 * shares[0])
    for state, expected in enumerate([(0, 0), (at_home, 0), (from_home * at_home, in_care_home)]):
        found = [
            health[name][health["state"] == state].mean()
            for name in ("years_in_care_at_home", "years_in_care_home")
        ]
        assert found == pytest.approx(expected, rel=0.03)
