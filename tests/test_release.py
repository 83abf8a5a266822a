"""Whatever a release offered is still there. `released/COMMIT.txt` lists it, one name to a line.

To list a new release: `python tests/test_release.py > tests/released/COMMIT.txt`. Never edit a list.
"""

import inspect
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
import typer

import abm
from abm.cli.main import build_app
from tests.speed import FEW_KINDS

DATA = Path(__file__).parents[1] / "runs" / "data"
SMALL = abm.Scenario(years=2, population={"people": 2000}, choice={"rule": "segment"})
LABELS = {
    "by",
    "measure",
    "method",
    "choice",
    "stage",
    "demand",
    "market",
    "part",
    "segment",
    "health",
    "sex",
}


def commands():
    for name, command in typer.main.get_command(build_app()).commands.items():
        yield f"command {name}"
        for option in command.params:
            flags = [flag for flag in (*option.opts, *option.secondary_opts) if flag.startswith("-")]
            yield from (f"command {name} {flag}" for flag in flags or ["ARGUMENT"])


def arguments(name, function):
    with suppress(TypeError, ValueError):
        for place, given in enumerate(inspect.signature(function).parameters.values()):
            if given.kind is given.POSITIONAL_OR_KEYWORD:
                yield f"argument {name} {given.name} in place {place}"
            if given.kind in (given.POSITIONAL_OR_KEYWORD, given.KEYWORD_ONLY):
                yield f"argument {name} {given.name}"
                yield from [f"argument {name} {given.name} is optional"] * (given.default is not given.empty)


def members(name, thing):
    """Those of the project's own classes, and not those that they inherit from a library."""
    kind = thing if isinstance(thing, type) else type(thing)
    own = [base for base in kind.__mro__ if base.__module__.startswith(("abm", "products", "calibration"))]
    for member in {member for owner in (*own, thing) for member in vars(owner) if member[0] != "_"}:
        yield f"member {name}.{member}"
        if inspect.isroutine(found := getattr(kind, member, None)):
            yield from arguments(f"{name}.{member}", found)


def python_names():
    for package in ("abm", "abm.charts", "products", "calibration"):
        for name in import_module(package).__all__:
            thing = getattr(import_module(package), name)
            yield f"name {package}.{name}"
            yield from arguments(f"{package}.{name}", thing)
            yield from members(f"{package}.{name}", thing) if isinstance(thing, type) else ()
    model = abm.CareModel(SMALL.changed({"engine": "agents"}))
    model.step()
    for thing in (model, model.council, model.insurer, abm.assess()):
        yield from (
            line
            for line in members(f"abm.{type(thing).__name__}", thing)
            if line.rpartition(".")[2] not in MESAS_OWN
        )
    for name in ("retirees", "entrants", "rules"):
        yield from (f"field CareModel.{name} {field}" for field in getattr(model, name).dtype.names)


MESAS_OWN = {"random", "rng", "steps", "step", "time", "pos", "agent_id_counter"}


def studies():
    few = {"changes": {"lifetime_cap": 20_000}, "workers": 1}
    yield abm.run(SMALL.changed({"output.panel": True}))
    yield abm.compare(SMALL, "england-2021-plan")
    yield abm.market(SMALL.changed(FEW_KINDS | {"choice.rule": None}))
    for area in ({"output.by": "region"}, {"population.council": "Kent"}):
        yield abm.run(SMALL.changed(area))
        yield abm.compare(SMALL.changed(area | {"compare.range": False}), "england-2021-plan")
    yield abm.sweep(SMALL, {"upper_capital_limit": [50_000]}, workers=1)
    yield abm.sweep(SMALL, sensitivity={"economy.fee_growth": (0, 0.03)}, **few)
    yield abm.sweep(SMALL, solve={"upper_capital_limit": (23_250, 900_000)}, budget=5e8, workers=1)
    book = {"portfolio.policies": str(DATA / "policies.csv"), "portfolio.risk.scenarios": 4}
    yield abm.portfolio(abm.Scenario().changed(book | {"portfolio.risk.lives": 100}))
    yield abm.assess(income=300, savings=30_000)
    yield abm.quote(income=500, savings=90_000, home=200_000)
    yield abm.quote(age=85, in_care="residential", benefit=20_000, income=300, savings=60_000, home=300_000)
    yield abm.assess(income=300, savings=30_000, reforms="england-2021-plan")
    yield abm.experience(DATA / "policy_history.csv", end="2026-03-31")
    yield abm.bundle(abm.Scenario(bundle={"trials": 1000}))
    yield abm.utilisation(DATA / "claims.csv", 150)
    yield abm.optimise(abm.Scenario(optimise={"wealth_points": 50, "lives": 100}), grid={"house": [0]})
    yield abm.drawdown(abm.Scenario(drawdown={"lives": 100, "years": 3}))
    yield abm.validate(SMALL)
    yield abm.reproduce("means-test")
    with TemporaryDirectory() as folder:
        counts = Path(folder, "counts.csv")
        counts.write_text("age,from,to,moves,exposure\n70,1,2,10,100\n70,1,3,5,100\n70,2,3,20,100\n")
        states = abm.Scenario(health={"no_care_states": [1], "care_home_states": [2]})
        yield abm.calibrate(counts=counts, degree=0, scenario=states)


def json_keys(value, path):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}{key}"
            yield from json_keys(inner, f"{path}{key}.") if key != "parameters" else ()
    elif isinstance(value, list):
        for inner in value:
            yield from json_keys(inner, path)


def outputs():
    for result in studies():
        yield from json_keys(result.summary, f"json {result.kind} ")
        for name in result.tables:
            for column, values in result[name].items():
                yield f"column {result.kind} {name} {column}"
                if column in LABELS and values.dtype.kind != "f":
                    yield from (f"label {result.kind} {name} {column} {label}" for label in values.unique())


def offered():
    keys = (f"key {name}" for name, _ in abm.Scenario.declared_keys())
    return {*commands(), *keys, *python_names(), *outputs()}


@pytest.fixture(scope="module")
def today():
    return offered()


@pytest.mark.parametrize(
    "release", sorted(Path(__file__).parent.glob("released/*.txt")), ids=lambda path: path.stem
)
def test_nothing_that_was_released_has_gone(release, today):
    assert sorted(set(release.read_text(encoding="utf-8").splitlines()) - today) == []


def test_json_still_says_where_a_result_is_and_what_to_beware_of(cli):
    assert {"folder", "warnings"} <= set(cli("assess", "--json").json())


if __name__ == "__main__":
    sys.stdout.buffer.write("".join(f"{line}\n" for line in sorted(offered())).encode())
