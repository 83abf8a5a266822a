"""`ltcsim quote`."""

from typing import Annotated

import typer

from abm.cli.options import Json, ScenarioFile, Sets, amount, given, scenario_from


def command(
    scenario: ScenarioFile = None,
    age: Annotated[int, typer.Option(metavar="N", help="Age last birthday.")] = 65,
    basis: Annotated[
        str, typer.Option(metavar="model|pathways", help="The simulated insurer's prices, or the paper's.")
    ] = "model",
    sex: Annotated[str, typer.Option(metavar="female|male", help="Prices are unisex by default.")] = "female",
    income: Annotated[
        str | None, amount("Pensions a week, after tax. Give it to have the choice explained.")
    ] = None,
    savings: Annotated[str | None, amount("Their own savings, or half of a couple's.")] = None,
    home: Annotated[str | None, amount("The value of their share of a home.")] = None,
    partner: Annotated[bool, typer.Option("--partner", help="They live with a partner.")] = False,
    risk_aversion: Annotated[int, typer.Option(metavar="N", help="From 0, risk-neutral, to 10.")] = 3,
    bequest_motive: Annotated[bool, typer.Option(help="Whether they care about what they leave.")] = True,
    sets: Sets = None,
    as_json: Json = False,
) -> None:
    """Price cover for one person by each way of paying, and explain their choice."""
    from abm.cli.console import compile_notice, show_result
    from abm.cli.views.quote import describe
    from abm.studies.quote.study import quote

    with compile_notice():
        result = quote(
            scenario_from(scenario, sets), age=age, basis=basis, sex=sex.lower(), partner=partner,
            risk_aversion=risk_aversion, bequest_motive=bequest_motive,
            **given(income=income, savings=savings, home=home),
        )  # fmt: skip
    show_result(result, as_json, describe)
