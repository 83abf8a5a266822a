"""Keys that were set, but that cannot matter to the study being run."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from abm.scenario.keys.choice import DEFAULT_RULE
from abm.scenario.policy.rules import PolicyRules
from abm.scenario.schema import REPLACED_KEYS, Scenario

_MOST_NAMED = 4
ENROLMENT = ("policy.default_enrolment", "policy.opt_out_share")
_INSURANCE = (
    "choice", "product", "insurer", "policy.insurance_disregard", "policy.premium_tax_relief", *ENROLMENT,
)  # fmt: skip
_SEGMENT_RULE_READS = ("choice.rule", "choice.lapse_", "choice.largest_regular_", "choice.largest_single_")
# These tell people apart, so they matter only where people are simulated and choose.
_BETWEEN_PEOPLE = (
    "health.poorest_", "health.mortality_gap_closes_at", "health.no_partner_care_home_ratio",
    "health.private_risk_spread", "economy.home_volatility",
)  # fmt: skip
MARKET_ONLY = ("choice.low", "choice.high", "choice.immediate_needs_take_up")

# A name stands for that key, for the keys in that table, or, if it ends in "_", for those that begin so.
SIMULATION_KEYS = (
    "seed", "start_year", "years", "engine", "population", "health", "economy", "policy", "care", "household",
    "output.price_year", "portfolio.guarantee.volatility", *_INSURANCE,
)  # fmt: skip


class Condition(NamedTuple):
    """Unless it `holds`, these `keys` have no effect `because` of it."""

    keys: tuple[str, ...]
    holds: Callable[[Scenario], object]
    because: str
    but_for: tuple[str, ...] = ()


def _ever(name: str) -> Callable[[Scenario], bool]:
    return lambda scenario: any(
        getattr(rules, name) or (name == "lifetime_cap" and rules.lifetime_cap is not None)
        for _, rules in scenario.policy.timeline(scenario.start_year)
    )


def _rule(scenario: Scenario) -> str:
    return scenario.choice.rule or DEFAULT_RULE


RANDOM_ECONOMY = (
    "economy.inflation_", "economy.interest_volatility", "economy.interest_persistence",
    "economy.fee_volatility", "economy.house_price_volatility",
)  # fmt: skip
CONDITIONS = (
    Condition(
        ("choice.unspent_wealth_value",),
        lambda scenario: False,
        "people plan their own spending. choice.discount_factor takes its place",
    ),
    Condition(
        ("choice.largest_home_loan",),
        lambda scenario: scenario.choice.uses_home_share,
        "nobody uses their home",
    ),
    Condition(("policy.opt_out_share",), _ever("default_enrolment"), "default_enrolment is off"),
    Condition(
        ("policy.cap_", "care.cap_response", "care.expected_years_"),
        _ever("lifetime_cap"),
        "there is no lifetime_cap",
    ),
    Condition(
        ("policy.daily_living_costs",),
        lambda scenario: _ever("lifetime_cap")(scenario) or _ever("state_share")(scenario),
        "there is no lifetime_cap or state_share",
    ),
    Condition(
        ("policy.only_personal_care_is_free", "care.personal_care_share"),
        _ever("free_care_at_home"),
        "no care at home is free",
    ),
    Condition(
        ("care.personal_care_share",), _ever("only_personal_care_is_free"), "no rule singles it out"
    ),
    Condition(
        ("policy.deferred_payment_income", "household.deferred_payment_take_up"),
        _ever("deferred_payments"),
        "deferred_payments is off",
    ),
    Condition(
        ("economy.interest",), lambda scenario: not scenario.economy.interest_curve, "a curve takes its place"
    ),
    Condition(
        ("population.uprate",),
        lambda scenario: scenario.population.preset == "elsa-2014",
        "population.preset is not elsa-2014",
    ),
    Condition(("output.by",), lambda scenario: not scenario.population.council, "one council is simulated"),
    Condition(("insurer.female_share",), lambda scenario: scenario.insurer.unisex, "prices are not unisex"),
    Condition(
        ("insurer.credibility_claims",), lambda scenario: scenario.insurer.reprice, "insurer.reprice is off"
    ),
    Condition(
        (
            "product.utilisation", "insurer.pricing.utilisation_scale", "insurer.reserving.utilisation_scale",
            "portfolio.experience.utilisation_scale",
        ),
        lambda scenario: scenario.product.benefit_type == "reimbursement",
        "product.benefit_type is not reimbursement",
    ),
    Condition(
        ("portfolio.risk", "portfolio.capital"),
        lambda scenario: scenario.portfolio.risk.scenarios,
        "there are no random futures",
        but_for=("portfolio.risk.scenarios",),
    ),
)  # fmt: skip
_OWN_MODEL = Condition(
    tuple(f"health.{name}_states" for name in ("no_care", "at_home", "care_home", "missing")),
    lambda scenario: scenario.health.transitions,
    "health.transitions is not set",
)
BY_THE_SEGMENT_RULE = Condition(
    ("choice", *ENROLMENT),
    lambda scenario: _rule(scenario) != "segment",
    "people choose by their segment, not by the utility rule",
    but_for=_SEGMENT_RULE_READS,
)
INSURANCE_OFF = Condition(
    _INSURANCE,
    lambda scenario: _rule(scenario) != "none",
    "insurance is off. Add --set choice.rule=utility",
    but_for=("choice.rule",),
)
STEADY_ECONOMY = Condition(
    RANDOM_ECONOMY, lambda scenario: scenario.economy.stochastic, "economy.stochastic is off"
)
# For studies that read the scenario only through the simulation.
SIMULATION_CONDITIONS = (
    INSURANCE_OFF,
    BY_THE_SEGMENT_RULE,
    STEADY_ECONOMY,
    Condition(
        ("portfolio.guarantee.volatility",),
        lambda scenario: scenario.product.equity_release == "loan",
        "equity is released by a share, not a loan",
    ),
    Condition(
        ("product.loan_rate",),
        lambda scenario: (
            scenario.product.equity_release == "loan"
            or (_rule(scenario) == "utility" and scenario.choice.uses_home_share)
        ),
        "equity is released by a share, not a loan",
    ),
)


class KeysRead(NamedTuple):
    """The keys that a study reads, less those that it `ignores`, with any `conditions` of its own."""

    keys: tuple[str, ...]
    ignores: tuple[str, ...] = ()
    conditions: tuple[Condition, ...] = ()

    def why_unused(self, name: str, scenarios: Sequence[Scenario]) -> str | None:
        """Why a key can matter in none of these scenarios: "" if it is never read, and None if it may."""
        name = REPLACED_KEYS.get(name, name)
        if not among(name, ("name", *self.keys)) or among(name, self.ignores):
            return ""
        if among(name, _BETWEEN_PEOPLE) and {name, "choice"}.isdisjoint(self.keys):
            return ""
        of_models = [_OWN_MODEL] * among("health.transitions", self.keys)
        for condition in (*self.conditions, *CONDITIONS, *of_models):
            governs = among(name, condition.keys) and not among(name, condition.but_for)
            if governs and not any(map(condition.holds, scenarios)):
                return condition.because
        return None


def simulation_reads(*others: str) -> KeysRead:
    return KeysRead((*SIMULATION_KEYS, *others), MARKET_ONLY, SIMULATION_CONDITIONS)


def supplied_reads(*others: str) -> KeysRead:
    """A user's own rule may buy cover whatever `choice.rule` says, and may call on the scenario's rule."""
    return simulation_reads(*others)._replace(conditions=())


def among(name: str, patterns: Iterable[str]) -> bool:
    return f"{name}.".startswith(tuple(each if each.endswith("_") else f"{each}." for each in patterns))


def unused_key_warnings(study: str, reads: KeysRead, scenarios: Sequence[Scenario]) -> list[str]:
    """One for each reason that keys set in any of these scenarios can matter in none of them."""
    unused: dict[str, list[str]] = {}
    for name in dict.fromkeys(name for scenario in scenarios for name in _set_keys(scenario)):
        if (because := reads.why_unused(name, scenarios)) is not None:
            unused.setdefault(because, []).append(name)
    return [
        f"These keys have no effect on {study}: {listed_keys(names)}{f', because {because}' * bool(because)}."
        for because, names in unused.items()
    ]


def _set_keys(scenario: Scenario) -> Iterator[str]:
    """Those that differ from their defaults, or that a reform names. A preset's own are not the user's."""
    usual = Scenario(policy={"preset": scenario.policy.preset})
    yield from (name for name, _ in Scenario.declared_keys() if scenario.get(name) != usual.get(name))
    yield from ["policy.preset"] * (scenario.policy.preset != PolicyRules().preset)
    yield from (f"policy.{name}" for reform in scenario.policy.reforms for name in reform.changes)


def listed_keys(names: Sequence[str]) -> str:
    others = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {others} more" * (others > 0)
