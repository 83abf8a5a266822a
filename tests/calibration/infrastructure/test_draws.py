from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

from calibration.infrastructure import streams
from calibration.infrastructure.draws import normal, person_key, uniform, uniforms

PEOPLE = np.arange(20_000)


def test_draws_are_splitmix64():
    """The first outputs of the reference generator from a state of 0."""
    outputs = (0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F)
    assert [uniform(0, 0, step) for step in (1, 2, 3)] == [((bits >> 12) + 0.5) / 2**52 for bits in outputs]


def test_draws_are_uniform_and_independent_across_seeds_people_years_and_streams():
    cases = [
        (1, 0, 2026, 5),
        (2, 0, 2026, 5),
        (1, 1, 2026, 5),
        (1, 0, 2027, 5),
        (1, 0, 2026, 6),
        (1, 0, 2027, 4),
    ]
    draws = [uniforms(seed, PEOPLE + shift, year, stream) for seed, shift, year, stream in cases]
    assert stats.kstest(np.ravel(draws[3:]), "uniform").pvalue > 0.001
    assert np.corrcoef(draws) == pytest.approx(np.eye(len(cases)), abs=0.03)


def test_normal_draws_are_standard():
    assert stats.kstest([normal(person_key(1, person), 0, 7) for person in PEOPLE], "norm").pvalue > 0.001


def test_no_two_streams_share_a_number():
    numbers = {name: value for name, value in vars(streams).items() if name.isupper() and name != "WIDTHS"}
    for seeds_numpy in (False, True):
        alike = sorted(value for name, value in numbers.items() if name.startswith("NUMPY_") == seeds_numpy)
        for first, following in pairwise(alike):
            assert first + (1 if seeds_numpy else streams.WIDTHS.get(first, 1)) <= following
