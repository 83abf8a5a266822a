"""Care cover, life cover and an annuity on one life, and the exact moments of their present values."""

from dataclasses import dataclass

import numpy as np

from calibration.health.kolmogorov import lifetime_transitions
from calibration.health.model import with_diagonal
from calibration.infrastructure.arrays import Floats
from products.discounting import present_values

COVERS = ("care", "life", "annuity")
CARE, LIFE, ANNUITY = range(len(COVERS))


@dataclass(frozen=True, eq=False)
class Covers:
    """Level benefits, paid at each year's end. States count from 0, and the last is death."""

    transitions: Floats  # [year, from, to]
    start_state: int
    care_benefits: tuple[float, ...]  # for each living state
    life_cover: float
    annuity: float
    force_of_interest: float

    @property
    def payments(self) -> Floats:
        """`[state, cover]`: what is paid for a life that starts a year alive and ends it in each state."""
        living = [(benefit, 0.0, self.annuity) for benefit in self.care_benefits]
        return np.array([*living, (0.0, self.life_cover, 0.0)])


def yearly_transitions(generators: Floats, intensity_scale: float = 1.0, theta: float = 1.0) -> Floats:
    """exp(Q) for each year, with every intensity scaled and those of death scaled again by `theta`.

    Nobody outlives the last year.
    """
    rates = generators * intensity_scale
    rates[..., -1] *= theta
    return lifetime_transitions(with_diagonal(rates))


def moments(covers: Covers) -> tuple[Floats, Floats]:
    """The mean `[cover]` and covariance `[cover, cover]` of one life's present values, by backward recursion.

    V_i(t) = Σ_j p_ij v (b_j + V_j(t+1))
    C_i(t) = Σ_j p_ij (v² C_j(t+1) + d_ij d_ij'),  where d_ij = v (b_j + V_j(t+1)) - V_i(t)
    """
    moves, v = covers.transitions[:, :-1], np.exp(-covers.force_of_interest)
    payments, surviving = covers.payments.T[:, None], moves[..., :-1]
    mean = present_values(surviving, v * np.einsum("tij,kj->kti", moves, payments[:, 0]), v)
    outcome = v * (payments + np.pad(mean[:, 1:], [(0, 0), (0, 1), (0, 1)]))
    surprise = outcome[:, :, None] - mean[..., None]
    covariance = present_values(surviving, np.einsum("tij,ktij,ltij->klti", moves, surprise, surprise), v**2)
    return mean[:, 0, covers.start_state], covariance[:, :, 0, covers.start_state]


def best_estimates(covers: Covers) -> Floats:
    """The mean present value of each cover."""
    return moments(covers)[0]


def correlation_with_care(covers: Covers, cover: int) -> float:
    """Of two present values on the same life. It is NaN if either is certain."""
    mean, covariance = moments(covers)
    pair = [CARE, cover]
    spread = np.sqrt(np.diag(covariance)[pair])
    return float(covariance[CARE, cover] / spread.prod()) if (spread > 1e-9 * mean[pair]).all() else np.nan
