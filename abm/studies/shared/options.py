"""Options that several commands share. A parameter whose type is a dataclass stands for all its fields."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from abm.cluster import MOST_WORKERS
from calibration.infrastructure.errors import InputWarning

if TYPE_CHECKING:
    from abm.scenario.schema import Scenario

MOST_WEEKLY_INCOME = 3_000.0  # a larger figure is more likely a year's

Sets = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Set a scenario key. Repeatable.")
]
Years = Annotated[int | None, typer.Option(metavar="N", help="Years to simulate.")]
Prices = Annotated[
    str | None, typer.Option(metavar="YEAR", help="Show money in this year's prices, such as 2023-24.")
]
IgnoredColumns = Annotated[
    list[str] | None,
    typer.Option(metavar="COLUMN", help="Pass over a column that looks as if it matters. Repeatable."),
]
Threads = Annotated[
    int | None, typer.Option(metavar="N", min=1, max=1024, help="Threads to use. By default, every core.")
]


@dataclass
class Keys:
    """A scenario's file, and changes to it."""

    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[SCENARIO]", help="A scenario file, or a result to repeat.", show_default=False
        ),
    ] = None
    sets: Sets = None

    def scenario(self, table: str = "", **flags: object) -> "Scenario":
        """`flags` are the command's own, each named for the key in `table` that it sets."""
        from abm.scenario.loading import as_scenario, with_absolute_files
        from abm.scenario.values import parse_assignments

        changes = parse_assignments(self.sets or [])
        own = {f"{table}.{name}": value for name, value in flags.items()}
        for name, value in chosen(**self._flags(), **own).items():
            if changes.get(name, value) != value:
                message = f"--set {name} has no effect, because a flag sets it."
                warnings.warn(message, InputWarning, stacklevel=2)
            changes[name] = value
        return as_scenario(self.file).changed(with_absolute_files(changes))

    def _flags(self) -> dict[str, object]:
        return {}


@dataclass
class PricedKeys(Keys):
    prices: Prices = None

    def _flags(self) -> dict[str, object]:
        return {"output.price_year": prices_asked(self.prices)}


@dataclass
class SeededKeys(PricedKeys):
    seed: Annotated[int | None, typer.Option(metavar="N", help="Chooses the random draws.")] = None

    def _flags(self) -> dict[str, object]:
        return super()._flags() | {"seed": self.seed}


@dataclass
class SimulationKeys(SeededKeys):
    people: Annotated[str | None, typer.Option(metavar="N|all", help="People simulated at the start.")] = None
    years: Years = None
    engine: Annotated[
        str | None, typer.Option(metavar="compiled|agents", help="Both give the same results.")
    ] = None

    def _flags(self) -> dict[str, object]:
        people = parsed(**{"population.people": self.people and self.people.lower()})
        return super()._flags() | {"years": self.years, "engine": self.engine, **people}


@dataclass
class AreaKeys(SimulationKeys):
    by: Annotated[
        str | None, typer.Option(metavar="council|region", help="Also give results for each of these areas.")
    ] = None
    council: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Simulate all of one council's older people, and no others."),
    ] = None

    def _flags(self) -> dict[str, object]:
        return super()._flags() | {
            "output.by": self.by and self.by.lower(),
            "population.council": self.council,
        }


@dataclass
class Reforms:
    reforms: Annotated[
        list[str] | None,
        typer.Option("--reform", metavar="PRESET_OR_FILE", help="A reform, such as england-2021-plan."),
    ] = None
    changes: Annotated[
        list[str] | None,
        typer.Option(
            "--change", metavar="KEY=VALUE", help="A policy key to change, alone or on top of --reform."
        ),
    ] = None
    from_year: Annotated[
        str | None,
        typer.Option(
            "--from", metavar="YEAR", help="When it starts, as 2027-28. By default, the first year."
        ),
    ] = None
    as_announced: Annotated[
        bool, typer.Option("--as-announced", help="Start the reform's amounts at face value, not uprated.")
    ] = False
    names: Annotated[
        list[str] | None,
        typer.Option("--name", metavar="TEXT", help="What to call the reform. Give one for each --reform."),
    ] = None

    def terms(self) -> dict[str, Any]:
        """The keywords with which a study takes all but `reforms`."""
        from abm.scenario.values import parse_assignments, parse_year

        changes = parse_assignments(self.changes or [])
        year = None if self.from_year is None else parse_year(self.from_year, "--from")
        return {
            "changes": changes,
            "from_year": year,
            "as_announced": self.as_announced,
            "names": self.names or (),
        }


@dataclass
class WorkerOptions:
    workers: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=1,
            max=MOST_WORKERS,
            help="Local processes to use. By default, one for each core.",
        ),
    ] = None
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster, as in tcp://HOST:8786.")
    ] = None


def amount(meaning: str) -> Any:
    """An option that takes pounds, written as 86000 or £86,000. Read it with `parsed`."""
    return typer.Option(metavar="AMOUNT", help=meaning, show_default=False)


def prices_asked(text: str | None) -> int | None:
    from abm.scenario.values import parse_year

    return None if text is None else parse_year(text, "--prices")


def chosen(**flags: object) -> dict[str, Any]:
    """The options that were given. The rest are left to the study, which may be repeating a result."""
    return {name: value for name, value in flags.items() if value is not None}


def parsed(**texts: str | None) -> dict[str, Any]:
    """The values of the options that were given as text."""
    from abm.scenario.values import parse_value

    return {name: parse_value(text) for name, text in chosen(**texts).items()}
