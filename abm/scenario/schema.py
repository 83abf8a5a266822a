"""The scenario: every assumption of a run."""

import hashlib
import warnings
from collections.abc import Iterable, Mapping
from functools import cache, reduce
from typing import Any, Literal, Self

from pydantic import PrivateAttr, ValidationError

from abm.scenario.keys.care import FEE_KEYS, CareSettings
from abm.scenario.keys.choice import ChoiceSettings
from abm.scenario.keys.compare import CompareSettings
from abm.scenario.keys.household import HouseholdSettings
from abm.scenario.keys.output import OutputSettings
from abm.scenario.origin import Origin
from abm.scenario.policy.timeline import Policy
from calibration.economy.settings import EconomySettings
from calibration.health.settings import HealthSettings
from calibration.infrastructure.errors import InputError, InputWarning
from calibration.infrastructure.inputs import read_input
from calibration.infrastructure.settings import FILE, Section, explain, key, key_notes
from calibration.population.settings import PopulationSettings
from products.bundles.settings import BundleSettings
from products.contracts.contract import Contract
from products.contracts.settings import InsurerSettings
from products.immediate.settings import ImmediateSettings
from products.pathways.settings import PathwayBasis
from products.planning.drawdown.settings import DrawdownSettings
from products.planning.life_cycle.settings import LifeCycleSettings
from products.portfolio.settings import PortfolioSettings

REPLACED_KEYS = {"portfolio.guarantee.deferment_rate": "insurer.deferment_rate"}


class Scenario(Section):
    """Every assumption of a run. Sections may be given as dicts; a wrong key raises `InputError`."""

    name: str = key("England", "", "A label for reports.", "setting", max_length=200)
    seed: int = key(1, "", "Chooses the simulated lives.", "setting", ge=0, lt=2**63)
    start_year: int = key(
        2026,
        "financial year",
        "The first year; 2026 is April 2026 to March 2027.",
        "setting",
        ge=2022,
        le=2050,
    )
    years: int = key(30, "years", "How many years to simulate.", "setting", ge=1, le=100)
    engine: Literal["compiled", "agents"] = key(
        "compiled", "", "Both give the same results; `agents` steps a Mesa agent for each retiree.", "setting"
    )

    population: PopulationSettings = PopulationSettings()
    health: HealthSettings = HealthSettings()
    economy: EconomySettings = EconomySettings()
    policy: Policy = Policy()
    care: CareSettings = CareSettings()
    household: HouseholdSettings = HouseholdSettings()
    choice: ChoiceSettings = ChoiceSettings()
    compare: CompareSettings = CompareSettings()
    product: Contract = Contract()
    insurer: InsurerSettings = InsurerSettings()
    immediate: ImmediateSettings = ImmediateSettings()
    portfolio: PortfolioSettings = PortfolioSettings()
    pathways: PathwayBasis = PathwayBasis()
    bundle: BundleSettings = BundleSettings()
    optimise: LifeCycleSettings = LifeCycleSettings()
    drawdown: DrawdownSettings = DrawdownSettings()
    output: OutputSettings = OutputSettings()

    _origin: Origin = PrivateAttr(Origin())

    def __init__(self, /, **keys: Any) -> None:
        try:
            super().__init__(**keys)
        except ValidationError as error:
            raise InputError(explain(Scenario, error)) from None
        for old, new in REPLACED_KEYS.items():
            if (value := self.get(old)) != _default(old):
                if self.get(new) not in (value, _default(new)):
                    raise InputError(f"{old} is replaced by {new}. Set only that.")
                warnings.warn(
                    f"{old} is replaced by {new}, which is given its value.", InputWarning, stacklevel=2
                )
                moved = with_keys(self.model_dump(exclude_unset=True), {old: _default(old), new: value})
                super().__init__(**moved)
        typed = self.care.model_fields_set
        # A stored result lists every fee, and so says nothing of which were typed.
        if not typed.issuperset(FEE_KEYS) and (fees := self._councils_own(typed)):
            super().__init__(**with_keys(self.model_dump(exclude_unset=True), fees))
        self.care._check_fees(bool(self.population.council))

    def _councils_own(self, typed: Iterable[str]) -> dict[str, float]:
        return self.care._set_apart_from_defaults(typed) if self.population.council else {}

    def get(self, name: str) -> Any:
        """The value of a dotted key, such as "policy.upper_capital_limit"."""
        return reduce(getattr, name.split("."), self)

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A checked copy with some dotted keys set."""
        keys = self.model_dump(exclude_unset=True)
        if "policy.preset" in changes:
            keys["policy"] = self.policy.keys_after({"preset": changes["policy.preset"]})
        changed = type(self)(**with_keys(keys, changes))
        changed._origin = self._origin
        fees = changed._councils_own(name.removeprefix("care.") for name in changes)
        return changed.changed(fees) if fees else changed

    def input_files(self) -> list[str]:
        """The paths of the files that this scenario names."""
        return [self.get(name) for name in file_keys() if self.get(name)]

    def inputs_digest(self) -> str:
        """A hash of those files' contents, for whatever is cached by scenario."""
        return hashlib.sha256(b"".join(map(read_input, self.input_files()))).hexdigest()


@cache
def _default(name: str) -> Any:
    return dict(Scenario.declared_keys())[name].default


@cache
def file_keys() -> tuple[str, ...]:
    """The dotted keys that name input files."""
    return tuple(name for name, field in Scenario.declared_keys() if key_notes(field).get("unit") == FILE)


def with_keys(data: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of nested tables with some dotted keys set."""
    result = dict(data)
    for name, value in changes.items():
        head, _, rest = name.partition(".")
        inner = result.get(head)
        result[head] = (
            with_keys(inner if isinstance(inner, Mapping) else {}, {rest: value}) if rest else value
        )
    return result
