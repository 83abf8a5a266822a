"""Rewrite the shipped health parameters: `python -m calibration.health.refit FOLDER [SUPPORTED_SHARE]`."""

from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from calibration.health.england_fit import fit_england_health
from calibration.health.settings import HealthSettings
from calibration.infrastructure.errors import InputError


def refit(folder: Path, supported_share: Annotated[float | None, typer.Argument()] = None) -> None:
    """Fit England's health model to a folder of official tables and store it in the package."""
    try:
        fit = fit_england_health(folder, supported_share)
    except InputError as error:
        raise typer.BadParameter(str(error)) from None
    for check in chain(*fit.checks):
        verdict = "" if check.within_tolerance else "  outside tolerance"
        print(f"{check.figure:55}{check.published:9.4f}{check.ours:9.4f}{verdict}")
    target = Path(__file__).with_name("england.json")
    target.write_text(fit.parameters.model_dump_json(indent=2) + "\n", encoding="utf-8")
    print(f"Wrote {target}.")
    if fit.poorest_mortality_ratio != HealthSettings().poorest_mortality_ratio:
        print(f"Now set poorest_mortality_ratio to {fit.poorest_mortality_ratio} in settings.py.")


if __name__ == "__main__":
    typer.run(refit)
