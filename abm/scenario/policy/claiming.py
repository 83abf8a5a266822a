"""Who is under each step of a policy, where not everyone claims at once."""

from collections.abc import Collection, Sequence

import numpy as np

from abm.scenario.policy.rules import PolicyRules
from abm.scenario.policy.steps import Period, Step, keys_set, periods, unrepealed
from calibration.infrastructure.arrays import Floats, Ints


def periods_as_claimed(
    opening: PolicyRules, steps: Sequence[Step], claimed: Collection[int], start_year: int
) -> list[Period]:
    """`periods` for a household that has claimed the steps at these places, of which the opening is 0."""
    places = sorted(set(claimed) - {0} - withheld(opening, steps, claimed, start_year))
    return periods(opening if 0 in claimed else PolicyRules(), [steps[place] for place in places], start_year)


def withheld(
    opening: PolicyRules, steps: Sequence[Step], claimed: Collection[int], start_year: int
) -> set[int]:
    """Those of the steps that amend a scheme which the household has not claimed, with their later stages.
    A reform with a `take_up` of its own amends nothing."""
    own_opening, own_steps, places = opening if 0 in claimed else PolicyRules(), list[Step](), set[int]()
    for place in sorted(set(claimed) - {0}):
        step = steps[place]
        if step.changes and "take_up" not in step.own_terms and set(range(place)).difference(claimed):
            claimants, own = (
                periods(first, [each for each in earlier if each.layer < step.layer], start_year)[-1].rules
                for first, earlier in ((opening, steps[1:place]), (own_opening, own_steps))
            )
            amends = any(getattr(own, name) != getattr(claimants, name) for name in keys_set(step.changes))
            if amends or any(
                steps[each] in unrepealed(steps[:place]) for each in places if steps[each].layer == step.layer
            ):
                places.add(place)
                continue
        own_steps.append(step)
    return places


def claiming_shares(steps: Sequence[Step], years: Ints) -> Floats:
    """The share of households who are under each step once it has begun, `[step, year]`."""
    take_up = np.array([np.full(len(years), float(step.terms["take_up"])) for step in steps])
    phased = np.array([_phased(step, step.terms["phase_in_years"], years) for step in steps])
    for place, step in enumerate(steps):
        ends = (later.year for later in steps[place:] if later.repeal and later.layer == step.layer)
        then = (years >= step.year) & (years < min(ends, default=np.inf))
        for amended in _amended_by(step, steps[:place]):
            kept = steps[amended].own_terms if steps[amended].layer > step.layer else ()
            terms = set(step.terms_named).difference(kept)
            if "take_up" in terms:
                take_up[amended, then] = step.terms["take_up"]
            if "phase_in_years" in terms:  # it may slow down, but it does not go back
                reached = phased[amended, years < step.year].max(initial=0.0)
                pace = _phased(steps[amended], step.terms["phase_in_years"], years)
                phased[amended, then] = np.maximum(pace, reached)[then]
    shares = np.ones_like(take_up)
    of_later_stages: dict[int, Floats] = {}
    for place, step in reversed(list(enumerate(steps))):
        if step.changes or step.repeal:
            # To claim a stage is to have the earlier ones too, as a mixture could be meaner than either.
            own = take_up[place] * phased[place] * (years >= step.year)
            shares[place] = of_later_stages[step.layer] = np.maximum(own, of_later_stages.get(step.layer, 0))
    return shares


def _phased(step: Step, phase_in_years: float, years: Ints) -> Floats:
    return np.asarray(np.clip((years - step.phased_from + 1) / max(phase_in_years, 1), 0, 1))


def _amended_by(step: Step, earlier: Sequence[Step]) -> list[int]:
    """A step that changes only terms does so for its own reform, or else for any that is partly claimed."""
    if step.changes:
        return []
    own = [place for place, each in enumerate(earlier) if each.layer == step.layer and each.changes]
    return own or [
        place
        for place, each in enumerate(earlier)
        if each.terms["take_up"] < 1 or each.terms["phase_in_years"] > 1
    ]
