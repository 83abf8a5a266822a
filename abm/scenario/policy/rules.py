"""The rules in force at one time: a preset with its changes, and how each amount rises."""

from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import model_validator

from abm.scenario.policy.amount import Amount, Money, OptionalMoney, Uprating
from abm.scenario.policy.levers import Levers
from abm.scenario.policy.presets import preset
from calibration.economy.cpi import price_ratio
from calibration.economy.settings import EconomySettings
from calibration.infrastructure.errors import InputError
from calibration.infrastructure.settings import key_notes

_TAX_BANDS = (
    "income_tax_allowance", "higher_rate_threshold",
    "nil_rate_band", "residence_band", "residence_band_taper",
)  # fmt: skip
LIMIT_SETTINGS = ("", "_at_home", "_with_home")


class PolicyRules(Levers[Money, OptionalMoney]):
    """The rules in force at one time."""

    @model_validator(mode="before")
    @classmethod
    def _start_from_preset(cls, given: Any) -> Any:
        return preset(given.get("preset", "england")).changes | given if isinstance(given, dict) else given

    def _check_limits(self) -> None:
        for setting in LIMIT_SETTINGS:
            lower, upper = (self.limit_key(end, setting) for end in ("lower", "upper"))
            if self._comparable(lower) > self._comparable(upper):
                raise InputError(
                    f"{lower} ({self._comparable(lower):,.0f}) is above "
                    f"{upper} ({self._comparable(upper):,.0f})"
                )

    def _comparable(self, name: str) -> float:
        limit = self.amount(name)
        assert limit is not None
        if self.amounts == "as_announced":
            return limit.value
        return limit.value * price_ratio(
            limit.price_year, Amount(value=0).price_year, EconomySettings().inflation
        )

    def limit_key(self, end: str, setting: str) -> str:
        """The key that gives the "lower" or "upper" limit in one of `LIMIT_SETTINGS`."""
        general = f"{end}_capital_limit"
        return general if getattr(self, general + setting) is None else general + setting

    def amount(self, name: str) -> Amount | None:
        """A money key with its price year and uprating rule spelt out, or None if it does not apply."""
        return None if name == "daily_living_costs" and not self._has_living_costs else self._declared(name)

    def _declared(self, name: str) -> Amount | None:
        if (given := getattr(self, name)) is None:
            return None
        amount = given if isinstance(given, Amount) else Amount(value=given)
        if amount.uprating:
            return amount
        frozen_until = amount.frozen_until or (self.tax_bands_frozen_until if name in _TAX_BANDS else None)
        return amount.model_copy(update={"uprating": self._uprating(name), "frozen_until": frozen_until})

    @property
    def _council_rate_share(self) -> float:
        """Of self-funders. Turning off a preset's right to the council's rate overrides its take-up."""
        right = self.self_funders_at_council_rate
        withdrawn = not right and preset(self.preset).changes.get("self_funders_at_council_rate")
        return float(right if self.council_rate_take_up is None or withdrawn else self.council_rate_take_up)

    @property
    def _has_living_costs(self) -> bool:
        return self.lifetime_cap is not None or self.state_share > 0

    def _uprating(self, name: str) -> Uprating:
        own: Uprating | None = key_notes(Levers.model_fields[name])["rises_with"]
        if name == "lifetime_cap" and self.uprating == "prices":
            own = self.cap_uprating
        return own or ("capital_limit" in name and self.capital_limit_uprating) or self.uprating

    def _differs_from(self, other: "PolicyRules", names: Iterable[str]) -> list[str]:
        def value(rules: PolicyRules, name: str) -> object:
            return rules.amount(name) if name in MONEY_KEYS else getattr(rules, name)

        return [name for name in names if value(self, name) != value(other, name)]

    def keys_after(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """These keys with some changed. A new preset replaces the old one's values and keeps the user's."""
        keys = {name: getattr(self, name) for name in type(self).model_fields}
        if "preset" in changes:
            others = {name: value for name, value in keys.items() if name not in PolicyRules.model_fields}
            keys = others | self._own_keys() | preset(changes["preset"]).changes
        return keys | dict(changes)

    def _own_keys(self) -> dict[str, Any]:
        """Those that differ from its preset's."""
        usual = PolicyRules(preset=self.preset)
        return {
            name: getattr(self, name)
            for name in PolicyRules.model_fields
            if getattr(self, name) != getattr(usual, name)
        }


MONEY_KEYS = tuple(
    name for name, field in PolicyRules.model_fields.items() if "Amount" in str(field.annotation)
)
FOR_EVERYONE = tuple(
    name for name, field in PolicyRules.model_fields.items() if key_notes(field).get("for_everyone")
)
