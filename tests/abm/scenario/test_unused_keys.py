"""A setting that cannot matter gets a warning, and one that is warned of really cannot."""

import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Literal, get_args, get_origin

import pytest

import abm
from abm import Scenario
from abm.scenario import doubts, unused_keys
from abm.scenario.policy.rules import PolicyRules
from calibration import InputError
from calibration.infrastructure.settings import FILE, Section, key_notes
from tests.speed import FEW_KINDS

POLICIES = str(Path(__file__).parents[3] / "runs" / "data" / "policies.csv")
HISTORY = POLICIES.replace("policies.csv", "policy_history.csv")
SMALL = {"years": 3, "population.people": 1500}
CAP, PLAN = {"from_year": 2027, "lifetime_cap": 20_000}, {"from_year": 2027, "preset": "england-2021-plan"}
SOLD = SMALL | {"choice.rule": "segment", "portfolio.risk.lives": 100}
STUDIES = {
    "run": (SMALL | FEW_KINDS, abm.run),
    "run, by segment": (SMALL | {"choice.rule": "segment"}, abm.run),
    "compare": (SMALL, lambda scenario: abm.compare(scenario, {"upper_capital_limit": 90_000})),
    "sweep": (SMALL, lambda scenario: abm.sweep(scenario, {"upper_capital_limit": [90_000]}, workers=1)),
    "market": (SMALL | FEW_KINDS | {"years": 1}, abm.market),
    "portfolio, simulated": (SOLD | {"portfolio.risk.scenarios": 2}, abm.portfolio),
    "portfolio": ({"portfolio.policies": POLICIES, "portfolio.risk.scenarios": 0}, abm.portfolio),
    "assess": ({}, lambda scenario: abm.assess(scenario, income=300, savings=60_000, home=1e5)),
    "assess, flat": ({}, lambda scenario: abm.assess(scenario, income=300, setting="at_home", flat=True)),
    "quote": ({}, abm.quote),
    "quote, pathways": ({}, lambda scenario: abm.quote(scenario, basis="pathways")),
    "quote, explained": ({}, lambda scenario: abm.quote(scenario, income=500, savings=90_000)),
    "quote, in care": (
        {},
        lambda scenario: abm.quote(scenario, age=90, in_care="nursing", income=300, home=2e5),
    ),
    "experience": ({"portfolio.policies": HISTORY}, lambda scenario: abm.experience(scenario=scenario)),
    "bundle": ({"bundle.trials": 1000}, abm.bundle),
    "bundle, scenario": ({"bundle.trials": 1000, "bundle.basis": "scenario", "bundle.age": 65}, abm.bundle),
    "optimise": ({"optimise.wealth_points": 50, "optimise.lives": 100}, abm.optimise),
    "optimise, england": (
        {"optimise.wealth_points": 50, "optimise.lives": 100, "optimise.preset": "england"},
        abm.optimise,
    ),
    "drawdown": ({"drawdown.lives": 100, "drawdown.years": 3}, abm.drawdown),
}


REFUSED_ALONE = (
    "population.columns", "population.coding", "population.financial_file", "population.weight_to",
    "health.life_table_period", "optimise.sex",
)  # fmt: skip
# Whether these are read depends on what is in a file, or on another key of their own table.
READ_WHEN_NEEDED = (
    "name", "immediate.underwriting_", "portfolio.solvency.lapse", "portfolio.ignored_columns",
    "portfolio.guarantee", "policy.preset",
)  # fmt: skip


@contextmanager
def keys_read():
    """Watches a study, with nothing cached, and gives a function that says whether it read a key."""
    for module in [
        module
        for name, module in sys.modules.items()
        if name.startswith(("abm.", "products.", "calibration."))
    ]:
        for cached in vars(module).values():
            if isinstance(cached, type(cache(len))):
                cached.cache_clear()
    read = set()

    def watched(section, name):
        caller = sys._getframe(1)
        while caller.f_code.co_name == "get":
            caller = caller.f_back
        if Path(caller.f_code.co_filename).name not in (
            "unused_keys.py",
            "doubts.py",
            "schema.py",
            "contract.py",
        ):
            whole = name == "model_dump" and not isinstance(section, Scenario)
            read.update(
                (kind, each) for kind in type(section).__mro__ for each in [name, *fields(section) * whole]
            )
        return object.__getattribute__(section, name)

    def fields(section):
        return list(type(section).model_fields)

    def was_read(scenario, name):
        table, _, key = name.rpartition(".")
        kind = PolicyRules if table == "policy" else type(scenario.get(table) if table else scenario)
        return (kind, key) in read

    Section.__getattribute__ = watched
    try:
        yield was_read
    finally:
        del Section.__getattribute__


def unused_warnings(result):
    return [warning for warning in result.warnings if "no effect" in warning]


def nudged(scenario, name, field):
    """The scenario with another valid value for this key, if one is easily found."""
    value = scenario.get(name)
    if get_origin(field.annotation) is Literal:
        others = [option for option in get_args(field.annotation) if option != value]
    elif isinstance(value, bool):
        others = [not value]
    elif isinstance(value, int | float):
        others = [value + 1, value - 1] if isinstance(value, int) else [value * 0.9 or 0.02]
    else:
        others = [0.02] * (value is None and key_notes(field)["unit"] != FILE)
    for other in others:
        try:
            return scenario.changed({name: other})
        except InputError:
            continue
    return scenario


@pytest.mark.parametrize("study", STUDIES)
def test_a_study_warns_of_every_key_that_it_never_reads_and_of_none_that_changes_a_table(study, monkeypatch):
    keys, function = STUDIES[study]
    scenario, asked, why_unused = Scenario().changed(keys), [], unused_keys.KeysRead.why_unused
    monkeypatch.setattr(
        "abm.scenario.doubts.unused_key_warnings",
        lambda *given: asked.append(given) or unused_keys.unused_key_warnings(*given),
    )
    with keys_read() as read:
        before = function(scenario)
    _, reads, scenarios = asked[0]
    unread = [name for name, _ in Scenario.declared_keys() if not read(scenario, name)]
    unsaid = [name for name in unread if why_unused(reads, name, scenarios) is None]
    assert [name for name in unsaid if not unused_keys.among(name, (*REFUSED_ALONE, *READ_WHEN_NEEDED))] == []

    for name, field in Scenario.declared_keys():
        if (
            why_unused(reads, name, scenarios) is not None
            and name not in scenario.product.beyond_simulation()
        ):
            changed = nudged(scenario, name, field)
            scenario = scenario if changed.product.beyond_simulation() else changed
    after = function(scenario)
    assert unused_warnings(before) == [] and unused_warnings(after)
    assert [name for name in before.tables if not before[name].equals(after[name])] == []


@pytest.mark.parametrize("reforms", [[CAP, PLAN], [PLAN, CAP]])
def test_reforms_of_one_year_name_the_key_that_is_overridden(reforms):
    warnings = abm.run(SMALL | {"choice.rule": "none", "policy.reforms": reforms}).warnings
    assert "starts in 2027, and the one written later overrides lifetime_cap." in warnings[-1]


def test_reforms_that_do_not_clash_get_no_warning():
    for reforms in ([CAP, PLAN | {"from_year": 2028}], [CAP, {"from_year": 2027, "cap_counts": "all"}]):
        assert list(doubts.overridden_key_warnings(Scenario(policy={"reforms": reforms}))) == []


def test_a_key_that_needs_a_cap_is_unused_only_without_one():
    (warning,) = unused_warnings(abm.compare(SMALL, changes={"cap_counts": "all"}))
    assert "policy.cap_counts, because there is no lifetime_cap" in warning
    assert unused_warnings(abm.compare(SMALL | {"policy.cap_counts": "all"}, {"lifetime_cap": 0})) == []


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        (("sweep", "--vary", "optimise.liquid=1000,900000"), "no effect on sweep: optimise.liquid"),
        (("sweep", "--vary", "engine=agents,compiled"), "Varying engine changes no figure"),
        (("sweep", "--vary", "seed=1,2"), "sampling noise"),
        (("sweep", "--vary", "insurer.loading=0.1,0.5"), "insurance is off"),
        (("compare", "--no-range", "--change", "upper_capital_limit=23250"), "changes nothing"),
        (("compare", "--no-range", "--change", "insurance_disregard=1"), "insurance is off"),
        (("run", "--set", "seed=2", "--set", "seed=3"), "seed is given twice"),
        (("run", "--set", "years=9"), "--set years has no effect"),
    ],
)
def test_a_simulation_warns_of_a_setting_that_does_nothing(cli, monkeypatch, arguments, warning):
    monkeypatch.setattr("abm.present.page.report_page", lambda *given: "")
    workers = ["--workers", 1] * (arguments[0] == "sweep")
    ended = cli(*arguments, "--people", 300, "--years", 2, "--set", "choice.rule=none", *workers)
    assert ended.code == 0 and warning in ended.err


def test_a_reform_over_seeds_is_not_called_noise():
    result = abm.sweep(SMALL, {"seed": [1, 2]}, reform="wales", workers=1)
    assert [warning for warning in result.warnings if "seed" in warning] == []


def test_a_health_file_is_not_called_unused_on_englands_basis(tmp_path):
    moves = "age,from,to,intensity\n70,healthy,care home,0.02\n70,healthy,dead,0.04\n70,care home,dead,0.3\n"
    (file := tmp_path / "moves.csv").write_text(moves)
    assert unused_warnings(abm.optimise(STUDIES["optimise, england"][0] | {"health.transitions": file})) == []


def test_one_persons_unused_options_are_named():
    assert "no effect in a care home" in abm.assess(income=300, expenses=20).warnings[0]
    assert "no effect on prices" in abm.quote(risk_aversion=5).warnings[0]


@pytest.mark.parametrize(
    "name", ["policy.inheritance_tax_rate", "care.cap_response", "household.widowed_share"]
)
def test_a_key_that_no_rule_for_a_stay_reads_is_named_for_one_person(name):
    assert f"no effect on assess: {name}" in abm.assess({name: 0.1}, income=300).warnings[0]
