"""The covers that the `[bundle]` keys describe, on the paper's health model or on another."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from calibration.health.model import LAST_AGE, SEXES, Care, HealthModel
from calibration.health.stays import distinct_labels, likely_states
from calibration.infrastructure.arrays import Floats
from calibration.infrastructure.errors import InputError
from products.bundles import pritchard
from products.bundles.covers import Covers, best_estimates, yearly_transitions
from products.bundles.settings import BundleSettings


@dataclass(frozen=True, eq=False)
class BundleBasis:
    """A buyer's health intensities, and the benefits that apply where the keys give none."""

    name: str
    currency: str
    states: tuple[str, ...]
    generators: Floats  # [year from purchase, from, to]
    care_benefits: tuple[float, ...]
    life_cover: float | None = None
    annuity: float | None = None
    chances: Floats | None = None  # of each state at purchase, among those that share its label

    @classmethod
    def of_paper(cls, age: int) -> Self:
        return cls(
            "Pritchard's seven states",
            "NT$",
            pritchard.STATES,
            pritchard.yearly_generators(age),
            care_benefits=(0.0, 0.0, 600_000.0, 1_200_000.0, 1_800_000.0, 1_800_000.0),
            life_cover=4_000_000.0,
            annuity=144_000.0,
        )

    @classmethod
    def of_model(
        cls, model: HealthModel, settings: BundleSettings, year: int, at_home: float, care_home: float
    ) -> Self:
        """For a buyer in `year`, with these yearly benefits at home and in a care home."""
        years = np.arange(LAST_AGE + 1 - settings.age)
        generators = model.table(year, len(years))[years, SEXES.index(settings.sex), settings.age + years]
        benefits = {Care.NONE: 0.0, Care.AT_HOME: at_home, Care.CARE_HOME: care_home}
        buyer = np.array([SEXES.index(settings.sex)]), np.array([settings.age]), np.array([np.nan])
        care = tuple(map(benefits.__getitem__, model.care[:-1]))
        return cls(
            model.name, "£", model.states, generators, care, chances=likely_states(model, year, *buyer)[0]
        )

    def covers(self, settings: BundleSettings, theta: float = 1.0) -> Covers:
        """The three covers on a life whose death rates are `theta` times the standard."""
        names, label = distinct_labels(self.states)
        living = names[:-1]
        listed = "; ".join(f"{number} {state}" for number, state in enumerate(living, 1))
        if settings.start_state > len(living):
            raise InputError(
                f"bundle.start_state is {settings.start_state}. The living states are: {listed}."
            )
        benefits = self.care_benefits
        if settings.care_benefits is not None:
            if len(settings.care_benefits) != len(living):
                raise InputError(f"bundle.care_benefits needs one amount for each living state: {listed}.")
            benefits = tuple(settings.care_benefits[each] for each in label[:-1])
        transitions = yearly_transitions(self.generators, settings.intensity_scale, theta)
        starts = np.flatnonzero(label == settings.start_state - 1)
        if self.chances is not None:  # a resident's kind of stay is unknown
            transitions[0, starts] = self.chances[starts] @ transitions[0, starts]

        # Sized for a healthy, standard life, so that varying the buyer leaves the contract alone.
        unit = Covers(yearly_transitions(self.generators), 0, benefits, 1.0, 1.0, settings.force_of_interest)
        care, life, annuity = best_estimates(unit).tolist()
        return replace(
            unit,
            transitions=transitions,
            start_state=int(starts[0]),
            life_cover=_first_given(settings.life_cover, self.life_cover, care / life),
            annuity=_first_given(settings.annuity, self.annuity, care / annuity if annuity else 0.0),
        )


def _first_given(*amounts: float | None) -> float:
    return next(amount for amount in amounts if amount is not None)
